//! The questions about types that take a search: subtyping, joins, and the bounds on unknowns.
//!
//! [`Solver::step`] is the paper's Table 7, the algorithmic rules for subtyping. It says what one
//! goal reduces to. The search follows it to a verdict, and error messages and derivations follow
//! it again, so they cannot disagree.
//!
//! A search for a derivation may never end when both kinds of quantifier are mixed, so every
//! search has a [`Budget`]. One that runs out gives [`OutOfBudget`] or [`Verdict::Unknown`].

mod constraints;
mod equal;
mod failure;
mod join;
mod quantifiers;
mod recursive;
mod rules;
mod search;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

pub use constraints::{Constraint, Range};
pub(crate) use failure::{Failure, Repair};
pub use quantifiers::Rules;
pub use rules::{Premise, Role, Rule, Step};

use crate::names::Symbol;
use crate::types::{Kind, Quantifier, Type, Types};

pub struct Solver<'a> {
    pub types: &'a mut Types,
    memory: &'a mut Memory,
    /// While this flag is set, every search is out of budget.
    interrupt: Option<&'static AtomicBool>,
}

/// What the solver keeps from one question to the next.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    /// Those by which questions are answered that name no others.
    pub rules: Rules,
    verdicts: FxHashMap<(Rules, Goal), bool>,
    twins: quantifiers::Twins,
    recursion: recursive::Recursion,
    /// The steps of all searches so far.
    steps: u64,
}

/// The question whether `sub <: sup`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub sub: Type,
    pub sup: Type,
}

/// Why no rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Shapes,
    MissingField(Symbol),
    ExtraCase(Symbol),
    Access,
    /// `All^T` on the left against `All^K` on the right, or the dual.
    Decorations(Quantifier),
    UnequalBounds(Type, Type),
    /// Of an operator variable, or of a parameter that is passed to one.
    UnequalArguments(Type, Type),
    Kinds(Kind, Kind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Yes,
    No,
    /// The search ran out of budget.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Yes => "yes",
            Verdict::No => "no",
            Verdict::Unknown => "unknown",
        })
    }
}

/// The total of work at which a question is given up.
#[derive(Clone, Copy, Debug)]
pub struct Budget(u64);

#[derive(Clone, Copy, Debug)]
pub struct OutOfBudget;

impl<'a> Solver<'a> {
    pub(crate) fn new(
        types: &'a mut Types,
        memory: &'a mut Memory,
        interrupt: Option<&'static AtomicBool>,
    ) -> Self {
        Solver { types, memory, interrupt }
    }

    /// Those of the file that is being checked.
    pub(crate) fn rules(&self) -> Rules {
        self.memory.rules
    }

    pub(crate) fn subtype(&mut self, sub: Type, sup: Type) -> Verdict {
        self.decide(self.rules(), Goal { sub, sup }, self.rules().steps())
    }

    /// The verdict of a search of at most `steps`.
    pub fn decide(&mut self, rules: Rules, goal: Goal, steps: u64) -> Verdict {
        match self.search(rules, goal, self.budget(steps)) {
            Ok(true) => Verdict::Yes,
            Ok(false) => Verdict::No,
            Err(OutOfBudget) => Verdict::Unknown,
        }
    }

    /// Whether `sub <: sup` is known to hold. `false` is no proof that it does not.
    pub fn is_subtype(&mut self, sub: Type, sup: Type) -> bool {
        self.subtype(sub, sup) == Verdict::Yes
    }

    /// Whether each type is known to be a subtype of the other.
    pub fn is_equivalent(&mut self, left: Type, right: Type) -> bool {
        self.is_subtype(left, right) && self.is_subtype(right, left)
    }

    /// Whether `ty` is `Unit`, however it is written.
    pub fn is_unit(&mut self, ty: Type) -> bool {
        self.is_equivalent(ty, Type::UNIT)
    }

    /// A budget of `steps`, starting now.
    pub fn budget(&self, steps: u64) -> Budget {
        Budget(self.work() + steps)
    }

    /// One step can substitute in a large type, so what the store builds counts as well.
    pub(crate) fn work(&self) -> u64 {
        self.memory.steps + self.types.work()
    }

    /// Counts one step against `budget`.
    fn spend(&mut self, budget: Budget) -> Result<(), OutOfBudget> {
        self.memory.steps += 1;
        let is_interrupted = self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed));
        if self.work() > budget.0 || self.types.is_exhausted() || is_interrupted {
            Err(OutOfBudget)
        } else {
            Ok(())
        }
    }
}
