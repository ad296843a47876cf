//! The record of a comparison, and the proof that is made of it.

use std::sync::Arc;

use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Assumption, NormalForm, Term};
use fsub_frontend::types::{Type, TypeVar};
use fsub_frontend::typing::{Derivation, Statement};

use super::same_term::same_term;
use super::{Compared, Comparison};
use crate::normalize::{Equation, Evaluator, Events, Thunk};

/// Many steps are recorded for each that is shown, since a proof is shortened where its sides are the same.
const RECORDED_PER_STEP: usize = 100;
/// The steps of evaluation for showing one side of one step.
const SKETCH_STEPS: u64 = 20_000;

/// An equation that is to be derived.
#[derive(Clone, Copy)]
pub struct Goal {
    pub sides: [Thunk; 2],
    pub ty: Type,
    /// Its position in the log, if there was room.
    step: Option<usize>,
}

pub struct Log {
    steps: Vec<Step>,
    room: usize,
}

#[derive(Clone)]
struct Step {
    goal: Goal,
    is_in_stuck_test: bool,
    rule: &'static str,
    assumes: Vec<Assumption>,
    instance: Vec<(TypeVar, Type)>,
    /// `None` for one that was not recorded.
    premises: Vec<Option<usize>>,
}

impl Log {
    pub fn new(size: usize) -> Log {
        Log { steps: Vec::new(), room: size.saturating_mul(RECORDED_PER_STEP) }
    }

    fn step(&mut self, goal: Goal) -> Option<&mut Step> {
        self.steps.get_mut(goal.step?)
    }

    pub fn add_premise(&mut self, goal: Goal, premise: Goal) {
        self.step(goal).into_iter().for_each(|step| step.premises.push(premise.step));
    }

    pub fn set_instance(&mut self, goal: Goal, instance: Vec<(TypeVar, Type)>) {
        if let Some(step) = self.step(goal) {
            step.instance = instance;
        }
    }
}

impl Comparison<'_, '_> {
    pub(super) fn goal(&mut self, sides: [Thunk; 2], ty: Type) -> Goal {
        let Log { steps, room } = &mut self.log;
        let goal = Goal { sides, ty, step: Some(steps.len()).filter(|next| next < room) };
        if goal.step.is_some() {
            let (assumes, instance, premises) = Default::default();
            let is_in_stuck_test = self.evaluator.is_in_stuck_test();
            steps.push(Step { goal, is_in_stuck_test, rule: "refl", assumes, instance, premises });
        }
        goal
    }

    /// A goal on which `conclusion` rests, under further assumptions.
    pub(super) fn premise(
        &mut self,
        conclusion: Goal,
        assumes: &[Assumption],
        sides: [Thunk; 2],
        ty: Type,
    ) -> Goal {
        assumes
            .iter()
            .filter_map(|it| it.as_term())
            .for_each(|(var, ty)| self.context.assume(var, ty));
        let premise = self.goal(sides, ty);
        self.log.add_premise(conclusion, premise);
        self.log.step(premise).into_iter().for_each(|step| step.assumes = assumes.to_vec());
        premise
    }

    /// `goal` follows from its premises by `rule`.
    pub(super) fn by(&mut self, goal: Goal, rule: &'static str) -> Compared {
        self.log.step(goal).into_iter().for_each(|step| step.rule = rule);
        Ok(true)
    }

    /// Tries one way to derive `goal`, which leaves no record if it fails.
    pub(super) fn attempt(
        &mut self,
        goal: Goal,
        way: impl FnOnce(&mut Self) -> Compared,
    ) -> Compared {
        let (steps, before) = (self.log.steps.len(), self.log.step(goal).cloned());
        let is_derived = way(self)?;
        if !is_derived {
            self.log.steps.truncate(steps);
            self.log.step(goal).into_iter().zip(before).for_each(|(step, before)| *step = before);
        }
        Ok(is_derived)
    }

    /// The steps from the left side as it is written to its normal form, from there to that of the right
    /// side, and back to the right side.
    pub(super) fn proof(
        &mut self,
        goal: Goal,
        equation: Equation,
        mut size: usize,
    ) -> Option<Derivation<'static>> {
        let middle = self.derivation(goal.step?, &mut size);
        let Statement::Equal([left, right], ty) = middle.statement.clone() else { return None };
        let [first, last] = equation.sides.map(|side| Arc::new(NormalForm::new(side.clone())));
        let mut reduction = |written: &Term, normal: &NormalForm, sides| {
            let rule = self.reductions(equation, written, normal)?;
            Some(Derivation::by(rule, Statement::Equal(sides, ty), Vec::new()))
        };
        let before = reduction(first.term(), &left, [first.clone(), left.clone()]);
        let after = reduction(last.term(), &right, [right.clone(), last.clone()]);
        let whole = Statement::Equal([first, last], ty);
        let is_trivial = middle.rule == Some("refl") && (before.is_some() || after.is_some());
        let mut chain: Vec<_> =
            before.into_iter().chain((!is_trivial).then_some(middle)).chain(after).collect();
        Some(match chain.len() {
            1 => Derivation { statement: whole, ..chain.remove(0) },
            _ => Derivation::by("trans", whole, chain),
        })
    }

    /// The rules that take a term to its normal form, unless it is one.
    fn reductions(
        &mut self,
        equation: Equation,
        written: &Term,
        normal: &NormalForm,
    ) -> Option<&'static str> {
        if same_term(self.solver(), written, normal.term()) {
            return None;
        }
        let mut evaluator = Evaluator::new(self.evaluator.tables, equation.definitions, 0);
        let thunk = evaluator.suspend(written, None);
        drop(evaluator.sketch(thunk, SKETCH_STEPS));
        Some(match evaluator.events {
            Events { beta1: true, beta2: true, .. } => "β1, β2",
            Events { beta1: true, .. } => "β1",
            Events { beta2: true, .. } => "β2",
            Events { .. } => "reduce",
        })
    }

    fn derivation(&mut self, position: usize, size: &mut usize) -> Derivation<'static> {
        let Step { goal, is_in_stuck_test, rule, assumes, instance, premises } =
            self.log.steps[position].clone();
        if is_in_stuck_test {
            self.evaluator.enter_stuck_test();
        }
        let sides = goal.sides.map(|side| self.evaluator.sketch(side, SKETCH_STEPS));
        if is_in_stuck_test {
            self.evaluator.leave_stuck_test();
        }
        let is_same = matches!(&sides, [Ok(left), Ok(right)] if same_term(self.solver(), left.term(), right.term()));
        let statement =
            Statement::Equal(sides.map(|(Ok(side) | Err(side))| Arc::new(side)), goal.ty);
        if is_same {
            return Derivation { assumes, ..Derivation::by("refl", statement, Vec::new()) };
        }
        let shown: Vec<usize> = premises.iter().map_while(|&premise| premise).take(*size).collect();
        *size -= shown.len();
        let is_elided = shown.len() < premises.len();
        let mut premises: Vec<_> =
            shown.into_iter().map(|premise| deep(|| self.derivation(premise, size))).collect();
        premises.retain(|link| rule != "trans" || link.rule != Some("refl"));
        if rule == "trans" && premises.len() == 1 && !is_elided {
            return Derivation { assumes, ..premises.remove(0) };
        }
        Derivation { assumes, instance, is_elided, ..Derivation::by(rule, statement, premises) }
    }
}
