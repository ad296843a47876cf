//! The answers that the front end leaves to these tools: those to `#normalize` and `#equal`, and to
//! `#check` in a system where a failed check is no proof.

use std::sync::Arc;

use fsub_frontend::check::Checked;
use fsub_frontend::errors::{Code, Diagnostic, Severity};
use fsub_frontend::limits::Limit;
use fsub_frontend::print::{Style, show_brief_terms};
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, CommandKind, NormalForm, Origin, Program, Question, TermVar};
use fsub_frontend::types::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::equation::{Equation, Outcome};
use crate::judge::Judge;
use crate::normalize::{Definitions, Fault, NoNormalForm, normalize};

/// Fills in the answers that checking left open. A command that cannot be answered gets an error
/// and leaves the program, as one that is ill typed does.
pub fn answer_questions(tables: &mut Tables, earlier: &Remembered, checked: &mut Checked) {
    if checked.program.system.sole_rule().is_some() {
        answer_checks(tables, earlier, &mut checked.program);
    }
    if checked.unanswered.is_empty() {
        return;
    }
    let commands = &mut checked.program.commands;
    let binders: FxHashMap<TermVar, usize> = binders(commands, 0).collect();
    let mut dropped = FxHashSet::default();
    let mut replacements = Vec::new();
    for unanswered in checked.unanswered.drain(..) {
        if tables.is_interrupted() {
            break;
        }
        let (before, rest) = commands.split_at_mut(unanswered.command);
        let command = &mut rest[0];
        let binder = |var| binders.get(&var).map(|&at| &before[at]).or_else(|| earlier.binder(var));
        let mut diagnostic = answer(tables, unanswered.system, command, binder).err();
        let mut replaced = unanswered.warnings.start..unanswered.warnings.start;
        if tables.types.renew_allowance() {
            diagnostic = Some(Diagnostic::limit(command.span, Limit::Types));
            replaced = unanswered.warnings;
        }
        let has_failed = diagnostic.as_ref().is_some_and(|own| own.severity == Severity::Error);
        if has_failed || command.origin != Origin::Main {
            dropped.insert(unanswered.command);
        }
        replacements.extend(diagnostic.map(|diagnostic| (replaced, diagnostic)));
    }
    // From the last to the first, so that the positions of the others stay valid.
    for (replaced, diagnostic) in replacements.into_iter().rev() {
        checked.diagnostics.splice(replaced, [diagnostic]);
    }
    let mut positions = 0..;
    commands.retain(|_| positions.next().is_some_and(|at| !dropped.contains(&at)));
}

fn answer_checks(tables: &mut Tables, earlier: &Remembered, program: &mut Program) {
    let is_check =
        |command: &Command| matches!(command.kind, CommandKind::Judgment(_, Question::Check(..)));
    if !program.commands.iter().any(is_check) {
        return;
    }
    let mut judge = Judge::new(program.system);
    earlier.commands.iter().for_each(|command| _ = judge.admit(tables, command));
    let verdict = |command| {
        judge.admit(tables, command);
        is_check(command).then(|| judge.verdict(tables, &command.kind))?
    };
    let verdicts: Vec<_> = program.commands.iter().map(verdict).collect();
    for (command, verdict) in program.commands.iter_mut().zip(verdicts) {
        if let (CommandKind::Judgment(_, Question::Check(.., answer)), Some(verdict)) =
            (&mut command.kind, verdict)
        {
            *answer = verdict;
        }
    }
}

