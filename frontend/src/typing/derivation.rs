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
    /// No rule applies to the term itself.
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
        Outcome::from(self).verdict()
    }

    /// The refusal of a conclusion, of which this is the refusal of a premise.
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
    pub outcome: Outcome,
    /// Whether premises are left out to keep it short.
    pub is_elided: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Statement<'a> {
    Subtype(Goal),
    /// The type is [`Type::ERROR`] where none was found.
    Typing(&'a Term, Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    /// With the reason, unless that is a failed premise.
    Fails(Option<Obstacle>),
    Unknown,
}

impl Outcome {
    pub fn verdict(self) -> Verdict {
        match self {
            Outcome::Holds => Verdict::Yes,
            Outcome::Fails(_) => Verdict::No,
            Outcome::Unknown => Verdict::Unknown,
        }
    }
}

impl From<Refusal> for Outcome {
    fn from(refusal: Refusal) -> Outcome {
        match refusal {
            Refusal::Obstacle(obstacle) => Outcome::Fails(Some(obstacle)),
            Refusal::FalsePremise => Outcome::Fails(None),
            Refusal::Undecided(_) | Refusal::Limit(_) => Outcome::Unknown,
        }
    }
}

impl Derivation<'_> {
    /// A subtyping with its verdict, and with its premises left out.
    pub fn subtyping(goal: Goal, verdict: Verdict) -> Self {
        let outcome = match verdict {
            Verdict::Yes => Outcome::Holds,
            Verdict::No => Outcome::Fails(None),
            Verdict::Unknown => Outcome::Unknown,
        };
        let (assumes, statement, premises) = (Vec::new(), Statement::Subtype(goal), Vec::new());
        Derivation { assumes, statement, rule: None, premises, outcome, is_elided: true }
    }

    pub fn verdict(&self) -> Verdict {
        self.outcome.verdict()
    }

    /// The type in its conclusion.
    pub fn ty(&self) -> Type {
        match self.statement {
            Statement::Subtype(Goal { sup: ty, .. }) | Statement::Typing(_, ty) => ty,
        }
    }
}
