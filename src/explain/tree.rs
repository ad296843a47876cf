//! A derivation for the terminal: the conclusion first, and its premises below it.

use fsub_frontend::print::Proof;
use fsub_frontend::solver::Verdict;

const DIM: &str = "\x1b[2m";
const RED: &str = "\x1b[31m";
const YELLOW: &str = "\x1b[33m";
const CYAN: &str = "\x1b[36m";

pub fn render(proof: &Proof, in_color: bool) -> String {
    let mut tree = Tree { text: String::new(), margin: String::new(), in_color };
    tree.node(proof);
    tree.text
}

struct Tree {
    text: String,
    margin: String,
    in_color: bool,
}

impl Tree {
    fn paint(&mut self, color: &str, text: &str) {
        let (start, end) = if self.in_color { (color, "\x1b[0m") } else { ("", "") };
        self.text.extend([start, text, end]);
    }

    fn node(&mut self, proof: &Proof) {
        self.text.push_str(&proof.conclusion);
        if let Some(rule) = proof.rule {
            self.paint(CYAN, &format!("   [{rule}]"));
        }
        match (proof.verdict, &proof.reason) {
            (Verdict::Yes, _) => {}
            (Verdict::No, None) => self.paint(RED, "   ✗"),
            (Verdict::No, Some(reason)) => self.paint(RED, &format!("   ✗ {reason}")),
            (Verdict::Unknown, _) => self.paint(YELLOW, "   ?"),
        }
        self.text.push('\n');
        for (index, premise) in proof.premises.iter().enumerate() {
            let is_last = index + 1 == proof.premises.len() && !proof.is_elided;
            self.branch(is_last, |tree| tree.node(premise));
        }
        if proof.is_elided {
            let note = if proof.verdict == Verdict::Unknown {
                "... and so on, without an answer\n"
            } else {
                "... (elided)\n"
            };
            self.branch(true, |tree| tree.paint(DIM, note));
        }
    }

    fn branch(&mut self, is_last: bool, inside: impl FnOnce(&mut Self)) {
        let (joint, below) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        self.paint(DIM, &format!("{}{joint}", self.margin));
        let outer = self.margin.len();
        self.margin.push_str(below);
        inside(self);
        self.margin.truncate(outer);
    }
}
