//! The checks of SSA form that the verifiers of both first-order IRs make.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use fsub_frontend::source::Span;

use crate::closures::{BlockId, Function, Var};
use crate::dominators::Dominators;
use crate::erased::{Malformed, Verdict, require};

/// Follows a function's variables through its blocks, which must be visited in order.
pub(crate) struct Scoping {
    dominators: Dominators,
    homes: SecondaryMap<Var, Option<BlockId>>,
}

impl Scoping {
    /// Checks that every block is reached from an earlier one, and that other edges close loops.
    pub fn new<Successors: IntoIterator<Item = BlockId>>(
        blocks: usize,
        successors: impl Fn(BlockId) -> Successors,
        span: Span,
    ) -> Result<Scoping, Malformed> {
        let dominators = Dominators::of(blocks, &successors);
        let mut reached = EntitySet::new();
        reached.insert(Function::ENTRY);
        for block in (0..blocks).map(BlockId::new) {
            require(reached.contains(block), span, || format!("{block} is not reached"))?;
            for next in successors(block) {
                let closes_loop = || next != Function::ENTRY && dominators.dominates(next, block);
                require(next > block || closes_loop(), span, || {
                    format!("{block} leads back to {next}")
                })?;
                reached.insert(next);
            }
        }
        Ok(Scoping { dominators, homes: SecondaryMap::new() })
    }

    pub fn define(&mut self, vars: &[Var], block: BlockId, span: Span) -> Verdict {
        vars.iter().try_for_each(|&var| {
            require(self.homes[var].replace(block).is_none(), span, || {
                format!("{var} is defined twice")
            })
        })
    }

    pub fn check(
        &self,
        vars: impl IntoIterator<Item = Var>,
        block: BlockId,
        span: Span,
    ) -> Verdict {
        vars.into_iter().try_for_each(|var| {
            let in_scope =
                self.homes[var].is_some_and(|home| self.dominators.dominates(home, block));
            require(in_scope, span, || format!("{var} is not in scope in {block}"))
        })
    }
}
