//! What the checker answers: why a judgment fails, and on request its whole derivation.

use std::sync::Arc;

use crate::limits::Limit;
use crate::solver::{Goal, Mismatch, Verdict};
use crate::typed::{Assumption, NormalForm, Term};
use crate::types::{Shape, Type, TypeVar};

/// The result of a rule: usually the type in its conclusion.
pub(super) type Judged<T = Type> = Result<T, Refusal>;

/// Why a judgment was not derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// No rule applies.
    Obstacle(Obstacle),
    /// One of the premises is false.
    FalsePremise,
    /// The search for this subtyping ran out of budget.
    Undecided(Goal),
    /// Another limit was met, so that the judgment may yet be true.
    Limit(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Subtyping(Mismatch),
    Shape(Shape),
    /// The type of a body mentions the abstract type of the package that was opened for it.
    Escape,
    MissingCase,
    /// The variable's definition is not one of this system.
    Undefined,
    /// Inference found no type, or a wrong one, for an annotation that it had to supply.
    Untyped,
}

impl From<Obstacle> for Refusal {
    fn from(obstacle: Obstacle) -> Refusal {
        Refusal::Obstacle(obstacle)
    }
}

impl Refusal {
    pub fn verdict(self) -> Verdict {
        match self {
            Refusal::Obstacle(_) | Refusal::FalsePremise => Verdict::No,
            Refusal::Undecided(_) | Refusal::Limit(_) => Verdict::Unknown,
        }
    }

    pub(super) fn of_goal(goal: Goal, verdict: Verdict) -> Option<Refusal> {
        match verdict {
            Verdict::Yes => None,
            Verdict::No => Some(Refusal::FalsePremise),
            Verdict::Unknown => Some(Refusal::Undecided(goal)),
        }
    }

    /// What a rule is refused for if this is the refusal of one of its premises.
    pub(super) fn of_conclusion(self) -> Refusal {
        if let Refusal::Obstacle(_) = self { Refusal::FalsePremise } else { self }
    }
}

/// Which of the paper's two presentations of a system a derivation follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Tables 4 and 5, with transitivity and subsumption.
    Declarative,
    /// Tables 7 and 8, in which each judgment has one rule.
    Algorithmic,
}

#[derive(Clone, Debug)]
pub struct Derivation<'a> {
    /// What its context has beyond that of the conclusion it serves.
    pub assumes: Vec<Assumption>,
    pub statement: Statement<'a>,
    /// `None` where no rule applies, and where the premises are left out.
    pub rule: Option<&'static str>,
    /// Those after one that fails are not tried.
    pub premises: Vec<Derivation<'a>>,
    /// `None` if it holds.
    pub refusal: Option<Refusal>,
    /// Whether premises are left out to keep it short.
    pub is_elided: bool,
    /// How many steps are left out between the conclusion that it serves and itself.
    pub skipped: usize,
    /// The type arguments at which the rule compares two instantiations.
    pub instance: Vec<(TypeVar, Type)>,
    pub strong: StrongStep,
}

/// How a premise of the strong system, which has a context for each side, changes them.
#[derive(Clone, Copy, Debug, Default)]
pub struct StrongStep {
    pub swaps: bool,
    /// What the right one gains, while the left gains [`Derivation::assumes`].
    pub twin: Option<TypeVar>,
}

#[derive(Clone, Debug)]
pub enum Statement<'a> {
    Subtype(Goal),
    /// The type is [`Type::ERROR`] where none was found.
    Typing(&'a Term, Type),
    /// The same, for the minimal type.
    Minimal(&'a Term, Type),
    /// The side condition `Θ*(R) = T`.
    Exposure(Type, Type),
    Equal([Arc<NormalForm>; 2], Type),
}

impl Statement<'_> {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Statement::Subtype(_) | Statement::Exposure(..) => Vec::new(),
            Statement::Typing(term, _) | Statement::Minimal(term, _) => vec![term],
            Statement::Equal([left, right], _) => vec![left.term(), right.term()],
        }
    }

    /// Its types, each with a word for its place.
    pub fn types(&self) -> Vec<(&'static str, Type)> {
        match *self {
            Statement::Subtype(Goal { sub, sup }) | Statement::Exposure(sub, sup) => {
                vec![("subtype", sub), ("supertype", sup)]
            }
            Statement::Typing(_, ty) | Statement::Minimal(_, ty) | Statement::Equal(_, ty) => {
                vec![("type", ty)]
            }
        }
    }
}

impl<'a> Derivation<'a> {
    /// A statement that holds, without a rule.
    pub fn of(statement: Statement<'a>) -> Self {
        let (assumes, rule, premises, refusal, is_elided, skipped, instance, strong) =
            Default::default();
        Derivation {
            assumes,
            statement,
            rule,
            premises,
            refusal,
            is_elided,
            skipped,
            instance,
            strong,
        }
    }

    pub fn by(rule: &'static str, statement: Statement<'a>, premises: Vec<Self>) -> Self {
        Derivation { rule: Some(rule), premises, ..Derivation::of(statement) }
    }

    /// A subtyping with its verdict, and with its premises left out.
    pub fn subtyping(goal: Goal, verdict: Verdict) -> Self {
        let refusal = Refusal::of_goal(goal, verdict);
        Derivation { refusal, is_elided: true, ..Derivation::of(Statement::Subtype(goal)) }
    }

    pub fn verdict(&self) -> Verdict {
        self.refusal.map_or(Verdict::Yes, Refusal::verdict)
    }
}
