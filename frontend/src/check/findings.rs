//! What checking finds out about a program, besides its typed commands.

use std::mem;

use crate::errors::{Advice, Diagnostic, Hiding, Problem, Severity, misreading};
use crate::limits::Limit;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::system::{Fragment, System};
use crate::tables::Tables;
use crate::types::{Type, TypeVar};

pub type Problems = Vec<(Span, Problem)>;

#[derive(Default)]
pub struct Findings {
    /// What is wrong with the commands that are finished.
    pub diagnostics: Vec<Diagnostic>,
    /// What is wrong with the current command so far. Inference may take some of it back.
    pub problems: Problems,
    /// Whether the current command uses something whose own error has been reported.
    pub uses_broken_name: bool,
    /// How many uses of the library have left a view of an array in the types of the current command.
    pub library_views: usize,
    /// The types that the current command of a TAPL file declares by using them.
    pub implied_types: Vec<TypeVar>,
    /// The uses in the current command of names that hide others.
    pub hidings: Vec<Hiding>,
    pub fragment: Fragment,
    /// Whether any command so far has an `inert` term.
    pub has_inert: bool,
    /// Whether any has used `error`.
    pub has_raise: bool,
}

/// Whether a term with these problems is well typed.
pub fn is_well_typed(problems: &[(Span, Problem)]) -> bool {
    problems.iter().all(|(_, problem)| !problem.is_error() || problem.concerns_running())
}

impl Findings {
    pub fn report(&mut self, span: Span, problem: Problem) {
        self.problems.push((span, problem));
    }

    pub fn has_reported_errors(&self) -> bool {
        self.diagnostics.iter().rev().any(|each| each.severity == Severity::Error)
    }

    /// Drops the problems that only a command that runs would have.
    pub fn note_never_runs(&mut self) {
        self.problems.retain(|(_, problem)| !problem.concerns_running());
    }

    /// Gives better advice on the current command's errors about unknown `names`.
    pub fn advise(&mut self, names: &[Name], better: Advice) {
        self.advise_from(0, names, better);
    }

    /// Likewise, but not on the `first` few problems.
    pub fn advise_from(&mut self, first: usize, names: &[Name], better: Advice) {
        for (_, problem) in self.problems[first..].iter_mut().filter(|_| !names.is_empty()) {
            if let Problem::UnknownName { name, advice, .. } = problem
                && names.iter().any(|known| known.symbol == *name)
            {
                *advice = better;
            }
        }
    }

    /// Turns the problems of a command into diagnostics. Says whether it is free of
    /// errors, both its own and those of the names that it uses.
    pub fn conclude(&mut self, tables: &mut Tables, system: System, command: Span) -> bool {
        let mut problems = mem::take(&mut self.problems);
        // A type that is too large has been reported by the command that built it.
        problems.retain(|(_, problem)| {
            !matches!(*problem, Problem::Undecided { found, expected }
                if found == Type::TOO_LARGE || expected == Type::TOO_LARGE)
        });
        if tables.types.renew_allowance() {
            problems = vec![(command, Problem::Limit(Limit::Types))];
        }
        problems.sort_by_key(|(span, _)| span.start);
        // Sugar can have one piece of source checked twice.
        problems.dedup_by_key(|(span, problem)| (*span, mem::discriminant(problem)));
        let has_errors = problems.iter().any(|(_, problem)| problem.is_error());
        let hidings = mem::take(&mut self.hidings);
        if let Some(error) = misreading(tables, command, &problems) {
            self.diagnostics.push(error);
            problems.clear();
        }
        for (span, problem) in problems {
            let hiding = hidings.iter().find(|it| it.concerns(span, &problem, &tables.sources));
            let mut diagnostic = problem.diagnose(span, command, tables, system);
            diagnostic.notes.extend(hiding.map(|hiding| hiding.describe(tables)));
            self.diagnostics.push(diagnostic);
            // An explanation that is cut short is no fault of the next command.
            let _ = tables.types.renew_allowance();
        }
        self.library_views = 0;
        !mem::take(&mut self.uses_broken_name) && !has_errors
    }
}
