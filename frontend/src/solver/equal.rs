//! Equality of types, which the kernel rule asks of bounds.

use rustc_hash::FxHashSet;

use super::{Budget, Goal, OutOfBudget, Rules, Solver};
use crate::stack::deep;
use crate::types::{Node, Type};

impl Solver<'_> {
    /// Whether two types may stand for each other as an argument of an operator variable. Mutual
    /// subtyping would make FK-⊤ intransitive, but F∧ needs it: instantiation leaves `U /\ S` for `U`.
    pub(super) fn are_same_argument(
        &mut self,
        rules: Rules,
        (sub, sup): (Type, Type),
        budget: Budget,
    ) -> Result<bool, OutOfBudget> {
        if rules != Rules::Wedge {
            return self.equal(rules, sub, sup, budget);
        }
        let mut holds = |sub, sup| deep(|| self.search(rules, Goal { sub, sup }, budget));
        Ok(holds(sub, sup)? && holds(sup, sub)?)
    }

    /// Whether two types are equal up to renaming, abbreviations and the order of fields.
    pub(crate) fn equal(
        &mut self,
        rules: Rules,
        left: Type,
        right: Type,
        budget: Budget,
    ) -> Result<bool, OutOfBudget> {
        if left == right {
            return self.spend(budget).map(|()| true);
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.spend(budget)?;
            let (left, right) = (self.types.unfold(left), self.types.unfold(right));
            if left == right
                || left.is_unknown()
                || right.is_unknown()
                || !seen.insert((left, right))
            {
                continue;
            }
            let alike = match (self.types.node(left), self.types.node(right)) {
                (Node::Quantified(s), Node::Quantified(t)) => {
                    !rules.reads_decorations() || s.decoration == t.decoration
                }
                (Node::Record(s), Node::Record(t)) | (Node::Variant(s), Node::Variant(t)) => {
                    s.len() == t.len()
                }
                (Node::Cell(s, _), Node::Cell(t, _)) => s == t,
                // Nothing but their parts tells these apart, or else `align` refuses them.
                (Node::Top | Node::Base(_) | Node::Var(_) | Node::Bound(_), _)
                | (Node::Arrow(..) | Node::Quantified(_) | Node::Meet(..), _)
                | (Node::Record(_) | Node::Variant(_) | Node::Cell(..) | Node::Data(..), _)
                | (Node::Bot | Node::Recursive(..) | Node::Operator(_) | Node::Applied(..), _)
                | (Node::Alias(..) | Node::Hole | Node::Error, _) => true,
            };
            let Some(pairs) = self.types.align(left, right).filter(|_| alike) else {
                return Ok(false);
            };
            for (part, counterpart) in pairs {
                let Some(counterpart) = counterpart else { return Ok(false) };
                pending.push((part.ty, counterpart));
            }
        }
        self.spend(budget).map(|()| true)
    }
}
