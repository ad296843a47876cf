//! The search for a derivation of a subtyping. It keeps a stack of its own, so that no depth of
//! derivation can overflow the machine's.

use super::{Budget, Goal, OutOfBudget, Premise, Rules, Solver, Step};
use crate::types::Type;

/// A goal whose premises are being tried.
struct Frame {
    goal: Goal,
    step: Step,
    tried: usize,
}

impl Solver<'_> {
    /// Searches depth first for a derivation of `goal`.
    pub(super) fn search(
        &mut self,
        rules: Rules,
        goal: Goal,
        budget: Budget,
    ) -> Result<bool, OutOfBudget> {
        if goal.sub == goal.sup && goal.sub != Type::TOO_LARGE {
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
                self.memory.verdicts.insert((rules, frame.goal), answer == Some(true));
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
        let goal = Goal { sub: self.types.unfold(goal.sub), sup: self.types.unfold(goal.sup) };
        if let Some(&known) = self.memory.verdicts.get(&(rules, goal)) {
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
