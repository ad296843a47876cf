//! The passes over a whole command.
//!
//! The first pass infers what it can, and leaves holes where nothing determines a type. If it has
//! inferred something that may not have been needed, the next pass infers nothing, and wins if it
//! succeeds. If holes remain, further passes fill them with defaults.
//!
//! Some steps are *ventures*: they help most programs and harm a few. One is to instantiate a
//! polymorphic operand where the other operands call for that. A command with a venture is tried once
//! more without any, and that wins unless it is refused or the ventures give a smaller type.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Inference;
use super::allowance::Allowance;
use super::hints::{Expected, Hint, Typed};
use crate::check::findings::is_well_typed;
use crate::check::scope::Binding;
use crate::errors::{Missing, Problem};
use crate::limits::Limit;
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Opening, Term};
use crate::types::{Type, Types};

/// The state of one pass.
#[derive(Default)]
pub struct Pass {
    infers_nothing: bool,
    pub defaults: Defaults,
    /// Whether an enclosing lambda has a hole in a parameter's type, and so will be typed again.
    pub is_under_hole: bool,
    /// How many annotations have been inferred.
    pub choices: usize,
    /// Whether the command certainly lacks an annotation.
    needs_inference: bool,
    /// Whether a value was completed to fit: a constructor instantiated, as in `Nil : List Nat`, or
    /// something folded or unfolded, or a package given its type.
    pub has_completed: bool,
    pub allowance: Allowance,
    /// The nodes of the η-expansions that have been built for `fix`.
    pub expanded: usize,
    /// How many calls have been found to take rounds without end.
    pub endless: usize,
    /// How many refused terms have been tried in another way, and refused again. The terms around
    /// one are spared that, since the fault is not theirs, and each level would double the work.
    pub vain_retries: usize,
    /// Likewise how many operands of a meet have gained nothing from the hint of all its conjuncts.
    pub vain_meets: usize,
    /// The calls that took more than one round, by the span of their first operand.
    ///
    /// Each round of a call solves the calls inside its arguments again. If those always started
    /// from nothing, the rounds of nested calls would multiply. What is kept here is only a hint.
    pub history: FxHashMap<Span, Solved>,
    /// Likewise the polymorphic operands that were typed a second time, by their own spans.
    pub instances: FxHashMap<Span, Instantiated>,
    /// The uses of `arrayLength` that have been given an `ArraySink`, which try that view first.
    pub sink_lengths: FxHashSet<Span>,
    /// The bodies of recursive definitions that had to be checked against their declared types.
    pub checked_bodies: FxHashSet<Span>,
    /// How often an operator has been read off this argument and those after it, and the last one.
    pub operators: FxHashMap<(Span, Symbol), (u32, Option<Type>)>,
    pub avoids_ventures: bool,
    has_ventured: bool,
}

/// What came of the attempts to instantiate a polymorphic operand.
#[derive(Clone, Copy, Default)]
pub struct Instantiated {
    pub times: u32,
    /// The type that it was last instantiated to fit, unless that was no use.
    pub wanted: Option<Type>,
}

/// Where a type argument that nothing determines may be taken to be its bound.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Defaults {
    #[default]
    Nowhere,
    /// In applications that will not be given a better hint.
    WhereSettled,
    Everywhere,
}

/// The type arguments that a call had when it was last solved.
#[derive(Clone, Default)]
pub struct Solved {
    pub times: u32,
    pub solution: Vec<Type>,
    /// The solution with defaults in its holes.
    pub completed: Vec<Type>,
}

impl Pass {
    /// A pass over `command` that comes after this one.
    fn next(&self, command: Span) -> Pass {
        Pass { allowance: self.allowance.renewed(command), ..Pass::default() }
    }

    /// Counts an annotation that was inferred, though the term might do without.
    pub fn note_choice(&mut self) {
        self.choices += 1;
    }

    /// Counts an annotation without which the term cannot be typed, unless an earlier choice has
    /// made it so.
    pub fn note_necessary(&mut self) {
        self.needs_inference |= self.choices == 0;
        self.note_choice();
    }

    /// Keeps the choices made since there were `earlier` of them, even if the command checks without.
    pub fn insist_on_choices_since(&mut self, earlier: usize) {
        self.needs_inference |= self.choices > earlier;
    }

    pub fn note_fold(&mut self) {
        self.note_necessary();
        self.has_completed = true;
    }

    /// Whether a venture may be taken. If so, it counts as taken.
    pub fn may_venture(&mut self) -> bool {
        self.has_ventured = true;
        !self.avoids_ventures
    }
}

