//! Why a subtyping fails, and which decorations would make it hold.

use rustc_hash::FxHashMap;

use super::{Budget, Goal, Mismatch, Premise, Rule, Rules, Solver, Step, Verdict};
use crate::limits;
use crate::stack::deep;
use crate::system::QuantifierRule;
use crate::types::{Decoration, Node, Part, Quantified, Quantifier, Type, Types, Variance};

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

    /// If `goal` fails in FK-⊤ only because of its quantifiers, what would make it hold. Each choice of
    /// decorations is tried on the types themselves.
    pub(crate) fn repair(&mut self, goal: Goal) -> Option<Repair> {
        let holds = |solver: &mut Self, rules, goal| {
            solver.decide(rules, goal, REPAIR_STEPS) == Verdict::Yes
        };
        let by_decorations = [Repair::AllKernel, Repair::AllTop, Repair::KernelBelowTop]
            .into_iter()
            .find(|&repair| {
                let mut done = FxHashMap::default();
                let sides = [(goal.sub, Variance::Covariant), (goal.sup, Variance::Contravariant)];
                let [sub, sup] = sides.map(|side| redecorated(self.types, side, repair, &mut done));
                sub.zip(sup)
                    .is_some_and(|(sub, sup)| holds(self, Rules::Unified, Goal { sub, sup }))
            });
        let [is_full, is_other] = [
            &[QuantifierRule::Orig][..],
            &[QuantifierRule::Fun, QuantifierRule::Top, QuantifierRule::Loc],
        ]
        .map(|rules| {
            by_decorations.is_none()
                && rules.iter().any(|&rule| holds(self, Rules::Always(rule), goal))
        });
        by_decorations.or((is_full && !is_other).then_some(Repair::OnlyFull))
    }
}

/// A type with the decorations of `repair`, unless it is then ill formed. A covariant one is on the
/// smaller side of its comparison.
fn redecorated(
    types: &mut Types,
    (ty, side): (Type, Variance),
    repair: Repair,
    done: &mut FxHashMap<(Type, Variance), Option<Type>>,
) -> Option<Type> {
    if let Some(&known) = done.get(&(ty, side)) {
        return known;
    }
    let mut open = types.unfold(ty);
    if let Node::Quantified(own) = *types.node(open) {
        let is_smaller = (side == Variance::Covariant) == (own.quantifier == Quantifier::All);
        let is_kernel =
            repair == Repair::AllKernel || (repair == Repair::KernelBelowTop && is_smaller);
        let decoration = if is_kernel { Decoration::Kernel } else { Decoration::Top };
        open = types.intern(Node::Quantified(Quantified { decoration, ..own }));
    }
    let mut parts_by_rule = types.parts(open);
    if let Node::Quantified(own) = *types.node(open) {
        // Whatever its own decoration, a bound is compared as the rule for the pair says.
        parts_by_rule[0].variance =
            Quantified { decoration: Decoration::Top, ..own }.variance_in_bound();
    }
    let part =
        |part: Part| deep(|| redecorated(types, (part.ty, side.then(part.variance)), repair, done));
    let parts: Option<Vec<Type>> = parts_by_rule.into_iter().map(part).collect();
    let whole =
        parts.map(|parts| types.with_parts(open, &parts)).filter(|&it| !types.lacks_polarity(it));
    *done.entry((ty, side)).or_insert(whole)
}
