//! The search for a derivation of a subtyping. It keeps a stack of its own, so that no depth of
//! derivation can overflow the machine's.

use super::{Budget, Goal, OutOfBudget, Premise, Rules, Solver, Step};
use crate::types::{Node, Type};

/// A goal whose premises are being tried.
struct Frame {
    goal: Goal,
    step: Step,
    tried: usize,
    /// If the goal is assumed meanwhile, how many goals were provisional before it.
    assumed_at: Option<usize>,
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
        let provisional = self.memory.recursion.provisional.len();
        self.explore(rules, goal, budget).inspect_err(|_| self.retract(provisional))
    }

    fn explore(&mut self, rules: Rules, goal: Goal, budget: Budget) -> Result<bool, OutOfBudget> {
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
                self.conclude(rules, frame, answer == Some(true));
                stack.pop();
            }
        }
        self.spend(budget).map(|()| answer == Some(true))
    }

    /// What fails under an assumption fails anyway. What holds under one stays provisional until the
    /// outermost assumption is borne out.
    fn conclude(&mut self, rules: Rules, frame: &Frame, holds: bool) {
        let provisional = &mut self.memory.recursion.provisional;
        match (frame.assumed_at, holds) {
            (Some(0), true) => provisional.clear(),
            (Some(position), false) => self.retract(position),
            (None, true) if !provisional.is_empty() => provisional.push((rules, frame.goal)),
            (Some(_) | None, _) => {}
        }
        self.memory.verdicts.insert((rules, frame.goal), holds);
    }

    /// Forgets all but the first `kept` provisional goals.
    fn retract(&mut self, kept: usize) {
        for key in self.memory.recursion.provisional.drain(kept..) {
            self.memory.verdicts.remove(&key);
        }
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
        let goal = self.without_labels(goal);
        if let Some(&known) = self.memory.verdicts.get(&(rules, goal)) {
            return Ok(Some(known));
        }
        if let (Node::Recursive(..), Node::Recursive(..)) =
            (self.types.node(goal.sub), self.types.node(goal.sup))
        {
            if self.equal(rules, goal.sub, goal.sup, budget)? {
                return Ok(Some(true));
            }
            let assumed_at = Some(self.memory.recursion.provisional.len());
            self.memory.recursion.provisional.push((rules, goal));
            self.memory.verdicts.insert((rules, goal), true);
            stack.push(Frame { goal, step: self.labelled_step(goal), tried: 0, assumed_at });
            return Ok(None);
        }
        Ok(match self.step(rules, goal, budget)? {
            Err(_) => Some(false),
            Ok(step) if step.premises.is_empty() => Some(true),
            Ok(step) => {
                stack.push(Frame { goal, step, tried: 0, assumed_at: None });
                None
            }
        })
    }
}
