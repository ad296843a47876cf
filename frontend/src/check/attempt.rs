//! Elaborating a term more than once.
//!
//! Inference has no unification variables that outlive an application. A term about which too
//! little is known is typed with holes, and typed again once its surroundings can fill them. Only
//! attempts without holes reach the typed program.
//!
//! [`Type::ERROR`] fits everywhere, which is sound only while the error behind it is sure to be
//! reported. An attempt may be thrown away with its errors, so until it is committed it shows holes
//! in their place. A hole fits everywhere too, but whatever keeps one reports that itself.

use super::Checker;
use super::rounds::History;
use super::terms::{Expected, Hint, Mode, Typed};
use crate::errors::Problem;
use crate::limits::{self, Limit};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::Term;
use crate::types::{Type, Types};

/// Where a type argument that nothing determines may be taken to be its bound.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Defaults {
    #[default]
    Nowhere,
    /// In applications that will not be given a better hint.
    WhereSettled,
    Everywhere,
}

/// The state of inference within one command.
#[derive(Default)]
pub struct Inference {
    is_off: bool,
    pub defaults: Defaults,
    /// How many annotations have been inferred.
    choices: usize,
    /// Whether the explicit rules would certainly have refused the command.
    was_necessary: bool,
    /// Whether a constructor was instantiated to fit, as in `Nil : List Nat`.
    pub fitted_constructor: bool,
    /// The bytes of source that may still be typed again.
    revisits: usize,
    ran_out: bool,
    pub history: History,
}

impl Inference {
    fn with_allowance(command: Span) -> Inference {
        let bytes = (command.end - command.start) as usize;
        Inference { revisits: limits::revisits(bytes), ..Inference::default() }
    }

    pub fn note_choice(&mut self) {
        self.choices += 1;
    }

    pub fn note_necessary(&mut self) {
        self.note_choice();
        self.was_necessary = true;
    }

    /// Nested attempts could take exponential time, so typing `span` again has a price.
    pub fn may_revisit(&mut self, span: Span) -> bool {
        let left = self.revisits.checked_sub((span.end - span.start) as usize);
        self.revisits = left.unwrap_or(0);
        self.ran_out |= left.is_none();
        left.is_some()
    }
}

/// Which polymorphic terms an attempt instantiates to fit its hint.
#[derive(Clone, Copy)]
pub enum Fitting {
    /// Names, calls and the like, as everywhere.
    Usual,
    /// The whole term too, even if it is a type abstraction or an ascription.
    Whole,
}

/// A typing of a term that may yet be replaced, and so has not reported its problems.
#[derive(Clone)]
pub struct Attempt {
    typed: Typed,
    /// Its type without errors, which is all that others may learn from it.
    known: Type,
    fitting: Fitting,
    hint: Hint,
    problems: Vec<(Span, Problem)>,
    /// Whether another hint could give another result.
    used_inference: bool,
}

impl Attempt {
    pub fn ty(&self) -> Type {
        self.known
    }

    pub fn is_sound(&self) -> bool {
        is_sound(&self.problems)
    }

    /// Whether it has errors, all of which a better hint may resolve.
    pub fn only_guesses(&self) -> bool {
        let mut errors = self.problems.iter().filter(|(_, problem)| problem.is_error());
        !self.is_sound() && errors.all(|(_, problem)| problem.is_guess())
    }

    /// Whether an error, its own or an earlier one, has left part of its type unknown.
    pub fn has_failed(&self) -> bool {
        self.known != self.typed.ty
    }
}

/// Whether a term with these problems is well typed.
pub fn is_sound(problems: &[(Span, Problem)]) -> bool {
    problems.iter().all(|(_, problem)| !problem.is_error() || problem.concerns_running())
}

