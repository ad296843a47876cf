//! Elaborating a term more than once.
//!
//! Inference has no unification variables that outlive an application. A term about which too
//! little is known is typed with holes, and typed again once its surroundings can fill them. Only
//! attempts without holes reach the typed program.
//!
//! [`Type::ERROR`] fits everywhere, which is sound only while the error behind it is sure to be
//! reported. An attempt may be thrown away with its errors, so until it is committed it shows holes
//! in their place. A hole fits everywhere too, but whatever keeps one reports that itself.

use std::rc::Rc;

use super::Inference;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::check::findings::{Problems, is_well_typed};
use crate::errors::{Problem, Reason};
use crate::syntax::ast;
use crate::types::Type;

/// Which polymorphic terms an attempt instantiates to fit its hint.
#[derive(Clone, Copy)]
pub enum Fitting {
    /// Names, calls and the like, as everywhere.
    Usual,
    /// The whole term too, even if it is a type abstraction or an ascription.
    Whole,
    /// The term is checked against its hint, for this reason.
    Checked(Reason),
}

/// How a tentative typing went, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Errors,
    /// Its only errors are annotations that a better hint, or a default, may supply.
    Guesses,
    WellTyped,
}

impl Outcome {
    pub fn of(problems: &Problems) -> Outcome {
        let mut errors = problems.iter().filter(|(_, problem)| problem.is_error());
        if is_well_typed(problems) {
            Outcome::WellTyped
        } else if errors.all(|(_, problem)| problem.is_guess()) {
            Outcome::Guesses
        } else {
            Outcome::Errors
        }
    }
}

/// A typing of a term that may yet be replaced, and so has not reported its problems.
#[derive(Clone)]
pub struct Attempt {
    /// Shared, since the calls around a term each keep copies of their attempts.
    typed: Rc<Typed>,
    /// Its type without errors, which is all that others may learn from it.
    known: Type,
    fitting: Fitting,
    hint: Hint,
    problems: Problems,
    /// Whether another hint could give another result.
    used_inference: bool,
}

impl Attempt {
    pub fn ty(&self) -> Type {
        self.known
    }

    pub fn is_well_typed(&self) -> bool {
        is_well_typed(&self.problems)
    }

    pub fn outcome(&self) -> Outcome {
        Outcome::of(&self.problems)
    }

    /// Whether it has errors, all of which a better hint may resolve.
    pub fn only_guesses(&self) -> bool {
        self.outcome() == Outcome::Guesses
    }

    /// Whether an error, its own or an earlier one, has left part of its type unknown.
    pub fn has_failed(&self) -> bool {
        self.known != self.typed.ty
    }
}

impl Inference<'_> {
    /// Runs `elaborate`, and hands back the problems that it finds in place of reporting them.
    pub(super) fn tentatively<R>(
        &mut self,
        elaborate: impl FnOnce(&mut Self) -> R,
    ) -> (R, Problems) {
        let reported = self.findings.problems.len();
        (elaborate(self), self.findings.problems.split_off(reported))
    }

    pub(super) fn attempt(&mut self, term: &ast::Term, hint: Hint) -> Attempt {
        self.attempt_fitting(Fitting::Usual, term, hint)
    }

    pub(super) fn attempt_fitting(
        &mut self,
        fitting: Fitting,
        term: &ast::Term,
        hint: Hint,
    ) -> Attempt {
        let choices = self.pass.choices;
        let (typed, problems) = self.tentatively(|this| match (fitting, hint.ty()) {
            (Fitting::Checked(reason), Some(ty)) => {
                this.elaborate(term, Mode::Check(Expected { ty, reason }))
            }
            (Fitting::Usual | Fitting::Checked(_), _) => this.synth(term, hint),
            (Fitting::Whole, _) => {
                let typed = this.synth(term, hint);
                this.instantiate_to_fit(typed, hint)
            }
        });
        self.pass.allowance.note_work(self.tables.solver().work());
        let known = self.tables.types.without_errors(typed.ty);
        let used_inference = self.pass.choices != choices;
        Attempt { typed: Rc::new(typed), known, fitting, hint, problems, used_inference }
    }

    /// Tries again if `wanted` has something to teach the attempt, and says whether it did.
    pub(super) fn improve(
        &mut self,
        attempt: &mut Attempt,
        term: &ast::Term,
        wanted: Type,
    ) -> bool {
        let (types, found) = (&mut self.tables.types, attempt.typed.ty);
        let wanted = types.without_errors(wanted);
        // A hint with holes may be growing without end, and all of it is walked in each attempt.
        let (has_hole, size) = (types.summary(wanted).has_hole, types.summary(wanted).size);
        let is_stale = attempt.used_inference
            && attempt.hint != Hint::Like(wanted)
            && (types.fill_holes(found, wanted) != found
                || !self.tables.solver().is_subtype(found, wanted))
            && self.pass.allowance.may_revisit(term.span)
            && (!has_hole || self.pass.allowance.may_spend(size as usize));
        if is_stale {
            *attempt = self.attempt_fitting(attempt.fitting, term, Hint::Like(wanted));
        }
        is_stale
    }

    pub(super) fn commit(&mut self, attempt: Attempt) -> Typed {
        self.findings.problems.extend(attempt.problems);
        Rc::unwrap_or_clone(attempt.typed)
    }

    /// Whether `attempt` will not do at the type `expected`, and `term` should be checked instead.
    /// That accepts more where a join was too large or an abstract type escaped, and otherwise finds
    /// the part at fault.
    pub(super) fn needs_checking(
        &mut self,
        attempt: &Attempt,
        term: &ast::Term,
        expected: Type,
    ) -> bool {
        let escapes = attempt.problems.iter().any(|(_, it)| matches!(it, Problem::Escape { .. }));
        (escapes || !self.tables.solver().is_subtype(attempt.ty(), expected))
            && self.pass.allowance.may_revisit(term.span)
    }

    /// The term at the type `expected`, with the type that it was found to have.
    pub(super) fn commit_at(
        &mut self,
        attempt: Attempt,
        term: &ast::Term,
        expected: Expected,
    ) -> Typed {
        if self.needs_checking(&attempt, term, expected.ty) {
            return self.elaborate(term, Mode::Check(expected));
        }
        let typed = self.commit(attempt);
        Typed { ty: typed.ty, term: self.subsume(typed, expected) }
    }
}
