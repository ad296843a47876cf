//! Recognises the habits of other languages in a command that has an error.
//!
//! A habit is a pattern of the tokens around an error, so it is found in any program that has it.
//! Some are no syntax errors: `r <- 1` is read as `r < -1`. The errors that follow from such a
//! reading would only mislead, and so the habit takes the place of them all.

mod forms;
mod misreadings;
mod names;
mod pattern;
mod slips;
mod syntax;

pub(super) use names::foreign_name;

use super::{Diagnostic, Problem};
use crate::source::Span;
use crate::tables::Tables;
use pattern::Tokens;

/// Only the first few errors of a command are examined.
const ERRORS_EXAMINED: usize = 8;

/// What the errors of the command at `command` should be replaced with, if anything.
pub(crate) fn misreading(
    tables: &mut Tables,
    command: Span,
    problems: &[(Span, Problem)],
) -> Option<Diagnostic> {
    let errors = problems.iter().filter(|(_, problem)| problem.is_error()).take(ERRORS_EXAMINED);
    let faults: Vec<_> = errors
        .filter_map(|(span, it)| Some((*span, misreadings::Fault::of(tables, it)?)))
        .collect();
    let tokens = (!faults.is_empty()).then(|| Tokens::new(&tables.sources, command))?;
    faults.into_iter().find_map(|(span, fault)| misreadings::recognise(&tokens, span, fault))
}

/// `error` with a note on what to write, if the parser wanted `expected` at `span` and found a habit.
pub(super) fn advise_on_syntax(
    tables: &Tables,
    command: Span,
    (span, expected): (Span, &str),
    error: Diagnostic,
) -> Diagnostic {
    let (sources, command) = (&tables.sources, command.to(span));
    let tokens = Tokens::new(sources, command);
    let position = tokens.position_of(span.start);
    let habit = |groups| syntax::advise(&tokens, position, expected, groups, error.clone());
    let slip = |slip: Option<slips::Slip>| Some(slip?.added_to(error.clone()));
    slip(slips::misspelling(sources, command, &tokens, position))
        .or_else(|| habit(syntax::PARTICULAR))
        .or_else(|| slip(slips::omission(sources, command, &tokens, position)))
        .or_else(|| habit(syntax::GENERAL))
        .unwrap_or(error)
}