/// Writes the answer into `command`. The diagnostic is a warning if the answer is "unknown", and an
/// error if there is none. `binder` finds the command that binds a variable.
fn answer<'a>(
    tables: &mut Tables,
    system: System,
    command: &'a mut Command,
    binder: impl Fn(TermVar) -> Option<&'a Command>,
) -> Result<(), Diagnostic> {
    let span = command.span;
    let internal = |Fault(what)| Diagnostic::internal(what).at(span, "");
    let CommandKind::Judgment(context, question) = &mut command.kind else { return Ok(()) };
    match question {
        Question::Normalize(term, _, answer) => {
            let definitions = Definitions::reached_from(&[term], context, binder);
            let definitions = definitions.map_err(|effect| has_effect(span, effect))?;
            let normal = normalize(tables, &definitions, term).map_err(internal)?;
            *answer = Some(Arc::new(normal.map_err(|why| match why {
                NoNormalForm::Limit => Diagnostic::limit(span, Limit::Normalization),
                NoNormalForm::Undetermined(failure) => undetermined(span, failure),
            })?));
        }
        Question::Equal(left, right, ty, answer) => {
            let sides = [&*left, &*right];
            let definitions = Definitions::reached_from(&sides, context, binder);
            let definitions = definitions.map_err(|effect| has_effect(span, effect))?;
            let equation = Equation { system, definitions: &definitions, sides, ty: *ty };
            *answer = Some(match equation.settle(tables, 0).map_err(internal)? {
                Outcome::Equal(_) => Verdict::Yes,
                Outcome::Different(_) => Verdict::No,
                Outcome::Unknown => Verdict::Unknown,
            });
            if *answer == Some(Verdict::Unknown) {
                let [left, right] = sides.map(|side| normalize(tables, &definitions, side));
                let forms = [left.map_err(internal)?.ok(), right.map_err(internal)?.ok()];
                return Err(unproven(tables, equation, span, &forms));
            }
        }
        Question::Subtype(..) | Question::Check(..) | Question::Type(..) => {}
    }
    Ok(())
}

fn has_effect(span: Span, effect: Span) -> Diagnostic {
    Diagnostic::error(Code::Effect, "a term with effects has no place in the equational theory")
        .at(span, "")
        .at(effect, "this is an effect")
        .note("β holds only without references, arrays, input, output and `fail`")
}

fn undetermined(span: Span, failure: Span) -> Diagnostic {
    Diagnostic::error(
        Code::Effect,
        "this term has no normal form that is right for every value of its variables",
    )
    .at(span, "")
    .at(failure, "because of this, evaluation is by value")
    .note("a part that depends on a variable may raise `error`, so β may not drop it or move it")
}

/// The warning for an equation that is neither derived nor refuted.
fn unproven(
    tables: &Tables,
    equation: Equation,
    span: Span,
    forms: &[Option<NormalForm>; 2],
) -> Diagnostic {
    let terms: Vec<_> = forms.iter().flatten().map(NormalForm::term).collect();
    let mut texts =
        show_brief_terms(tables, Style { system: equation.system, unicode: false }, &terms)
            .into_iter();
    let normal_forms = forms.each_ref().map(|form| form.as_ref().and_then(|_| texts.next()));
    let missing = if equation.definitions.failure.is_some() {
        "not found"
    } else {
        "not reached within the limit"
    };
    let [left, right] =
        normal_forms.map(|form| form.map_or(missing.to_owned(), |text| format!("`{text}`")));
    let warning = Diagnostic::warning(
        Code::Undecided,
        "this equation is unknown: no derivation was found, and no use that tells its sides apart",
    )
    .at(span, "")
    .note(format!(
        "the normal form on the left is  {left}\nthe normal form on the right is {right}"
    ));
    let Definitions { assumed, types, .. } = equation.definitions;
    let mut has_quantifier = false;
    let types = assumed.iter().filter_map(|&var| types.type_of(var)).chain([equation.ty]);
    tables
        .types
        .for_each_reached(types, |node| has_quantifier |= matches!(node, Node::Quantified(_)));
    match has_quantifier {
        true => warning.note(
            "it may be true only by parametricity, which is stronger than the rules for equations",
        ),
        false => warning,
    }
}

/// The commands of earlier files that define or assume something, which a later file may use.
#[derive(Clone, Default)]
pub struct Remembered {
    commands: Vec<Command>,
    binders: FxHashMap<TermVar, usize>,
}

impl Remembered {
    pub fn add(&mut self, program: &Program) {
        let first = self.commands.len();
        let defines = |command: &&Command| {
            command.kind.defined().next().is_some() || !command.kind.declared_types().is_empty()
        };
        self.commands.extend(program.commands.iter().filter(defines).cloned());
        self.binders.extend(binders(&self.commands, first));
    }

    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// Forgets all but the first `count` commands.
    pub fn truncate(&mut self, count: usize) {
        for (var, _) in binders(&self.commands, count) {
            self.binders.remove(&var);
        }
        self.commands.truncate(count);
    }

    fn binder(&self, var: TermVar) -> Option<&Command> {
        self.binders.get(&var).map(|&at| &self.commands[at])
    }
}

/// The variables that the commands from `first` on bind, each with the position of its command.
fn binders(commands: &[Command], first: usize) -> impl Iterator<Item = (TermVar, usize)> {
    (first..commands.len())
        .flat_map(|at| commands[at].kind.defined().map(move |(var, _)| (var, at)))
}
