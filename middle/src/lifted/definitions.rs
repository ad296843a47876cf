//! Finding the instruction that defines a variable.

use cranelift_entity::SecondaryMap;

use super::{Function, Instruction, Op};
use crate::ssa::{Atom, BlockId, Constants, Head, Var};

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
