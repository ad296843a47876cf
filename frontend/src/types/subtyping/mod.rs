//! Algorithmic subtyping.
//!
//! [`Types::step`] is the paper's table of rules: it says what a goal reduces to. The search here
//! follows it to a verdict, and explanations follow it again with the verdicts known, so the two
//! cannot disagree.

mod equal;
mod failure;
mod rules;

use std::fmt;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

pub use failure::{Failure, Repair};
pub(super) use rules::Twins;
pub use rules::{Mismatch, Premise, QuantifierRule, Role, Rule, Step};

use super::{Type, Types};
use crate::limits;

/// The question whether `sub <: sup`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub sub: Type,
    pub sup: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Yes,
    No,
    /// The search ran out of steps.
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

/// How quantifiers are compared. All but the first ignore decorations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rules {
    /// FK-⊤: the decorations choose the rule.
    Unified,
    Always(QuantifierRule),
}

/// The reading of the work counter at which a question is given up.
#[derive(Clone, Copy, Debug)]
pub struct Budget(u64);

#[derive(Clone, Copy, Debug)]
pub struct OutOfBudget;

pub(super) type Memo = FxHashMap<(Rules, Goal), bool>;

/// A goal whose premises are being tried.
struct Frame {
    goal: Goal,
    step: Step,
    tried: usize,
}

impl Types {
    /// Whether `sub <: sup` in FK-⊤.
    pub fn subtype(&mut self, sub: Type, sup: Type) -> Verdict {
        self.decide(Rules::Unified, Goal { sub, sup }, limits::SUBTYPING_STEPS)
    }

    /// The verdict of a search of at most `steps`.
    pub fn decide(&mut self, rules: Rules, goal: Goal, steps: u64) -> Verdict {
        match self.search(rules, goal, self.budget(steps)) {
            Ok(true) => Verdict::Yes,
            Ok(false) => Verdict::No,
            Err(OutOfBudget) => Verdict::Unknown,
        }
    }

    pub fn is_subtype(&mut self, sub: Type, sup: Type) -> bool {
        self.subtype(sub, sup) == Verdict::Yes
    }

    pub fn is_equivalent(&mut self, left: Type, right: Type) -> bool {
        self.is_subtype(left, right) && self.is_subtype(right, left)
    }

    /// Whether `ty` is `Unit`, however it is written.
    pub fn is_unit(&mut self, ty: Type) -> bool {
        self.is_equivalent(ty, Type::UNIT)
    }

    /// A budget of `steps`, starting now.
    pub fn budget(&self, steps: u64) -> Budget {
        Budget(self.work + steps)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Counts one step against `budget`.
    pub fn spend(&mut self, budget: Budget) -> Result<(), OutOfBudget> {
        self.work += 1;
        if self.work > budget.0 || self.allowance.is_exceeded() || self.is_interrupted() {
            Err(OutOfBudget)
        } else {
            Ok(())
        }
    }

    /// Searches depth first for a derivation of `goal`.
    pub fn search(
        &mut self,
        rules: Rules,
        goal: Goal,
        budget: Budget,
    ) -> Result<bool, OutOfBudget> {
        if goal.sub == goal.sup {
            return self.spend(budget).map(|()| true);
        }
        let mut stack = Vec::new();
        let mut answer = self.enter(rules, goal, budget, &mut stack)?;
        while let Some(frame) = stack.last_mut() {
            // One success settles a choice of premises, and one failure settles a list of them.
            let settling = frame.step.rule.needs_only_one_premise();
            let next = frame.step.premises.get(frame.tried).filter(|_| answer != Some(settling));
            if let Some(&Premise { goal, .. }) = next {
                frame.tried += 1;
                answer = self.enter(rules, goal, budget, &mut stack)?;
            } else {
                self.verdicts.insert((rules, frame.goal), answer == Some(true));
                stack.pop();
            }
        }
        self.spend(budget).map(|()| answer == Some(true))
    }

    /// Answers `goal` at once, or pushes a frame for its premises.
    fn enter(
        &mut self,
        rules: Rules,
        goal: Goal,
        budget: Budget,
        stack: &mut Vec<Frame>,
    ) -> Result<Option<bool>, OutOfBudget> {
        self.spend(budget)?;
        let goal = Goal { sub: self.unfold(goal.sub), sup: self.unfold(goal.sup) };
        if let Some(&known) = self.verdicts.get(&(rules, goal)) {
            return Ok(Some(known));
        }
        Ok(match self.step(rules, goal, budget)? {
            Err(_) => Some(false),
            Ok(step) if step.premises.is_empty() => Some(true),
            Ok(step) => {
                stack.push(Frame { goal, step, tried: 0 });
                None
            }
        })
    }
}
