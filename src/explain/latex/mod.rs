//! Derivations in LaTeX, for the package bussproofs.
//!
//! A tree that would be too wide or too tall for the page is split: a premise gets a name, and is
//! derived on its own further down. All notation goes through macros, which a paper can define first.

mod text;

use std::fmt::Write;

use fsub_frontend::print::{Figure, Proof};
use fsub_frontend::solver::Verdict;
use fsub_frontend::stack::deep;

use super::{COUNTEREXAMPLE, Explanation};
use text::{Math, label, prose, typewriter};

const MACROS: &str = include_str!("macros.tex");
const PACKAGES: &str = r"\usepackage{amssymb,bussproofs,graphicx}";

/// How many lines a tree may have.
const PAGE_HEIGHT: usize = 18;
/// bussproofs has no inference with more premises.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];
/// The room between two premises, and that for the name of a part, in characters.
const GAP: usize = 4;

#[derive(Clone, Copy)]
pub struct Page {
    /// Whether it is a whole document, and not a fragment for someone's own.
    pub is_document: bool,
    /// About how many characters fit across it, if not as many as usual.
    pub width: Option<usize>,
}

impl Page {
    pub fn start(self) -> String {
        match self.is_document {
            true => format!(
                "\\documentclass{{article}}\n\\usepackage[landscape,margin=15mm]{{geometry}}\n{PACKAGES}\n{MACROS}\\begin{{document}}\n\\mbox{{}}\n"
            ),
            false => format!("% Needs {PACKAGES}\n{MACROS}"),
        }
    }

    pub fn end(self) -> &'static str {
        if self.is_document { "\\end{document}\n" } else { "" }
    }

    /// `explanation` must be written in the paper's notation. `parts` counts the names given so far.
    pub fn render(self, heading: &str, explanation: &Explanation, parts: &mut usize) -> String {
        let width = self.width.unwrap_or(if self.is_document { 150 } else { 80 });
        let mut text = match self.is_document {
            true => format!("\n\\subsection*{{{}}}\n", prose(heading)),
            false => format!("\n% {}\n", prose(heading)),
        };
        for figure in explanation.figures() {
            text += &render_figure(figure, width, parts);
        }
        if let Some(program) = &explanation.counterexample {
            let _ = writeln!(
                text,
                "\\noindent {COUNTEREXAMPLE}\n\\begin{{flushleft}}\\ttfamily\\small"
            );
            text.extend(
                program
                    .trim_end()
                    .lines()
                    .map(|line| format!("\\mbox{{}}{}\\par\n", typewriter(line))),
            );
            text += "\\end{flushleft}\n";
        }
        text
    }
}

fn render_figure(figure: &Figure, width: usize, names: &mut usize) -> String {
    let whole = Layout { width }.tree(&figure.proof);
    let (mut text, mut parts, mut next) = (String::new(), vec![&whole], 0);
    while let Some(&part) = parts.get(next) {
        if next > 0 {
            let _ = writeln!(text, "\\noindent where $\\fsubPart{{{}}}$ is", *names + next);
        }
        part.write(&mut text, *names, &mut parts);
        text += "\\fsubFit{\\DisplayProof}\n";
        next += 1;
    }
    *names += parts.len() - 1;
    for (index, context) in figure.contexts.iter().enumerate() {
        text += if index == 0 { "\\noindent where\n" } else { "" };
        let _ = writeln!(text, "\\fsubFit{{${}$}}", Math::new(context, width).source);
    }
    text
}

/// A tree that fits the page.
struct Tree<'a> {
    proof: &'a Proof,
    conclusion: Math,
    above: Vec<Premise<'a>>,
    width: usize,
    height: usize,
}

enum Premise<'a> {
    Here(Tree<'a>),
    /// These stand here only by their names.
    Named(Vec<Tree<'a>>),
    Dots,
}

impl Premise<'_> {
    fn size(&self) -> (usize, usize) {
        match self {
            Premise::Here(tree) => (tree.width + GAP, tree.height),
            Premise::Named(trees) => (GAP * (1 + trees.len().min(INFERENCES.len())), 1),
            Premise::Dots => (GAP, 1),
        }
    }

    fn named(self) -> Self {
        if let Premise::Here(tree) = self { Premise::Named(vec![tree]) } else { self }
    }
}

struct Layout {
    width: usize,
}

