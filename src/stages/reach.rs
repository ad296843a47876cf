//! Which definitions a program reaches.
//!
//! One that may have an effect counts as reached even if nothing names it, since it runs.

use fsub_frontend::stack::deep;
use fsub_frontend::typed::{
    Command, CommandKind, Origin, Predefined, Program, Term, TermKind, TermVar,
};
use rustc_hash::FxHashSet;

use super::definitions::Definition;
use crate::pipeline::Compiler;

pub type Reached = FxHashSet<TermVar>;

/// What the main file defines or mentions, be it only in a judgment.
pub fn by_text(compiler: &Compiler, program: &Program) -> Reached {
    let is_root = |command: &Command| command.origin == Origin::Main || !is_idle(compiler, command);
    from_roots(program, Reached::default(), is_root)
}

/// What is needed by `selection`, and by those commands of the main file that can run.
pub fn by_code(compiler: &Compiler, program: &Program, selection: &[Definition]) -> Reached {
    let selected = selection.iter().filter_map(|definition| definition.var).collect();
    from_roots(program, selected, |command| {
        can_run(command) && (command.origin == Origin::Main || !is_idle(compiler, command))
    })
}

/// What running the program may use.
pub fn by_running(compiler: &Compiler, program: &Program) -> Reached {
    let is_root = |command: &Command| can_run(command) && !is_idle(compiler, command);
    from_roots(program, Reached::default(), is_root)
}

/// A command uses only its own group and earlier ones, so one backward sweep finds everything.
fn from_roots(
    program: &Program,
    mut reached: Reached,
    is_root: impl Fn(&Command) -> bool,
) -> Reached {
    for command in program.commands.iter().rev() {
        let defined = || command.kind.defined().map(|(var, _)| var);
        if !defined().any(|var| reached.contains(&var)) && !is_root(command) {
            continue;
        }
        reached.extend(defined());
        for term in command.kind.terms() {
            term.for_each_subterm(|part| {
                if let TermKind::Var(var) = *part.kind {
                    reached.insert(var);
                }
            });
        }
    }
    reached
}

fn can_run(command: &Command) -> bool {
    !command.is_open && !matches!(command.kind, CommandKind::Judgment(..))
}

/// Whether all that a command does is to name values. The library's definitions do no more.
fn is_idle(compiler: &Compiler, command: &Command) -> bool {
    let definitions = command.kind.definitions();
    let has_no_effect = || definitions.iter().all(|definition| only_builds(&definition.value));
    !definitions.is_empty() && (compiler.is_in_library(command.span) || has_no_effect())
}

/// Whether evaluating `term` at most puts objects together and takes them apart.
fn only_builds(term: &Term) -> bool {
    let mut head = term;
    while let TermKind::Apply(function, _) | TermKind::Instantiate(function, _) = &*head.kind {
        head = function;
    }
    let is_harmless =
        matches!(*head.kind, TermKind::Constructor(_) | TermKind::Predefined(Predefined::Ref))
            || matches!(
                *term.kind,
                TermKind::Record(_)
                    | TermKind::Project(..)
                    | TermKind::Variant(..)
                    | TermKind::Let(..)
                    | TermKind::Ascribe(..)
                    | TermKind::Pack { .. }
                    | TermKind::Fold(..)
            );
    if is_harmless { deep(|| term.parts().into_iter().all(only_builds)) } else { term.is_value() }
}
