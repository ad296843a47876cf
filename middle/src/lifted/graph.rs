//! The control-flow graph of a function.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::{Atom, BlockId, Constants, Exit, ExitKind, Function, Head, Instruction, Op, Var};
use crate::dominators::Dominators;

impl Exit {
    pub(crate) fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        let (jump, cases) = match &self.kind {
            ExitKind::Jump(target) => (Some(*target), &[][..]),
            ExitKind::Branch(cases) => (None, &cases[..]),
            ExitKind::Return | ExitKind::Unreachable => (None, &[][..]),
        };
        jump.into_iter().chain(cases.iter().map(|case| case.1))
    }
}

impl Function {
    /// Every jump, as its source and its target.
    pub(crate) fn jumps(&self) -> impl Iterator<Item = (BlockId, BlockId)> {
        self.blocks.iter().filter_map(|(source, block)| match block.exit.kind {
            ExitKind::Jump(target) => Some((source, target)),
            _ => None,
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
        let mut pending = vec![(Function::ENTRY, false)];
        while let Some((block, finished)) = pending.pop() {
            if finished {
                order.push(block);
            } else if seen.insert(block) {
                pending.push((block, true));
                pending.extend(self.blocks[block].exit.successors().map(|next| (next, false)));
            }
        }
        let mut blocks = PrimaryMap::with_capacity(order.len());
        let mut renamed = SecondaryMap::with_default(Function::ENTRY);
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

/// Where the instruction that defines each variable is. Parameters have none.
#[derive(Default)]
pub(crate) struct Definitions(SecondaryMap<Var, Option<(BlockId, u32)>>);

impl Definitions {
    pub fn of(function: &Function) -> Definitions {
        let mut definitions = Definitions(SecondaryMap::with_capacity(function.vars.len()));
        for (id, block) in &function.blocks {
            for (index, instruction) in block.instructions.iter().enumerate() {
                definitions.record(instruction, id, index);
            }
        }
        definitions
    }

    pub fn record(&mut self, instruction: &Instruction, block: BlockId, index: usize) {
        for &result in &instruction.results {
            self.0[result] = Some((block, index as u32));
        }
    }

    pub fn get<'f>(&self, function: &'f Function, atom: Atom) -> Option<&'f Instruction> {
        let (block, index) = self.0[atom.var()?]?;
        Some(&function.blocks[block].instructions[index as usize])
    }

    /// The head and fields of an atom that is a constant object or is allocated in the function.
    pub fn object<'f>(
        &self,
        function: &'f Function,
        constants: &'f Constants,
        atom: Atom,
    ) -> Option<(Head, &'f [Atom])> {
        match self.get(function, atom) {
            Some(Instruction { op: Op::Allocate(head), operands, .. }) => Some((*head, operands)),
            _ => constants.view(atom),
        }
    }
}
