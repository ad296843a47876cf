//! The end of every command: its problems are reported, and if it has no error, the explicit checker
//! reads what inference has proposed.

use super::Checker;
use crate::errors::{Advice, Diagnostic, Problem};
use crate::limits::Limit;
use crate::solver::Goal;
use crate::source::Span;
use crate::system::System;
use crate::typed::{Assumption, Command, CommandKind, Origin, Question};
use crate::types::Decoration;
use crate::typing::{Refusal, Variant, check_command};

impl Checker<'_> {
    /// Reports the problems of the command at `span`, and says whether it may be accepted.
    pub(super) fn conclude(&mut self, span: Span) -> bool {
        for var in self.findings.implied_types.drain(..) {
            let (span, kind) =
                (self.tables.types.var_info(var).span, CommandKind::Assume(Assumption::Type(var)));
            self.commands.push(Command::new(span, Origin::Implied, kind));
        }
        for (_, problem) in &mut self.findings.problems {
            if let Problem::UnknownName { name, advice, .. } = problem
                && matches!(advice, Advice::None | Advice::Spelling(_))
                && let Some(path) = self.loader.library_defining(&self.tables.names[*name])
            {
                *advice = Advice::Import(path);
            }
        }
        let is_error_free = self.findings.conclude(self.tables, self.file.system, span);
        self.add_derived(span);
        is_error_free || self.env.imposed.is_some()
    }

    /// Adds a command in which no error was found to the program, if it is well typed.
    pub(super) fn accept(&mut self, mut command: Command) {
        if self.env.imposed.is_some() {
            return self.commands.push(command);
        }
        let variant = Variant::by(self.tables.solver().rules(), Decoration::Kernel);
        let result = check_command(self.tables, &self.env.context, variant, &mut command.kind);
        let problem = match (result, self.tables.types.renew_allowance()) {
            (Ok(()), _)
                if self.file.system == System::TOP && !self.holds_in_top(&mut command.kind) =>
            {
                Problem::UndecidedInTop
            }
            (Ok(()), _) => return self.commands.push(command),
            (Err(_), true) => Problem::Limit(Limit::Types),
            (Err(Refusal::Limit(limit)), false) => Problem::Limit(limit),
            (Err(Refusal::Undecided(Goal { sub, sup })), false) => {
                Problem::Undecided { found: sub, expected: sup }
            }
            (Err(Refusal::Obstacle(_) | Refusal::FalsePremise), false) => {
                return self.after_refusal(command);
            }
        };
        self.findings.report(command.span, problem);
        self.conclude(command.span);
    }

    /// Whether F<:⊤ derives a command that FK-⊤ has. The theory tools see to its `#check`s.
    fn holds_in_top(&mut self, kind: &mut CommandKind) -> bool {
        let holds = matches!(kind, CommandKind::Judgment(_, Question::Check(..)))
            || check_command(self.tables, &self.env.context, Variant::of(System::TOP), kind)
                .is_ok();
        self.env.context.keep_value(kind);
        holds
    }

    fn after_refusal(&mut self, mut command: Command) {
        if !self.findings.has_reported_errors() {
            let fault = Diagnostic::internal("inference proposed an ill-typed term");
            return self.findings.diagnostics.push(fault.at(command.span, ""));
        }
        // The command uses a declaration that has an error, so the program is refused already. It
        // stays, for `check` and the editor to show, if all the types in it are known.
        let mut is_complete = true;
        command.kind.rewrite(&mut |ty| {
            is_complete &= self.tables.types.summary(ty).is_complete();
            ty
        });
        if is_complete {
            self.commands.push(command);
        }
    }
}
