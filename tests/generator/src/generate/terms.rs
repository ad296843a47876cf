//! Terms that fit a goal, and the constructs that can have any type.

use super::{Generator, Value};
use crate::Feature;
use crate::model::{Decoration, Quantifier, Type};
use crate::names::Name;

/// How a term must fit its goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// The checker knows the goal, and checks the term against it.
    Checked,
    /// The minimal type of the term is below the goal.
    Below,
    /// The minimal type of the term is the goal.
    Exact,
}

impl Fit {
    pub fn admits(self, ty: &Type, goal: &Type) -> bool {
        if self == Fit::Exact { ty.equals(goal) } else { ty.is_below(goal) }
    }

    /// The fit for a part to which the checker does not bring the goal.
    pub fn unchecked(self) -> Fit {
        if self == Fit::Checked { Fit::Below } else { self }
    }
}

type Former<'a> = fn(&mut Generator<'a>, &Type, Fit) -> String;

impl<'a> Generator<'a> {
    /// A subterm, with about half of the fuel.
    pub(super) fn term(&mut self, goal: &Type, fit: Fit) -> String {
        let fuel = self.choices.fuel() * self.choices.pick(&[2, 3, 4, 5]) / 7;
        self.sized_term(fuel, goal, fit)
    }

    /// A subterm that is one of many.
    pub(super) fn small_term(&mut self, goal: &Type, fit: Fit) -> String {
        self.sized_term(self.choices.fuel() / 4, goal, fit)
    }

    /// The only subterm that matters, with nearly all of the fuel.
    pub(super) fn main_term(&mut self, goal: &Type, fit: Fit) -> String {
        self.sized_term(self.choices.fuel() * 4 / 5, goal, fit)
    }

    pub(super) fn sized_term(&mut self, fuel: u32, goal: &Type, fit: Fit) -> String {
        self.part(fuel, |this| match this.fault(goal, fit) {
            Some(ill_typed) => ill_typed,
            None if this.choices.fuel() == 0 => this.leaf(goal, fit),
            None => this.compound(goal, fit),
        })
    }

