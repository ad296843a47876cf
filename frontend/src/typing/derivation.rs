//! What the checker answers: why a judgment fails, and on request its whole derivation.

use crate::limits::Limit;
use crate::solver::{Goal, Mismatch, Verdict};
use crate::typed::{Assumption, Term};
use crate::types::{Shape, Type};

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
}

#[derive(Clone, Copy, Debug)]
pub enum Statement<'a> {
    Subtype(Goal),
    /// The type is [`Type::ERROR`] where none was found.
    Typing(&'a Term, Type),
}

impl Derivation<'_> {
    /// A subtyping with its verdict, and with its premises left out.
    pub fn subtyping(goal: Goal, verdict: Verdict) -> Self {
        let (statement, refusal) = (Statement::Subtype(goal), Refusal::of_goal(goal, verdict));
        let (assumes, premises) = (Vec::new(), Vec::new());
        Derivation { assumes, statement, rule: None, premises, refusal, is_elided: true }
    }

    pub fn verdict(&self) -> Verdict {
        self.refusal.map_or(Verdict::Yes, Refusal::verdict)
    }

    /// The type in its conclusion.
    pub(crate) fn ty(&self) -> Type {
        match self.statement {
            Statement::Subtype(Goal { sup: ty, .. }) | Statement::Typing(_, ty) => ty,
        }
    }
}
