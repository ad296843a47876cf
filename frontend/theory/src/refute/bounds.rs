//! What the premises of a derivation demand of the unknowns.
//!
//! A type below an unknown is below every type above it, so a contradiction shows in a goal that has no
//! unknown. Whatever cannot be taken apart is assumed to hold.

use fsub_frontend::solver::{Goal, Range, Rules, Solver, Verdict};
use fsub_frontend::types::{Node, Shape, Type, TypeVar, Variance};
use fsub_frontend::typing::Unknowns;
use rustc_hash::{FxHashMap, FxHashSet};

use super::relax::Guesses;

const MAX_GOALS: usize = 200_000;

pub struct Bounds<'g> {
    rules: Rules,
    guesses: &'g Guesses,
    ranges: FxHashMap<TypeVar, Range>,
    seen: FxHashSet<Goal>,
    /// Which of the types below an unknown stands for it where its shape is needed. What fails with
    /// any of them fails with the unknown.
    choice: usize,
    /// The most that there were to choose from.
    pub choices: usize,
    /// Whether the checker has been told something that may be false, so that a refusal shows nothing.
    pub has_given_up: bool,
}

impl<'g> Bounds<'g> {
    pub fn new(rules: Rules, guesses: &'g Guesses, choice: usize) -> Self {
        let (ranges, seen) = Default::default();
        Bounds { rules, guesses, ranges, seen, choice, choices: 0, has_given_up: false }
    }

    fn as_unknown(&self, solver: &Solver, ty: Type) -> Option<TypeVar> {
        let Node::Var(var) = *solver.types.node(ty) else { return None };
        self.guesses.vars.binary_search(&var).ok().map(|_| var)
    }

    fn has_unknown(&self, solver: &Solver, ty: Type) -> bool {
        solver.types.summary(ty).youngest >= self.guesses.vars.first().copied()
    }

    /// The goals that must hold if `goal` does, or `None` if it cannot.
    fn consequences(
        &mut self,
        solver: &mut Solver,
        goal @ Goal { sub, sup }: Goal,
    ) -> Option<Vec<Goal>> {
        let (below, above, mut goals) =
            (self.as_unknown(solver, sub), self.as_unknown(solver, sup), Vec::new());
        if let Some(range) = below.map(|var| self.ranges.entry(var).or_default()) {
            range.upper.push(sup);
            goals.extend(range.lower.iter().map(|&sub| Goal { sub, sup }));
        }
        if let Some(range) = above.map(|var| self.ranges.entry(var).or_default()) {
            range.lower.push(sub);
            goals.extend(range.upper.iter().map(|&sup| Goal { sub, sup }));
        }
        let [is_polymorphic, stays_so] =
            [sub, sup].map(|ty| solver.types.node(ty).as_universal().is_some());
        // Inference might have instantiated the term.
        // Or it might have folded it.
        let may_fold = [sub, sup].iter().any(|&ty| solver.types.summary(ty).has_recursive);
        if below.or(above).is_some() || (is_polymorphic && !stays_so) || may_fold {
            return Some(goals);
        }
        let has_fixed_part =
            solver.types.parts(sub).iter().any(|it| it.variance == Variance::Fixed);
        if !has_fixed_part
            && !matches!(
                solver.types.node(sub),
                Node::Quantified(_) | Node::Meet(..) | Node::Operator(_)
            )
        {
            return match solver.step(self.rules, goal, solver.budget(self.rules.steps())) {
                Ok(step) => Some(step.ok()?.premises.iter().map(|premise| premise.goal).collect()),
                Err(_) => Some(goals),
            };
        }
        let is_open = self.has_unknown(solver, sub) || self.has_unknown(solver, sup);
        (is_open || solver.decide(self.rules, goal, self.rules.steps()) != Verdict::No)
            .then_some(goals)
    }
}

impl Unknowns for Bounds<'_> {
    fn require(&mut self, solver: &mut Solver, goal: Goal) -> Verdict {
        let mut pending = vec![goal];
        while let Some(Goal { sub, sup }) = pending.pop() {
            let goal = Goal { sub: solver.types.unfold(sub), sup: solver.types.unfold(sup) };
            if self.seen.len() > MAX_GOALS {
                return Verdict::Unknown;
            } else if goal.sub != goal.sup && self.seen.insert(goal) {
                let Some(goals) = self.consequences(solver, goal) else { return Verdict::No };
                pending.extend(goals);
            }
        }
        Verdict::Yes
    }

    fn lower_bound(&mut self, solver: &mut Solver, ty: Type, wanted: Shape) -> Type {
        let mut ty = solver.types.unfold(ty);
        if let Some(var) = self.as_unknown(solver, ty) {
            let mut lower =
                self.ranges.get(&var).map(|range| range.lower.clone()).unwrap_or_default();
            lower.retain(|ty| self.as_unknown(solver, *ty).is_none());
            self.choices = self.choices.max(lower.len());
            self.has_given_up |= lower.is_empty();
            ty = lower.get(self.choice % lower.len().max(1)).copied().unwrap_or(ty);
        }
        let shapes = solver.types.shapes(ty);
        let is_polymorphic = shapes.iter().any(|shape| shape.as_universal().is_some());
        // Instantiating would have to substitute in an unknown that depends on the variable.
        let is_dependent = self.guesses.has_dependent && self.has_unknown(solver, ty);
        self.has_given_up |= shapes.len() > 1
            || (is_polymorphic && (!matches!(wanted, Shape::Polymorphic(_)) || is_dependent));
        // Inference might have unfolded the term.
        self.has_given_up |= shapes.iter().any(|shape| matches!(shape, Node::Recursive(..)));
        ty
    }
}
