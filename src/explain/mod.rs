//! Derivations of a program's commands, and the forms in which they are shown.

pub mod json;
pub mod latex;
pub mod tree;

use fsub_frontend::print::{Figure, Manner, Style, show_derivation};
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, CommandKind, Origin, Program, Question};
use fsub_frontend::typing::Form;
use fsub_theory::{Detail, Evidence, Judge};

/// Why one command, or one definition of a group, has its type or its answer.
pub struct Explanation {
    pub span: Span,
    /// Its kind of JSON record.
    pub kind: &'static str,
    /// What it defines, if anything.
    pub name: Option<String>,
    /// The answer, if it is about a judgment that has one.
    pub verdict: Option<Verdict>,
    /// That of its subtyping, or one for each of its terms.
    pub derivations: Vec<(Form, Figure)>,
    /// Why it holds, if it is an equation that does.
    pub proof: Option<Figure>,
    /// A program that tells its sides apart, if it is an equation that does not hold.
    pub counterexample: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Request {
    /// The system whose rules are used. It gives the answers too, unless they have been found for it.
    pub system: System,
    pub is_answered: bool,
    pub detail: Detail,
    pub manner: Manner,
    pub unicode: bool,
    /// Only the commands that lie partly on this line.
    pub line: Option<usize>,
}

impl Request {
    pub const USUAL_SIZE: usize = 200;

    /// For a program as it was checked.
    pub fn new(program: &Program, unicode: bool) -> Request {
        let detail = Detail { form: Form::Declarative, size: Request::USUAL_SIZE };
        Request {
            system: program.system,
            is_answered: true,
            detail,
            manner: Manner::Derivation,
            unicode,
            line: None,
        }
    }

    fn selects(&self, tables: &Tables, span: Span) -> bool {
        let line_at =
            |start| tables.sources.line_of(Span { start, end: start }).map_or(0, |(_, line)| line);
        self.line.is_none_or(|line| (line_at(span.start)..=line_at(span.end)).contains(&line))
    }
}

/// Explains the commands of the main file in source order. `earlier` are those of earlier programs.
pub fn explanations(
    tables: &mut Tables,
    earlier: &[Command],
    program: &Program,
    request: Request,
) -> Vec<Explanation> {
    let (mut judge, mut explanations) = (Judge::new(request.system), Vec::new());
    earlier.iter().for_each(|command| _ = judge.admit(tables, command));
    for command in &program.commands {
        judge.admit(tables, command);
        if command.origin == Origin::Main && request.selects(tables, command.span) {
            explanations.extend(explain(tables, &judge, command, request));
        }
    }
    explanations.retain(|explanation| request.selects(tables, explanation.span));
    explanations.sort_by_key(|explanation| explanation.span.start);
    explanations
}

fn explain(
    tables: &mut Tables,
    judge: &Judge,
    command: &Command,
    request: Request,
) -> Vec<Explanation> {
    let Request { system, detail, manner, unicode, .. } = request;
    let show = |tables: &Tables, form, derivation: &_| {
        show_derivation(tables, Style { system, unicode }, manner, form, derivation)
    };
    let derivations = judge.derivations(tables, &command.kind, detail);
    let mut derivations: Vec<_> = derivations
        .iter()
        .map(|(form, derivation)| (*form, show(tables, *form, derivation)))
        .collect();
    let plain = |span, kind, name, derivations| Explanation {
        span,
        kind,
        name,
        verdict: None,
        derivations,
        proof: None,
        counterexample: None,
    };
    match &command.kind {
        _ if derivations.is_empty() => Vec::new(),
        CommandKind::Judgment(_, question) => {
            let mut explanation = plain(command.span, "judgment", None, derivations);
            explanation.verdict = match *question {
                Question::Subtype(.., verdict) | Question::Check(.., verdict)
                    if request.is_answered =>
                {
                    Some(verdict)
                }
                Question::Subtype(..) | Question::Check(..) => judge.verdict(tables, &command.kind),
                Question::Equal(..) => Some(
                    match judge.evidence(
                        tables,
                        &command.kind,
                        detail.size,
                        unicode && manner != Manner::Paper,
                    ) {
                        Some(Evidence::Proof(proof)) => {
                            explanation.proof = Some(show(tables, Form::Declarative, &proof));
                            Verdict::Yes
                        }
                        Some(Evidence::Counterexample(program)) => {
                            explanation.counterexample = Some(program.text);
                            Verdict::No
                        }
                        None if let (Question::Equal(.., Some(verdict)), true) =
                            (question, request.is_answered) =>
                        {
                            *verdict
                        }
                        None => Verdict::Unknown,
                    },
                ),
                Question::Type(..) | Question::Normalize(..) => None,
            };
            vec![explanation]
        }
        CommandKind::Evaluate(..) => vec![plain(command.span, "term", None, derivations)],
        CommandKind::Assume(_) | CommandKind::Abbreviate(_) | CommandKind::Data(_) => Vec::new(),
        kind
        @ (CommandKind::Define(_) | CommandKind::DefineRecursive(_) | CommandKind::Open(_)) => {
            let mut spans = kind.definitions().iter().map(|definition| definition.span);
            let definition = |((var, _), derivation)| {
                plain(
                    spans.next().unwrap_or(command.span),
                    "definition",
                    Some(tables.var_name(var).to_owned()),
                    vec![derivation],
                )
            };
            kind.defined().zip(derivations.drain(..)).map(definition).collect()
        }
    }
}

impl Explanation {
    /// A short form of the command, after its line number and before its answer.
    pub fn heading(&self, tables: &Tables) -> String {
        let line = tables.sources.line_of(self.span).map_or(0, |(_, line)| line);
        let subject =
            abridge(self.name.as_deref().unwrap_or(tables.sources.snippet(self.span)), 90);
        let answer = self.verdict.map_or(String::new(), |verdict| format!("  ({verdict})"));
        let is_algorithmic = self.proof.is_none()
            && self.counterexample.is_none()
            && self.derivations.iter().any(|(form, _)| *form == Form::Algorithmic);
        let has_failed =
            self.derivations.iter().any(|(_, figure)| figure.proof.verdict == Verdict::No);
        let remark = match self.verdict {
            Some(Verdict::Unknown) if has_failed => ", since this search may miss a derivation",
            _ if is_algorithmic => ", by the algorithmic rules",
            _ => "",
        };
        format!("line {line}: {subject}{answer}{remark}")
    }

    /// What a reader is shown. The evidence for an equation takes the place of the typings of its sides.
    pub fn figures(&self) -> Vec<&Figure> {
        match (&self.proof, &self.counterexample) {
            (Some(proof), _) => vec![proof],
            (_, Some(_)) => Vec::new(),
            (None, None) => self.derivations.iter().map(|(_, figure)| figure).collect(),
        }
    }
}

/// What stands above a counterexample.
const COUNTEREXAMPLE: &str =
    "This program uses both sides in the same way, and prints different results.";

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
