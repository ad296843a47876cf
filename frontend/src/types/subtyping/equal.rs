//! Equality of types, which the kernel rule asks of bounds.

use rustc_hash::FxHashSet;

use super::{Budget, OutOfBudget, Rules};
use crate::types::{Node, Type, Types};

impl Types {
    /// Whether two types are equal up to renaming, abbreviations and the order of fields.
    pub fn equal(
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
            let (left, right) = (self.unfold(left), self.unfold(right));
            if left == right
                || left.is_unknown()
                || right.is_unknown()
                || !seen.insert((left, right))
            {
                continue;
            }
            let alike = match (self.node(left), self.node(right)) {
                (Node::Quantified(s), Node::Quantified(t)) => {
                    rules != Rules::Unified || s.decoration == t.decoration
                }
                (Node::Record(s), Node::Record(t)) | (Node::Variant(s), Node::Variant(t)) => {
                    s.len() == t.len()
                }
                (Node::Cell(s, _), Node::Cell(t, _)) => s == t,
                _ => true,
            };
            let Some(pairs) = self.align(left, right).filter(|_| alike) else { return Ok(false) };
            for (part, counterpart) in pairs {
                let Some(counterpart) = counterpart else { return Ok(false) };
                pending.push((part.ty, counterpart));
            }
        }
        self.spend(budget).map(|()| true)
    }
}
