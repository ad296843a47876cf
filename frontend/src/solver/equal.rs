//! Equality of types, which the kernel rule asks of bounds.

use rustc_hash::FxHashSet;

use super::{Budget, OutOfBudget, Rules, Solver};
use crate::types::{Node, Type};

impl Solver<'_> {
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
                    rules != Rules::Unified || s.decoration == t.decoration
                }
                (Node::Record(s), Node::Record(t)) | (Node::Variant(s), Node::Variant(t)) => {
                    s.len() == t.len()
                }
                (Node::Cell(s, _), Node::Cell(t, _)) => s == t,
                // Nothing but their parts tells these apart, or else `align` refuses them.
                (Node::Top | Node::Base(_) | Node::Var(_) | Node::Bound(_), _)
                | (Node::Arrow(..) | Node::Quantified(_) | Node::Meet(..), _)
                | (Node::Record(_) | Node::Variant(_) | Node::Cell(..) | Node::Data(..), _)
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