impl Layout {
    fn tree<'a>(&self, proof: &'a Proof) -> Tree<'a> {
        let label = proof.rule.map_or(0, |rule| rule.chars().count())
            + proof.instance.to_string().chars().count();
        let room = self.width.saturating_sub(label).max(self.width / 2);
        let mut trees: Vec<Tree> =
            proof.premises.iter().map(|premise| deep(|| self.tree(premise))).collect();
        // Of too many premises, the last ones keep their place, since one that fails is the last.
        let places = INFERENCES.len() - usize::from(proof.is_elided);
        let crowded: Vec<Tree> = trees
            .drain(..if trees.len() > places { trees.len() + 1 - places } else { 0 })
            .collect();
        let merged = crowded.len().saturating_sub(1);
        let mut above: Vec<Premise> =
            (!crowded.is_empty()).then_some(Premise::Named(crowded)).into_iter().collect();
        above.extend(trees.into_iter().map(|tree| {
            if tree.height < PAGE_HEIGHT { Premise::Here(tree) } else { Premise::Named(vec![tree]) }
        }));
        proof.gap().into_iter().for_each(|gap| above.insert(gap - merged, Premise::Dots));

        let total = |above: &[Premise]| {
            above.iter().map(|premise| premise.size().0).sum::<usize>().saturating_sub(GAP)
        };
        while total(&above) > if above.len() > 1 { room } else { self.width }
            && let Some(widest) = (0..above.len())
                .filter(|&at| matches!(above[at], Premise::Here(_)))
                .max_by_key(|&at| above[at].size().0)
        {
            above[widest] = std::mem::replace(&mut above[widest], Premise::Dots).named();
        }
        let conclusion = Math::new(&proof.conclusion, room);
        let remark = proof.reason.as_ref().map_or(0, |reason| reason.chars().count().min(room));
        let width = (conclusion.width.max(remark) + label)
            .max(total(&above) + if above.len() > 1 { label } else { 0 });
        let height =
            conclusion.lines + above.iter().map(|premise| premise.size().1).max().unwrap_or(0);
        Tree { proof, conclusion, above, width, height }
    }
}

impl<'a> Tree<'a> {
    /// Adds to `parts` the trees that it names. The name of each is `offset` and its position.
    fn write<'t>(&'t self, text: &mut String, offset: usize, parts: &mut Vec<&'t Tree<'a>>) {
        let (proof, conclusion) = (self.proof, &self.conclusion.source);
        // A side condition has no line above it.
        if proof.rule.is_none() && proof.verdict == Verdict::Yes && self.above.is_empty() {
            return axiom(text, &format!("${conclusion}$"));
        }
        for premise in &self.above {
            match premise {
                Premise::Here(tree) => deep(|| tree.write(text, offset, parts)),
                Premise::Dots => axiom(text, "$\\vdots$"),
                Premise::Named(trees) => {
                    let mut names: Vec<_> = (parts.len()..)
                        .take(trees.len())
                        .map(|at| format!("\\fsubPart{{{}}}", offset + at))
                        .collect();
                    if names.len() > INFERENCES.len() {
                        names.splice(1..names.len() - 1, ["\\cdots".to_owned()]);
                    }
                    parts.extend(trees);
                    axiom(text, &format!("${}$", names.join("\\quad")));
                }
            }
        }
        if self.above.is_empty() {
            let remark =
                |reason: &str| format!("\\fsubRemark{{{}}}", prose(&super::abridge(reason, 90)));
            axiom(text, &proof.reason.as_deref().map_or(String::new(), remark));
        }
        let mut name = proof.rule.map_or(String::new(), label);
        if !proof.instance.0.is_empty() {
            let _ = write!(name, " $({})$", Math::new(&proof.instance, 60).source);
        }
        if let [Proof { skipped: steps @ 1.., .. }] = proof.premises[..] {
            name = format!("{steps} steps");
        }
        let (mark, line) = match proof.verdict {
            Verdict::Yes => ("", ""),
            Verdict::No => (" $\\times$", "\\dashedLine"),
            Verdict::Unknown => (" ?", "\\dashedLine"),
        };
        let inference = INFERENCES[self.above.len().max(1) - 1];
        let _ = writeln!(
            text,
            "\\RightLabel{{\\fsubRule{{{name}{mark}}}}}{line}\\{inference}InfC{{${conclusion}$}}"
        );
    }
}

fn axiom(text: &mut String, contents: &str) {
    let _ = writeln!(text, "\\AxiomC{{{contents}}}");
}
