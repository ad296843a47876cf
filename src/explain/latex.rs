//! Derivations as a LaTeX document, for the package bussproofs.
//!
//! A tree that would be too wide or too tall for the page is split: a premise gets a name, and is
//! derived on its own further down.

use std::collections::VecDeque;
use std::fmt::Write;

use fsub_frontend::print::Proof;
use fsub_frontend::solver::Verdict;
use fsub_frontend::syntax::KEYWORDS;

use super::abridge;

/// About how many characters of a conclusion fit across the page.
const PAGE_WIDTH: usize = 170;
const PAGE_HEIGHT: usize = 16;
/// TeX cannot measure a much longer line.
const MAX_CONCLUSION: usize = 500;
/// bussproofs has no inference with more premises.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

pub const PREAMBLE: &str = r"\documentclass{article}
\usepackage[landscape,margin=15mm]{geometry}
\usepackage{amssymb,bussproofs,graphicx}
\newsavebox{\treebox}
\newcommand{\showtree}{\sbox{\treebox}{\DisplayProof}\begin{center}%
  \ifdim\wd\treebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\treebox}}\else\usebox{\treebox}\fi
\end{center}}
\begin{document}
\mbox{}
";
pub const ENDING: &str = "\\end{document}\n";

/// `proof` must be written in the paper's notation.
pub fn render(heading: &str, proof: &Proof) -> String {
    let mut page = Page {
        text: format!("\\subsection*{{{}}}\n", prose(heading)),
        postponed: VecDeque::new(),
        names: 0,
    };
    page.tree(proof, PAGE_WIDTH, 0);
    page.text.push_str("\\showtree\n");
    while let Some((name, proof)) = page.postponed.pop_front() {
        let _ = writeln!(page.text, "\\noindent where $\\mathcal{{D}}_{{{name}}}$ is\\nopagebreak");
        page.tree(proof, PAGE_WIDTH, 0);
        page.text.push_str("\\showtree\n");
    }
    page.text
}

struct Page<'a> {
    text: String,
    postponed: VecDeque<(usize, &'a Proof)>,
    names: usize,
}

fn own_width(proof: &Proof) -> usize {
    proof.conclusion.chars().count().min(MAX_CONCLUSION) + 8
}

fn width(proof: &Proof) -> usize {
    own_width(proof).max(proof.premises.iter().map(width).sum())
}

impl<'a> Page<'a> {
    fn axiom(&mut self, contents: &str) {
        let _ = writeln!(self.text, "\\AxiomC{{{contents}}}");
    }

    fn tree(&mut self, proof: &'a Proof, room: usize, height: usize) {
        let is_cut = proof.is_elided || proof.premises.len() > INFERENCES.len();
        // A premise that fails is the last, so it is the first ones that give way.
        let shown = &proof.premises
            [proof.premises.len().saturating_sub(INFERENCES.len() - usize::from(is_cut))..];
        let mut spare = room.saturating_sub(shown.iter().map(own_width).sum());
        for premise in shown {
            let extra = width(premise) - own_width(premise);
            if height < PAGE_HEIGHT && (shown.len() == 1 || extra <= spare) {
                self.tree(premise, own_width(premise) + extra.min(spare), height + 1);
                spare -= extra.min(spare);
            } else {
                self.postpone(premise);
            }
        }
        if is_cut {
            self.axiom("$\\vdots$");
        } else if shown.is_empty() {
            self.axiom(
                &proof
                    .reason
                    .as_deref()
                    .map_or(String::new(), |reason| format!("\\footnotesize {}", prose(reason))),
            );
        }
        let mark = match proof.verdict {
            Verdict::Yes => "",
            Verdict::No => "\\;\\times",
            Verdict::Unknown => "\\;?",
        };
        let label = proof.rule.map_or(String::new(), |rule| format!("\\textsf{{{}}}", prose(rule)));
        let line = if proof.verdict == Verdict::Yes { "" } else { "\\dashedLine" };
        let inference = INFERENCES[(shown.len() + usize::from(is_cut)).max(1) - 1];
        let _ = writeln!(
            self.text,
            "\\RightLabel{{\\footnotesize{label}${{}}{mark}$}}{line}\\{inference}InfC{{${}$}}",
            formula(&proof.conclusion)
        );
    }

