//! The control-flow graph of a function.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::{BlockId, Dominators, Exit, ExitKind, Function};

impl Exit {
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        let (jump, cases) = match &self.kind {
            ExitKind::Jump(target) => (Some(*target), &[][..]),
            ExitKind::Branch(cases) => (None, &cases[..]),
            ExitKind::Return | ExitKind::Unreachable => (None, &[][..]),
        };
        jump.into_iter().chain(cases.iter().map(|case| case.1))
    }
}

impl<Op> Function<Op> {
    /// Every jump, as its source and its target.
    pub(crate) fn jumps(&self) -> impl Iterator<Item = (BlockId, BlockId)> {
        self.blocks.iter().filter_map(|(source, block)| match block.exit.kind {
            ExitKind::Jump(target) => Some((source, target)),
            ExitKind::Return | ExitKind::Branch(_) | ExitKind::Unreachable => None,
        })
    }

    pub(crate) fn loop_headers(&self) -> EntitySet<BlockId> {
        let mut headers = EntitySet::new();
        headers.extend(self.jumps().filter(|(source, target)| target <= source).map(|jump| jump.1));
        headers
    }

    pub(crate) fn dominators(&self) -> Dominators {
        Dominators::of(self.blocks.len(), |block| self.blocks[block].exit.successors())
    }

    /// Restores the order of blocks after an edit, and drops those that cannot be reached.
    pub(crate) fn reorder(&mut self) {
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut seen = EntitySet::new();
        let mut pending = vec![(BlockId::ENTRY, false)];
        while let Some((block, finished)) = pending.pop() {
            if finished {
                order.push(block);
            } else if seen.insert(block) {
                pending.push((block, true));
                pending.extend(self.blocks[block].exit.successors().map(|next| (next, false)));
            }
        }
        let mut blocks = PrimaryMap::with_capacity(order.len());
        let mut renamed = SecondaryMap::with_default(BlockId::ENTRY);
        for &old in order.iter().rev() {
            renamed[old] = blocks.push(std::mem::take(&mut self.blocks[old]));
        }
        for block in blocks.values_mut() {
            match &mut block.exit.kind {
                ExitKind::Jump(target) => *target = renamed[*target],
                ExitKind::Branch(cases) => cases.iter_mut().for_each(|it| it.1 = renamed[it.1]),
                ExitKind::Return | ExitKind::Unreachable => {}
            }
        }
        self.blocks = blocks;
    }
}
