//! A derivation for the terminal: the conclusion first, and its premises below it.
//!
//! Long lines are wrapped. A premise that is indented too far gets a name, and is derived further down.

use std::collections::VecDeque;

use fsub_frontend::print::{Figure, Proof};
use fsub_frontend::solver::Verdict;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{COUNTEREXAMPLE, Explanation};

const PLAIN: &str = "";
const DIM: &str = "\x1b[2m";
const RED: &str = "\x1b[31m";
const YELLOW: &str = "\x1b[33m";
const CYAN: &str = "\x1b[36m";

#[derive(Clone, Copy)]
pub struct Layout {
    pub width: Option<usize>,
    pub in_color: bool,
}

pub fn heading(text: &str, layout: Layout) -> String {
    let mut tree = Tree::new(layout);
    tree.line("", "  ", &[(PLAIN, text)]);
    tree.text
}

pub fn render(explanation: &Explanation, layout: Layout) -> String {
    let mut tree = Tree::new(layout);
    explanation.figures().into_iter().for_each(|figure| tree.figure(figure));
    if let Some(program) = &explanation.counterexample {
        tree.line("// ", "// ", &[(DIM, COUNTEREXAMPLE)]);
        tree.text.push_str(program.trim_end());
        tree.text.push('\n');
    }
    tree.text
}

struct Tree<'a> {
    layout: Layout,
    text: String,
    postponed: VecDeque<(usize, &'a Proof)>,
    names: usize,
}

impl<'a> Tree<'a> {
    fn new(layout: Layout) -> Self {
        Tree { layout, text: String::new(), postponed: VecDeque::new(), names: 0 }
    }

    fn figure(&mut self, figure: &'a Figure) {
        self.node(&figure.proof, "", "");
        while let Some((name, proof)) = self.postponed.pop_front() {
            self.line("", "", &[(DIM, &format!("where D{name} is"))]);
            self.node(proof, "", "");
        }
        for (index, context) in figure.contexts.iter().enumerate() {
            self.line(
                if index == 0 { "where " } else { "      " },
                "        ",
                &[(PLAIN, &context.to_string())],
            );
        }
    }

    /// `first` stands before the conclusion, and `margin` before each later line.
    fn node(&mut self, proof: &'a Proof, first: &str, margin: &str) {
        let instance = if proof.instance.0.is_empty() {
            String::new()
        } else {
            format!(" with {}", proof.instance)
        };
        let rule = proof.rule.map_or(String::new(), |rule| format!("   [{rule}{instance}]"));
        let (color, mark) = match (proof.verdict, &proof.reason) {
            (Verdict::Yes, _) => (PLAIN, String::new()),
            (Verdict::No, None) => (RED, "   ✗".to_owned()),
            (Verdict::No, Some(reason)) => (RED, format!("   ✗ {reason}")),
            (Verdict::Unknown, _) => (YELLOW, "   ?".to_owned()),
        };
        let lapse = if proof.skipped > 0 {
            format!("after {} steps: ", proof.skipped)
        } else {
            String::new()
        };
        let mut branches: Vec<Option<&Proof>> = proof.premises.iter().map(Some).collect();
        proof.gap().into_iter().for_each(|gap| branches.insert(gap, None));
        let further = format!("{margin}{}", if branches.is_empty() { "    " } else { "│   " });
        self.line(
            first,
            &further,
            &[(DIM, &lapse), (PLAIN, &proof.conclusion.to_string()), (CYAN, &rule), (color, &mark)],
        );

        for (index, branch) in branches.iter().enumerate() {
            let (joint, below) =
                if index + 1 == branches.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            let (first, margin) = (format!("{margin}{joint}"), format!("{margin}{below}"));
            match *branch {
                None if proof.verdict == Verdict::Unknown => {
                    self.line(&first, &margin, &[(DIM, "... and so on, without an answer")])
                }
                None => self.line(&first, &margin, &[(DIM, "... (elided)")]),
                Some(premise) if self.is_too_deep(&margin) && !premise.premises.is_empty() => {
                    self.names += 1;
                    self.postponed.push_back((self.names, premise));
                    self.line(&first, &margin, &[(DIM, &format!("D{}", self.names))]);
                }
                Some(premise) => self.node(premise, &first, &margin),
            }
        }
    }

    fn is_too_deep(&self, margin: &str) -> bool {
        self.layout.width.is_some_and(|width| margin.width() > width / 3)
    }

    /// Writes `parts`, each in its colour, on as many lines as they take.
    fn line(&mut self, first: &str, further: &str, parts: &[(&str, &str)]) {
        let width = self.layout.width.unwrap_or(usize::MAX).max(further.width() + 2);
        self.paint(DIM, first);
        let mut column = first.width();
        for &(color, mut rest) in parts {
            while !rest.is_empty() {
                let length = fitting(rest, width.saturating_sub(column), column <= further.width());
                self.paint(color, &rest[..length]);
                (column, rest) = (column + rest[..length].width(), &rest[length..]);
                if !rest.is_empty() {
                    self.text.push('\n');
                    self.paint(DIM, further);
                    (column, rest) = (further.width(), rest.trim_start_matches(' '));
                }
            }
        }
        self.text.push('\n');
    }

    fn paint(&mut self, color: &str, text: &str) {
        let is_painted = self.layout.in_color && color != PLAIN && !text.is_empty();
        self.text.extend(if is_painted { [color, text, "\x1b[0m"] } else { ["", text, ""] });
    }
}

/// The length of the words of `text` that fit in `room`. A word is cut only if the line `is_fresh`.
fn fitting(text: &str, room: usize, is_fresh: bool) -> usize {
    let mut used = 0;
    let overflows = |&(_, character): &(usize, char)| {
        used += character.width().unwrap_or(0);
        used > room
    };
    let Some((end, next)) = text.char_indices().find(overflows) else { return text.len() };
    let words = if next == ' ' { Some(end) } else { text[..end].rfind(' ') };
    match words.map(|end| text[..end].trim_end_matches(' ').len()) {
        Some(length) if length > 0 => length,
        _ if is_fresh => end.max(text.ceil_char_boundary(1)),
        _ => 0,
    }
}
