//! The last check of a command that seems to have no error.
//!
//! Errors and holes fit every type, so one that was never reported would let anything through.

use super::Checker;
use crate::errors::{Diagnostic, Severity};
use crate::typed::{Command, CommandKind, Question, Rewrite};
use crate::types::subtyping::Verdict;
use crate::types::{Type, Types};

struct Audit<'a> {
    types: &'a Types,
    is_complete: bool,
}

impl Rewrite for Audit<'_> {
    fn ty(&mut self, ty: Type) -> Type {
        let summary = self.types.summary(ty);
        self.is_complete &= !summary.has_error && !summary.has_hole;
        ty
    }
}

impl Checker<'_> {
    /// Adds a command to the program, unless one of its types is incomplete.
    pub(super) fn accept(&mut self, mut command: Command) {
        let mut audit = Audit { types: &self.tables.types, is_complete: true };
        match &mut command.kind {
            CommandKind::Judgment(_, Question::Check(_, _, Verdict::No | Verdict::Unknown)) => {}
            kind => kind.rewrite(&mut audit),
        }
        if audit.is_complete {
            self.commands.push(command);
        } else if !self.diagnostics.iter().rev().any(|each| each.severity == Severity::Error) {
            self.diagnostics
                .push(Diagnostic::internal("a type is incomplete").at(command.span, ""));
        }
    }
}
