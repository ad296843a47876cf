//! Derivations of a program's commands, and the forms in which they are shown.

pub mod latex;
pub mod tree;

use fsub_frontend::print::{Proof, Style, show_derivation};
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, CommandKind, Origin, Program, Question};
use fsub_theory::{Calculus, Judge};
use serde_json::{Value, json};

pub struct Explanation {
    pub span: Span,
    /// Its kind of JSON record.
    pub kind: &'static str,
    /// What it defines, if anything.
    pub name: Option<String>,
    /// The answer, if it is about a judgment that has one.
    pub verdict: Option<Verdict>,
    pub proof: Proof,
}

#[derive(Clone, Copy)]
pub struct Request {
    pub calculus: Calculus,
    /// About how many steps of a derivation are shown.
    pub size: usize,
    pub unicode: bool,
}

impl Request {
    pub const USUAL_SIZE: usize = 200;
}

/// Explains the commands of the main file in source order. `judge` has seen any earlier programs.
pub fn explanations(
    tables: &mut Tables,
    judge: &mut Judge,
    program: &Program,
    request: Request,
) -> Vec<Explanation> {
    let style = Style { system: program.system, unicode: request.unicode };
    let mut explanations = Vec::new();
    for command in &program.commands {
        judge.admit(&command.kind);
        if command.origin == Origin::Main {
            explanations.extend(explain(tables, judge, command, style, request));
        }
    }
    explanations.sort_by_key(|explanation| explanation.span.start);
    explanations
}

fn explain(
    tables: &mut Tables,
    judge: &Judge,
    command: &Command,
    style: Style,
    request: Request,
) -> Vec<Explanation> {
    let (kind, verdict) = match &command.kind {
        CommandKind::Judgment(_, Question::Equal(.., verdict)) => ("judgment", *verdict),
        CommandKind::Judgment(_, question) => {
            ("judgment", judge.verdict(tables, request.calculus, question))
        }
        CommandKind::Evaluate(..) => ("term", None),
        CommandKind::Define(_)
        | CommandKind::DefineRecursive(_)
        | CommandKind::Assume(_)
        | CommandKind::Abbreviate(_)
        | CommandKind::Data(_)
        | CommandKind::Open(_) => ("definition", None),
    };
    let derivations = judge.derivations(tables, request.calculus, &command.kind, request.size);
    let mut names = command.kind.defined().map(|(var, _)| tables.var_name(var).to_owned());
    let mut spans = command.kind.definitions().iter().map(|definition| definition.span);
    let explanation = |derivation| {
        let (span, proof) =
            (spans.next().unwrap_or(command.span), show_derivation(tables, style, derivation));
        Explanation { span, kind, name: names.next(), verdict, proof }
    };
    derivations.iter().map(explanation).collect()
}

impl Explanation {
    /// A short form of the command, after its line number and before its answer.
    pub fn heading(&self, tables: &Tables) -> String {
        let line = tables.sources.line_of(self.span).map_or(0, |(_, line)| line);
        let subject =
            self.name.clone().unwrap_or_else(|| abridge(tables.sources.snippet(self.span), 90));
        let answer = self.verdict.map_or(String::new(), |verdict| format!("  ({verdict})"));
        format!("line {line}: {subject}{answer}")
    }

    pub fn fields(&self) -> Value {
        let verdict = self.verdict.map(|verdict| verdict.to_string());
        json!({ "name": self.name, "verdict": verdict, "derivation": to_json(&self.proof) })
    }
}

/// `text` on one line of at most `width` characters.
pub fn abridge(text: &str, width: usize) -> String {
    let mut characters =
        text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let kept: String = characters.by_ref().take(width).collect();
    if characters.next().is_none() {
        kept
    } else {
        kept.chars().take(width - 3).chain("...".chars()).collect()
    }
}

fn to_json(proof: &Proof) -> Value {
    json!({
        "conclusion": proof.conclusion,
        "rule": proof.rule,
        "verdict": proof.verdict.to_string(),
        "reason": proof.reason,
        "elided": proof.is_elided,
        "premises": proof.premises.iter().map(to_json).collect::<Vec<_>>(),
    })
}
