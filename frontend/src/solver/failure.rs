//! Why a subtyping fails, and which decorations would make it hold.

use super::{Budget, Goal, Mismatch, Premise, Rule, Rules, Solver, Step, Verdict};
use crate::limits;
use crate::system::QuantifierRule;

/// A repair is only advice, and the search for it may well diverge.
const REPAIR_STEPS: u64 = 100_000;

/// The branch of the search that fails.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// From the whole question inwards: each goal, its rule, and the premise of it that fails.
    pub path: Vec<(Goal, Rule, Premise)>,
    pub innermost: Goal,
    pub mismatch: Mismatch,
}

/// The choice of quantifier rules under which a failed subtyping holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repair {
    AllKernel,
    AllTop,
    /// `All^K` in the subtype and `All^T` in the supertype.
    KernelBelowTop,
    /// Only the undecidable rule of full F<: derives it.
    OnlyFull,
}

impl Solver<'_> {
    /// Follows `goal`, which must not hold, to the comparison to which no rule applies.
    pub(crate) fn failure(&mut self, rules: Rules, goal: Goal) -> Failure {
        let budget = self.budget(2 * limits::SUBTYPING_STEPS);
        let mut failure = Failure { path: Vec::new(), innermost: goal, mismatch: Mismatch::Shapes };
        while let Ok(reduced) = self.step(rules, failure.innermost, budget) {
            let step = match reduced {
                Ok(step) => step,
                Err(mismatch) => return Failure { mismatch, ..failure },
            };
            let Some(premise) = self.premise_to_blame(rules, &step, budget) else { break };
            failure.path.push((failure.innermost, step.rule, premise));
            failure.innermost = premise.goal;
        }
        failure
    }

    /// Where one premise would do, all have failed: blame the first that had the right shape.
    fn premise_to_blame(&mut self, rules: Rules, step: &Step, budget: Budget) -> Option<Premise> {
        step.premises.iter().copied().find(|premise| {
            if step.rule.needs_only_one_premise() {
                !matches!(self.step(rules, premise.goal, budget), Ok(Err(Mismatch::Shapes)))
            } else {
                matches!(self.search(rules, premise.goal, budget), Ok(false))
            }
        })
    }

    /// If `goal` fails in FK-⊤ only because of its decorations, what would make it hold.
    pub(crate) fn repair(&mut self, goal: Goal) -> Option<Repair> {
        let candidates = [
            (QuantifierRule::Fun, Repair::AllKernel),
            (QuantifierRule::Top, Repair::AllTop),
            (QuantifierRule::Loc, Repair::KernelBelowTop),
            (QuantifierRule::Orig, Repair::OnlyFull),
        ];
        candidates.into_iter().find_map(|(rule, repair)| {
            (self.decide(Rules::Always(rule), goal, REPAIR_STEPS) == Verdict::Yes).then_some(repair)
        })
    }
}
