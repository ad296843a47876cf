//! Derivations, and the failed searches for them.

use std::collections::VecDeque;

use crate::errors::Shape;
use crate::typed::{Assumption, Term};
use crate::types::subtyping::{Goal, Mismatch, Role, Rules, Verdict};
use crate::types::{Type, Types};

/// Below an undecided goal, the steps for finding the premise that is undecided in turn.
const PROBE_STEPS: u64 = 20_000;
/// How much of a search that does not end is shown.
const UNDECIDED_DEPTH: usize = 24;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Subtyping(Mismatch),
    Shape(Shape),
    Escape,
    MissingCase,
    /// The checker found no type for an annotation that it had to supply.
    Untyped,
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Outcome {
        match verdict {
            Verdict::Yes => Outcome::Holds,
            Verdict::No => Outcome::Fails(None),
            Verdict::Unknown => Outcome::Unknown,
        }
    }
}

impl<'a> Derivation<'a> {
    /// A subtyping with its verdict, whose premises [`Derivation::unfold`] can fill in.
    pub fn subtyping(types: &mut Types, rules: Rules, goal: Goal, steps: u64) -> Self {
        let outcome = types.decide(rules, goal, steps).into();
        let statement = Statement::Subtype(goal);
        Derivation {
            assumes: Vec::new(),
            statement,
            rule: None,
            premises: Vec::new(),
            outcome,
            is_elided: true,
        }
    }

    pub fn verdict(&self) -> Verdict {
        match self.outcome {
            Outcome::Holds => Verdict::Yes,
            Outcome::Fails(_) => Verdict::No,
            Outcome::Unknown => Verdict::Unknown,
        }
    }

    /// The type in its conclusion.
    pub fn ty(&self) -> Type {
        match self.statement {
            Statement::Subtype(Goal { sup: ty, .. }) | Statement::Typing(_, ty) => ty,
        }
    }

    /// Fills in the subtyping derivations and cuts the whole to about `size` steps. A failing
    /// branch is served first, and then the steps nearest the root.
    pub fn unfold(&mut self, types: &mut Types, rules: Rules, mut size: usize) {
        let mut pending = VecDeque::from([(self, 0)]);
        while let Some((node, undecided_depth)) = pending.pop_front() {
            if let Statement::Subtype(goal) = node.statement
                && size > 0
                && undecided_depth < UNDECIDED_DEPTH
            {
                node.take_step(types, rules, goal);
            }
            if node.premises.len() > size {
                // Only the last premise can be one that does not hold.
                let last =
                    node.premises.pop().filter(|last| last.outcome != Outcome::Holds && size > 0);
                node.premises.truncate(size.saturating_sub(1).min(3));
                node.premises.extend(last);
                node.is_elided = true;
            }
            size -= node.premises.len();
            let is_undecided =
                node.outcome == Outcome::Unknown && matches!(node.statement, Statement::Subtype(_));
            for premise in &mut node.premises {
                match premise.outcome {
                    Outcome::Holds => pending.push_back((premise, 0)),
                    _ => pending.push_front((premise, undecided_depth + usize::from(is_undecided))),
                }
            }
        }
    }

    /// Applies the rule that the search applied, and looks up what it found of each premise.
    fn take_step(&mut self, types: &mut Types, rules: Rules, goal: Goal) {
        let steps = if self.outcome == Outcome::Unknown {
            PROBE_STEPS
        } else {
            crate::limits::SUBTYPING_STEPS
        };
        let Ok(reduced) = types.step(rules, goal, types.budget(steps)) else { return };
        self.is_elided = false;
        let step = match reduced {
            Ok(step) => step,
            Err(mismatch) => {
                return self.outcome = Outcome::Fails(Some(Obstacle::Subtyping(mismatch)));
            }
        };
        self.rule = Some(step.rule.name());
        let is_choice = step.rule.needs_only_one_premise();
        for premise in step.premises {
            let mut derivation = Derivation::subtyping(types, rules, premise.goal, steps);
            if let Role::Body(var) = premise.role {
                derivation.assumes.push(Assumption::Type(var));
            }
            let holds = derivation.outcome == Outcome::Holds;
            if is_choice && holds {
                self.premises.clear();
            }
            self.premises.push(derivation);
            if holds == is_choice {
                break;
            }
        }
    }
}
