//! Subtyping of recursive types, by nominal unfolding (Zhou, Zhou and Oliveira, POPL 2023).
//!
//! To compare `Rec P. S` with `Rec P. T`, that rule puts a labelled copy of each body for its `P`,
//! and so takes time exponential in the nesting. But all that a labelled copy can be compared with is
//! the other one, which asks the question about the two bodies again, in one direction or the other.
//! So the search gives each side a variable as its label, reads a comparison of the labels as one of
//! the two recursive types, and assumes that to hold while it is under way. Each pair of parts is
//! then compared at most once in each direction.
//!
//! Such a search is circular, so a derivation shows one of two rules that together say the same.

use rustc_hash::FxHashMap;

use super::rules::{Reduced, by};
use super::{Budget, Goal, OutOfBudget, Role, Rule, Rules, Solver, Step};
use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use crate::types::{Node, Type, TypeVar};

#[derive(Clone, Default)]
pub(super) struct Recursion {
    /// The label of the first type while it is compared with the second, in either direction.
    labels: FxHashMap<(Type, Type), TypeVar>,
    meanings: FxHashMap<TypeVar, (Type, Type)>,
    /// The goals that have been found to hold since the outermost open assumption, that one first.
    pub provisional: Vec<(Rules, Goal)>,
}

impl Solver<'_> {
    //  Rec P. S <: Rec P. T   if  P <: Top ⊢ S <: T  and  P <: Top ⊢ T <: S
    //  Rec P. S <: Rec Q. T   otherwise, if  Q <: Top, P <: Q ⊢ S <: T
    pub(super) fn recursive_step(
        &mut self,
        rules: Rules,
        sub: Type,
        sup: Type,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        let ((own_name, s), (name, t)) = (self.binder_and_body(sub), self.binder_and_body(sup));
        let mut holds = |sub, sup| deep(|| self.search(rules, Goal { sub, sup }, budget));
        let is_equivalent = holds(sub, sup)? && holds(sup, sub)?;
        let var = self.types.scratch_var(name, Type::TOP, &[sub, sup]);
        let t = self.types.open(t, var);
        if is_equivalent {
            let (role, s) = (Role::Body(var), self.types.open(s, var));
            return Ok(by(Rule::EquivalentRecursive, [(role, s, t), (role, t, s)]));
        }
        let bound = self.types.var(var);
        let own = self.types.scratch_var(own_name, bound, &[]);
        Ok(by(Rule::Recursive, [(Role::Unrolled(own, var), self.types.open(s, own), t)]))
    }

    /// `goal`, or the recursive types that it compares if it compares their labels.
    pub(super) fn without_labels(&self, goal: Goal) -> Goal {
        let meaning = |ty| {
            let Node::Var(var) = self.types.node(ty) else { return None };
            self.memory.recursion.meanings.get(var).copied()
        };
        match meaning(goal.sub) {
            Some((sub, sup)) if meaning(goal.sup) == Some((sup, sub)) => Goal { sub, sup },
            Some(_) | None => goal,
        }
    }

    /// The step that the search takes for two recursive types.
    pub(super) fn labelled_step(&mut self, Goal { sub, sup }: Goal) -> Step {
        let [(own, sub), (other, sup)] = [(sub, sup), (sup, sub)].map(|pair| {
            let (name, body) = self.binder_and_body(pair.0);
            let Recursion { labels, meanings, .. } = &mut self.memory.recursion;
            let declare = || self.types.declare_var(name, Type::TOP, Span::default());
            let label = *labels.entry(pair).or_insert_with(declare);
            meanings.insert(label, pair);
            (label, self.types.open(body, label))
        });
        let premise = super::Premise { role: Role::Unrolled(own, other), goal: Goal { sub, sup } };
        Step { rule: Rule::Recursive, premises: [premise].into_iter().collect() }
    }

    fn binder_and_body(&self, recursive: Type) -> (Symbol, Type) {
        let Node::Recursive(name, body) = *self.types.node(recursive) else {
            unreachable!("only recursive types come here")
        };
        (name, body)
    }
}