impl Inference<'_> {
    pub(super) fn may_infer(&self) -> bool {
        !self.file.explicit && !self.pass.infers_nothing
    }

    /// Elaborates a term that is only evaluated. Nothing depends on its type, so any default will do.
    pub fn expression(&mut self, term: &ast::Term) -> Typed {
        self.settle(term.span, |this| this.synth(term, Hint::None), |typed| typed.ty, |_, _| true)
    }

    /// Elaborates what a name is defined as. Later commands will depend on its type, so no part of
    /// that type is chosen arbitrarily.
    pub fn defined_value(&mut self, value: &ast::Term, expected: Option<Expected>) -> Typed {
        let elaborate = |this: &mut Self| match expected {
            Some(expected) => Typed { term: this.check(value, expected), ty: expected.ty },
            None => this.synth(value, Hint::None),
        };
        self.settle(
            value.span,
            elaborate,
            |typed| typed.ty,
            |types, ty| !types.summary(ty).has_hole,
        )
    }

    /// Elaborates the command `{X, x} = package`. Later commands will depend on all of its type.
    pub fn top_level_opening(
        &mut self,
        span: Span,
        syntax: &ast::Opening,
    ) -> (Opening, [Binding; 2]) {
        self.settle(span, |this| this.opening(syntax), |it| it.0.package_type, |_, _| false)
    }

    /// Checks the term of a `#check`. Its "no" is an answer that inference must not change, so a term
    /// is instantiated only if it cannot be read as it stands, or is a constructor.
    pub(super) fn checked_in_question(
        &mut self,
        span: Span,
        term: &ast::Term,
        expected: Expected,
    ) -> Term {
        let [as_written, _] = [true, false].map(|infers_nothing| {
            self.pass = Pass { infers_nothing, ..self.pass.next(span) };
            self.tentatively(|this| this.check(term, expected)).1
        });
        let is_omission = |(_, problem): &(Span, Problem)| {
            matches!(
                problem,
                Problem::ExplicitParameter(_)
                    | Problem::ExplicitTypeArgument(_)
                    | Problem::Undetermined(Missing::Recursive(_))
            )
        };
        let is_explicit = !as_written.iter().any(is_omission) && !self.pass.has_completed;
        let outer = self.file.explicit;
        self.file.explicit |= is_explicit;
        let check = |this: &mut Self| this.check(term, expected);
        let (mut checked, mut problems) =
            self.tentatively(|this| this.settle(span, check, |_| expected.ty, |_, _| true));
        // An abstract type may have escaped only for want of a type argument, where any would do.
        if problems.iter().any(|(_, problem)| matches!(problem, Problem::Escape { .. })) {
            self.pass = Pass { defaults: Defaults::Everywhere, ..self.pass.next(span) };
            let defaulted = self.tentatively(check);
            if is_well_typed(&defaulted.1) {
                (checked, problems) = defaulted;
            }
        }
        self.findings.problems.extend(problems);
        self.file.explicit = outer;
        checked
    }

    /// Elaborates the term of a command, at `span`, to a result without holes or to an error.
    /// `allows_defaults` says whether holes in the type of a first result may be filled arbitrarily.
    fn settle<R>(
        &mut self,
        span: Span,
        elaborate: impl Fn(&mut Self) -> R,
        type_of: impl Fn(&R) -> Type,
        allows_defaults: impl Fn(&Types, Type) -> bool,
    ) -> R {
        let allows_defaults = |types: &Types, result: &R| allows_defaults(types, type_of(result));
        let mut has_ventured = false;
        let mut outcome = self.passes(span, allows_defaults, |this| {
            let result = elaborate(this);
            has_ventured |= this.pass.has_ventured;
            result
        });
        if has_ventured {
            let kept = self.passes(span, allows_defaults, |this| {
                this.pass.avoids_ventures = true;
                elaborate(this)
            });
            let (instance, general) = (type_of(&outcome.0), type_of(&kept.0));
            let solver = &mut self.tables.solver();
            let is_better = is_well_typed(&outcome.1)
                && solver.is_subtype(instance, general)
                && !solver.is_subtype(general, instance);
            outcome = if is_well_typed(&kept.1) && !is_better { kept } else { outcome };
        }
        self.findings.problems.extend(outcome.1);
        outcome.0
    }

    fn passes<R>(
        &mut self,
        span: Span,
        allows_defaults: impl Fn(&Types, &R) -> bool,
        mut elaborate: impl FnMut(&mut Self) -> R,
    ) -> (R, Vec<(Span, Problem)>) {
        let mut run = |this: &mut Self, (infers_nothing, defaults)| {
            this.pass = Pass { infers_nothing, defaults, ..this.pass.next(span) };
            this.tentatively(&mut elaborate)
        };
        let (result, mut problems) = run(self, (false, Defaults::Nowhere));
        let Pass { choices, needs_inference, allowance: Allowance { ran_out, .. }, .. } = self.pass;
        let guesses: Vec<_> = problems.extract_if(.., |(_, problem)| problem.is_guess()).collect();
        let only_guesses = !guesses.is_empty() && is_well_typed(&problems);

        // Inference must not change a program that checks without it.
        let without_inference =
            (choices > 0 && !needs_inference).then_some((true, Defaults::Nowhere));
        let may_default = only_guesses && allows_defaults(&self.tables.types, &result);
        let with_defaults = [Defaults::WhereSettled, Defaults::Everywhere]
            .into_iter()
            .filter(|_| may_default)
            .map(|defaults| (false, defaults));
        for pass in without_inference.into_iter().chain(with_defaults) {
            let (result, problems) = run(self, pass);
            if is_well_typed(&problems) {
                return (result, problems);
            }
        }
        if only_guesses && !self.findings.uses_broken_name {
            problems.extend(guesses.into_iter().min_by_key(|(span, _)| span.start));
        }
        if ran_out && !is_well_typed(&problems) {
            problems = vec![(span, Problem::Limit(Limit::Inference))];
        }
        (result, problems)
    }
}