    fn postpone(&mut self, proof: &'a Proof) {
        self.names += 1;
        self.postponed.push_back((self.names, proof));
        self.axiom(&format!("$\\mathcal{{D}}_{{{}}}$", self.names));
        let _ = writeln!(self.text, "\\noLine\\UnaryInfC{{${}$}}", formula(&proof.conclusion));
    }
}

fn symbol(character: char) -> Option<&'static str> {
    const GREEK: [&str; 25] = [
        "\\alpha",
        "\\beta",
        "\\gamma",
        "\\delta",
        "\\epsilon",
        "\\zeta",
        "\\eta",
        "\\theta",
        "\\iota",
        "\\kappa",
        "\\lambda",
        "\\mu",
        "\\nu",
        "\\xi",
        "o",
        "\\pi",
        "\\rho",
        "\\varsigma",
        "\\sigma",
        "\\tau",
        "\\upsilon",
        "\\phi",
        "\\chi",
        "\\psi",
        "\\omega",
    ];
    Some(match character {
        '∀' => "\\forall",
        '∃' => "\\exists",
        '⊤' => "\\top",
        '→' => "\\to",
        '∧' => "\\wedge",
        '⊢' => "\\vdash",
        '≤' => "\\leq",
        'Λ' => "\\Lambda",
        '<' => "<",
        '>' => ">",
        '|' => "|",
        '\\' => "\\backslash",
        _ => GREEK.get((character as usize).checked_sub('α' as usize)?)?,
    })
}

/// Any text, for text mode.
fn prose(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars().filter(|&character| character != '`') {
        let _ = match (symbol(character), character) {
            (Some(symbol), _) => write!(escaped, "${{{symbol}}}$"),
            (_, '#' | '$' | '%' | '&' | '_' | '{' | '}') => write!(escaped, "\\{character}"),
            (_, '^' | '~') => write!(escaped, "\\{character}{{}}"),
            (_, ' '..='~') => write!(escaped, "{character}"),
            // pdflatex has no glyph for most of Unicode.
            _ => write!(escaped, "{{\\tiny U+{:04X}}}", u32::from(character)),
        };
    }
    escaped
}

/// A judgment, for math mode.
fn formula(judgment: &str) -> String {
    let (judgment, mut escaped) = (abridge(judgment, MAX_CONCLUSION), String::new());
    let mut rest = judgment.as_str();
    while let Some(first) = rest.chars().next() {
        let is_word = |character: char| {
            (character.is_alphanumeric() && !"λΛ".contains(character)) || character == '_'
        };
        let word = &rest[..rest.find(|character| !is_word(character)).unwrap_or(rest.len())];
        let (length, piece) = match first {
            _ if let Some((text, piece)) =
                DIGRAPHS.iter().find(|digraph| rest.starts_with(digraph.0)) =>
            {
                (text.len(), (*piece).to_owned())
            }
            _ if KEYWORDS.contains(&word) => (word.len(), format!("\\textsf{{{word}}}")),
            '0'..='9' => (word.len(), format!("\\mbox{{{}}}", prose(word))),
            _ if !word.is_empty() => (word.len(), format!("\\textit{{{}}}", prose(word))),
            ' ' => (1, "\\ ".to_owned()),
            '\'' => (1, "{}'".to_owned()),
            '(' | ')' | '[' | ']' | ',' | '.' | ':' | ';' | '=' | '+' | '-' | '*' | '/' => {
                (1, format!("{{{first}}}"))
            }
            _ => (
                first.len_utf8(),
                symbol(first).map_or_else(
                    || format!("\\mbox{{{}}}", prose(&first.to_string())),
                    |symbol| format!("{{{symbol}}}"),
                ),
            ),
        };
        escaped.push_str(&piece);
        rest = &rest[length..];
    }
    escaped
}

const DIGRAPHS: [(&str, &str); 5] = [
    ("<:", "{<}\\!{:}"),
    ("^K ", "^{\\mathsf{K}}"),
    ("^⊤ ", "^{\\top}"),
    ("=>", "{\\Rightarrow}"),
    ("...", "{\\ldots}"),
];