impl Checker<'_> {
    pub(super) fn may_infer(&self) -> bool {
        !self.file.explicit && !self.inference.is_off
    }

    /// Runs `elaborate` without reporting the problems that it finds.
    pub(super) fn aside<R>(
        &mut self,
        elaborate: impl FnOnce(&mut Self) -> R,
    ) -> (R, Vec<(Span, Problem)>) {
        let reported = self.problems.len();
        (elaborate(self), self.problems.split_off(reported))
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
        let choices = self.inference.choices;
        let (typed, problems) = self.aside(|checker| {
            let typed = checker.synth(term, hint);
            match fitting {
                Fitting::Usual => typed,
                Fitting::Whole => checker.instantiate_to_fit(typed, hint),
            }
        });
        let known = self.tables.types.without_errors(typed.ty);
        let used_inference = self.inference.choices != choices;
        Attempt { typed, known, fitting, hint, problems, used_inference }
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
        let is_stale = attempt.used_inference
            && attempt.hint != Hint::Like(wanted)
            && (types.fill_holes(found, wanted) != found
                || !self.tables.solver().is_subtype(found, wanted))
            && self.inference.may_revisit(term.span);
        if is_stale {
            *attempt = self.attempt_fitting(attempt.fitting, term, Hint::Like(wanted));
        }
        is_stale
    }

    pub(super) fn commit(&mut self, attempt: Attempt) -> Typed {
        self.problems.extend(attempt.problems);
        attempt.typed
    }

    /// Whether `attempt` will not do at the type `expected`, and `term` should be checked instead.
    /// That accepts more where a join was too large, and otherwise finds the part at fault.
    pub(super) fn needs_checking(
        &mut self,
        attempt: &Attempt,
        term: &ast::Term,
        expected: Type,
    ) -> bool {
        !self.tables.solver().is_subtype(attempt.ty(), expected)
            && self.inference.may_revisit(term.span)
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

    /// Checks the term of a `#check`. Its "no" is an answer that inference must not change, so a term
    /// is instantiated only if it cannot be read as it stands, or is a constructor.
    pub(super) fn settle_question(
        &mut self,
        span: Span,
        term: &ast::Term,
        expected: Expected,
    ) -> Term {
        self.inference = Inference::with_allowance(span);
        self.aside(|checker| checker.check(term, expected));
        let is_explicit = !self.inference.was_necessary && !self.inference.fitted_constructor;
        let outer = self.file.explicit;
        self.file.explicit |= is_explicit;
        let term = self.settle(span, |checker| checker.check(term, expected), |_, _| true);
        self.file.explicit = outer;
        term
    }

    /// Elaborates the term of a command, at `span`, to a result without holes or to an error.
    /// `allows_defaults` says whether holes in a first result may be filled arbitrarily.
    pub(super) fn settle<R>(
        &mut self,
        span: Span,
        elaborate: impl Fn(&mut Self) -> R,
        allows_defaults: impl Fn(&Types, &R) -> bool,
    ) -> R {
        let run = |checker: &mut Self, inference| {
            checker.inference = inference;
            checker.aside(&elaborate)
        };
        let (result, mut problems) = run(self, Inference::with_allowance(span));
        let Inference { choices, was_necessary, ran_out, .. } = self.inference;
        let guesses: Vec<_> = problems.extract_if(.., |(_, problem)| problem.is_guess()).collect();
        let only_guesses = !guesses.is_empty() && is_sound(&problems);

        // Inference must not change a program that checks without it.
        let without = (choices > 0 && !was_necessary)
            .then(|| Inference { is_off: true, ..Inference::with_allowance(span) });
        let may_default = only_guesses && allows_defaults(&self.tables.types, &result);
        let with_defaults = [Defaults::WhereSettled, Defaults::Everywhere]
            .into_iter()
            .filter(|_| may_default)
            .map(|defaults| Inference { defaults, ..Inference::with_allowance(span) });
        for inference in without.into_iter().chain(with_defaults) {
            let (result, problems) = run(self, inference);
            if is_sound(&problems) {
                self.problems.extend(problems);
                return result;
            }
        }
        if only_guesses && !self.met_broken_name {
            problems.extend(guesses.into_iter().min_by_key(|(span, _)| span.start));
        }
        if ran_out && !is_sound(&problems) {
            problems = vec![(span, Problem::Limit(Limit::Inference))];
        }
        self.problems.extend(problems);
        result
    }
}
