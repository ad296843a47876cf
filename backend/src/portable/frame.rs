//! The slots of a function's frame.
//!
//! From the stack pointer up, a frame has a scratch slot, the shared slots, the resident values and
//! the other residents. Variables that are never live together share a slot. Blocks come with their
//! dominators first, so each variable can simply take a slot that is free where it is defined.

use cranelift_entity::SecondaryMap;
use fsub_middle::closures::{Block, BlockId, ExitKind, Function, Repr, Var};
use fsub_runtime::abi::FrameMap;
use fsub_runtime::layout::WORD_BYTES;

use super::bytecode::Operand;
use crate::liveness::{Liveness, Residents, for_each_use};

/// It takes the results that nothing uses, and those that only the next step does.
pub const SCRATCH: Operand = Operand(0);

pub struct Frame {
    pub residents: Residents,
    /// For each instruction of each block.
    pub roots: SecondaryMap<BlockId, Vec<Roots>>,
    homes: SecondaryMap<Var, Home>,
    shared: u32,
    numbers: u32,
}

/// The shared slots that hold live values, a bit for each.
#[derive(Clone, Copy, Default)]
pub struct Roots {
    pub before: u64,
    /// Without the operands that the instruction is the last to use.
    pub across: u64,
}

#[derive(Clone, Copy, Default)]
enum Home {
    #[default]
    Unused,
    Shared(u32),
    Value(u32),
    Number(u32),
}

impl Frame {
    pub fn new(function: &Function, liveness: &Liveness) -> Frame {
        let residents = Residents::new(function, &liveness.residents);
        let (roots, homes, numbers) = (SecondaryMap::new(), SecondaryMap::new(), residents.numbers);
        let mut frame = Frame { residents, roots, homes, shared: 0, numbers };
        let mut allocator = Allocator {
            frame: &mut frame,
            function,
            partners: partners(function),
            last_uses: SecondaryMap::new(),
            position: 0,
            taken: 0,
            values: 0,
        };
        function.blocks.iter().for_each(|(id, block)| allocator.block(id, block, liveness));
        frame
    }

    /// Of a pair, this is the first of two.
    pub fn slot(&self, var: Var) -> Operand {
        match self.homes[var] {
            Home::Unused => SCRATCH,
            Home::Shared(index) => slot_at(1 + index),
            Home::Value(index) => self.resident(index),
            Home::Number(index) => self.resident(self.residents.values + index),
        }
    }

    pub fn resident(&self, index: u32) -> Operand {
        slot_at(1 + self.shared + index)
    }

    pub fn bytes(&self) -> u32 {
        self.resident(self.residents.values + self.numbers).0
    }

    pub fn map(&self, live: u64) -> FrameMap {
        let (offset, resident_offset) = (slot_at(1).0, self.resident(0).0);
        FrameMap {
            size: self.bytes(),
            live,
            offset,
            residents: self.residents.values,
            resident_offset,
        }
    }
}

fn slot_at(index: u32) -> Operand {
    Operand(index * WORD_BYTES as u32)
}

/// For a parameter of a block, an argument that a jump gives it, and the other way round. If the two
/// have one slot, the jump moves nothing.
fn partners(function: &Function) -> SecondaryMap<Var, Option<Var>> {
    let mut partners = SecondaryMap::<Var, Option<Var>>::new();
    for exit in function.blocks.values().map(|block| &block.exit) {
        let ExitKind::Jump(target) = exit.kind else { continue };
        for (&parameter, argument) in function.blocks[target].parameters.iter().zip(&exit.operands)
        {
            if let Some(argument) = argument.var() {
                partners[parameter].get_or_insert(argument);
                partners[argument].get_or_insert(parameter);
            }
        }
    }
    partners
}

struct Allocator<'a> {
    frame: &'a mut Frame,
    function: &'a Function,
    partners: SecondaryMap<Var, Option<Var>>,
    /// Positions count through the whole function. A block's parameters and its exit take one each.
    last_uses: SecondaryMap<Var, usize>,
    position: usize,
    /// The shared slots of the live variables, and of those among them that are values.
    taken: u64,
    values: u64,
}

impl Allocator<'_> {
    fn block(&mut self, id: BlockId, block: &Block, liveness: &Liveness) {
        let first = self.position + 1;
        for_each_use(block, |index, var| self.last_uses[var] = first + index);
        let exit = first + block.instructions.len();
        liveness.live_out(block).for_each(|var| self.last_uses[var] = exit);

        (self.taken, self.values) = (0, 0);
        liveness.live_in[id].iter().for_each(|&var| self.occupy(var));
        block.parameters.iter().for_each(|&var| self.define(var));
        for instruction in &block.instructions {
            self.position += 1;
            let before = self.values;
            for var in instruction.operands.iter().filter_map(|operand| operand.var()) {
                if self.last_uses[var] == self.position {
                    self.taken &= !self.bit(var);
                    self.values &= self.taken;
                }
            }
            self.frame.roots[id].push(Roots { before, across: self.values });
            instruction.results.iter().for_each(|&var| self.define(var));
        }
        self.position = exit + 1;
    }

    fn define(&mut self, var: Var) {
        let repr = self.function.vars[var].repr;
        self.frame.homes[var] = match (self.frame.residents.slots[var], repr) {
            (Some(index), Repr::Value) => Home::Value(index),
            (Some(index), _) => Home::Number(index),
            (None, Repr::Pair) => {
                self.frame.numbers += 2;
                Home::Number(self.frame.numbers - 2)
            }
            (None, _) if self.last_uses[var] <= self.position => Home::Unused,
            (None, _) => {
                let wanted = self.partners[var].map_or(0, |other| self.bit(other)) & !self.taken;
                let index = if wanted == 0 { !self.taken } else { wanted }.trailing_zeros();
                self.frame.shared = self.frame.shared.max(index + 1);
                Home::Shared(index)
            }
        };
        self.occupy(var);
    }

    fn occupy(&mut self, var: Var) {
        self.taken |= self.bit(var);
        if self.function.vars[var].repr == Repr::Value {
            self.values |= self.bit(var);
        }
    }

    fn bit(&self, var: Var) -> u64 {
        if let Home::Shared(index) = self.frame.homes[var] { 1 << index } else { 0 }
    }
}