    fn compound(&mut self, goal: &Type, fit: Fit) -> String {
        let extended = usize::from(!self.settings.core_only);
        let has_room = usize::from(self.choices.fuel() > 3);
        let family = usize::from(self.settings.family);
        let formers: [(usize, Former<'a>); 14] = [
            (110, Self::introduction),
            (70, Self::use_of_variable),
            (25, Self::use_of_new_value),
            (15, Self::redex),
            (20, Self::subsumption),
            (25 * extended, Self::conditional),
            (20 * extended, Self::sequence),
            (10 * extended, Self::local_detour),
            (150 * usize::from(!self.library.functions.is_empty()), Self::use_of_library),
            (25 * extended * has_room, Self::local_recursion),
            (3 * extended * has_room, |this, goal, _| this.failure(goal)),
            (30 * family, Self::attempt),
            (60 * usize::from(self.is_guarded), Self::possible_failure),
            (70 * usize::from(self.settings.sugar), Self::sugary_term),
        ];
        self.choices.weighted(&formers)(self, goal, fit)
    }

    /// A variable, or else the least that builds a value.
    pub(super) fn leaf(&mut self, goal: &Type, fit: Fit) -> String {
        let wants_variable = matches!(goal.unfolded(), Type::Var(_)) || self.choices.percent(80);
        let variable = if wants_variable { self.variable(goal, fit) } else { None };
        variable.unwrap_or_else(|| self.introduction(goal, fit))
    }

    pub(super) fn variable(&mut self, goal: &Type, fit: Fit) -> Option<String> {
        let fitting = self.values.iter().rev().filter(|each| fit.admits(&each.1.ty, goal));
        let found = self.choices.pick_stably(fitting.take(4), |each| each.0);
        found.map(|each| each.1.text.clone())
    }

    /// A term with exactly the type `goal`, whatever that is.
    pub(super) fn ascription(&mut self, goal: &Type) -> String {
        let inner = self.sized_term(self.choices.fuel(), goal, Fit::Checked);
        if self.settings.core_only {
            let name = Name::fresh('x');
            return format!("((lambda {name}:{goal}. {name}) {inner})");
        }
        format!("({inner} as {goal})")
    }

    fn subsumption(&mut self, goal: &Type, fit: Fit) -> String {
        if fit == Fit::Exact {
            return self.ascription(goal);
        }
        let lower = self.subtype(goal);
        self.note_if(!lower.equals(goal), Feature::Subsumption);
        self.main_term(&lower, Fit::Exact)
    }

    /// A term of any type, for where no value can be built or a run-time error is wanted.
    pub(super) fn failure(&mut self, goal: &Type) -> String {
        if self.settings.core_only {
            return format!("(anything [{goal}])");
        }
        self.note(Feature::Failure);
        format!("(fail [{goal}] \"failure {}\")", self.choices.below(100))
    }

    pub(super) fn new_value(&mut self) -> Value {
        let ty = self.some_type();
        self.value_of(ty)
    }

    /// A term of the type `ty`, or of the better type that an abstraction has.
    pub(super) fn value_of(&mut self, ty: Type) -> Value {
        let ty = match ty {
            Type::Quantified(Quantifier::All, _, var, body) if self.choices.percent(50) => {
                let (var, body) = self.scoped(|this| {
                    let (own, body) = this.bind_type(&var, &body);
                    (own, this.value_of(body))
                });
                let text = format!("(lambda {var}. {})", body.text);
                return Value {
                    text,
                    ty: Type::Quantified(Quantifier::All, Decoration::Kernel, var, body.ty.into()),
                };
            }
            other => other,
        };
        Value { text: self.term(&ty, Fit::Exact), ty }
    }

    fn use_of_new_value(&mut self, goal: &Type, fit: Fit) -> String {
        let value = self.new_value();
        self.use_of(value, goal, fit)
    }

    fn redex(&mut self, goal: &Type, fit: Fit) -> String {
        let ty = self.some_type();
        let is_determined = self.is_inferred_as_it_is(&ty);
        let is_inferred = self.omits(is_determined);
        self.note_if(is_inferred, Feature::InferredParameter);
        let argument = self.term(&ty, if is_inferred { Fit::Exact } else { Fit::Checked });
        self.applied_lambda(&ty, &argument, is_inferred, goal, fit)
    }

    /// A lambda whose parameter has the type `ty`, applied to `argument`.
    pub(super) fn applied_lambda(
        &mut self,
        ty: &Type,
        argument: &str,
        is_inferred: bool,
        goal: &Type,
        fit: Fit,
    ) -> String {
        let (name, body) = self.scoped(|this| {
            this.is_inferring |= is_inferred;
            (this.bind(ty), this.main_term(goal, fit.unchecked()))
        });
        let annotation = if is_inferred { String::new() } else { format!(":{ty}") };
        format!("((lambda {name}{annotation}. {body}) {argument})")
    }

    /// Inference widens `All^K`, and instantiates what is polymorphic where it sees a use for that.
    /// It makes up no `Bot`, and an operator is seldom determined.
    pub(super) fn is_inferred_as_it_is(&self, ty: &Type) -> bool {
        !ty.any(&|part| {
            part.is_operator() || matches!(part, Type::Bot | Type::Quantified(Quantifier::All, ..))
        })
    }

    fn conditional(&mut self, goal: &Type, fit: Fit) -> String {
        let condition = self.sized_term(self.choices.fuel() / 3 + 1, &Type::BOOL, Fit::Checked);
        let mut branches = [0, 1].map(|index| self.branch(index, goal, fit));
        if self.choices.percent(50) {
            branches.reverse();
        }
        format!("(if {condition} then {} else {})", branches[0], branches[1])
    }

    /// A branch of a choice. A join need not be the least upper bound, so unless it is sure to be,
    /// the first branch has the goal as its type and the join only has to keep that.
    pub(super) fn branch(&mut self, index: usize, goal: &Type, fit: Fit) -> String {
        if fit == Fit::Checked {
            return self.term(goal, fit);
        } else if index == 0 && (fit == Fit::Exact || !has_least_joins(goal)) {
            return self.term(goal, Fit::Exact);
        }
        self.note_if(index == 0, Feature::Join);
        self.part(self.choices.fuel() / 2, |this| this.subsumption(goal, Fit::Below))
    }

    fn sequence(&mut self, goal: &Type, fit: Fit) -> String {
        format!("({}; {})", self.effect(), self.main_term(goal, fit))
    }
}

fn has_least_joins(ty: &Type) -> bool {
    !ty.any(&|part| match part {
        Type::Var(var) => !has_least_joins(&var.bound),
        other => matches!(
            other,
            Type::Quantified(..) | Type::Cell(..) | Type::Rec(..) | Type::Applied(..)
        ),
    })
}
