//! Tightening the machine code that Cranelift produced.
//!
//! Cranelift builds a frame with a frame pointer on entry to every function, turns each overflow
//! flag into a register before it branches, and uses only long jumps. In the small recursive
//! functions of a functional program that is a good part of all instructions. So the code is
//! decoded into blocks, improved by a few small passes, and encoded again.
//!
//! Refining is optional. A pass that meets code which it does not understand returns `None`, and
//! the function stays as Cranelift made it. `decode` checks that every edge leads to a block, so the
//! passes may index by block; all else that they assume of the code, they test.

mod branches;
mod decode;
mod encode;
mod frames;
#[expect(clippy::wildcard_enum_match_arm, reason = "x86 has thousands of forms")]
mod idioms;
mod registers;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fsub_middle::closures::{FunctionId, Place};
use fsub_runtime::abi::FrameMap;
use iced_x86::Instruction;

use crate::image::Trap;
use crate::native::code::Site;
use crate::native::code::{Code, Reference};
use registers::{Analyser, Effects};

/// The instruction that traps.
const UD2: [u8; 2] = [0x0F, 0x0B];

/// Returns `None` if `code` must stay as it is. It returns in `results` general registers.
pub fn refine(
    code: &Code,
    sites: &[(Range<u32>, Site)],
    id: FunctionId,
    results: usize,
) -> Option<Code> {
    let analyser = &mut Analyser::new();
    let mut routine = decode::decode(code, sites, results, analyser)?;
    frames::strip(&mut routine)?;
    branches::thread_jumps(&mut routine);
    idioms::simplify(&mut routine, code, analyser)?;
    branches::lay_out(&mut routine);
    branches::copy_short_blocks(&mut routine);
    // The registers that the first round freed offer more.
    idioms::simplify(&mut routine, code, analyser)?;
    frames::place(&mut routine, analyser)?;
    branches::thread_jumps(&mut routine);
    encode::encode(&routine, code, id)
}

/// The blocks of a function. The first is its entry.
struct Routine {
    blocks: Vec<Block>,
    /// The blocks that can be reached, as they are laid out.
    order: Vec<usize>,
}

#[derive(Clone)]
struct Block {
    steps: Vec<Step>,
    exit: Exit,
    is_cold: bool,
}

#[derive(Clone)]
enum Exit {
    Jump(usize),
    Branch {
        condition: Condition,
        taken: usize,
        other: usize,
    },
    /// The last two steps take the address of a table of these blocks, and jump through it.
    Table(Vec<usize>),
    /// The last step is a return or a tail call.
    Leave,
    /// The last step is a trap.
    Stop,
}

/// An instruction, with what the tables of the code say about it.
#[derive(Clone, Copy)]
struct Step {
    instruction: Instruction,
    effects: Effects,
    place: Place,
    /// Its offset counts back from the end of the instruction.
    reference: Option<Reference>,
    frame: Option<FrameMap>,
    /// A conditional jump with a trap does not end its block: it leads only to that trap.
    trap: Option<Trap>,
}

/// As in the encoding of a conditional jump.
#[derive(Clone, Copy)]
struct Condition(u8);

impl Condition {
    /// `None` unless the instruction jumps on the flags alone.
    fn of(instruction: &Instruction) -> Option<Condition> {
        let number = || instruction.condition_code() as u8 - iced_x86::ConditionCode::o as u8;
        instruction.is_jcc_short_or_near().then(|| Condition(number()))
    }

    fn negated(self) -> Condition {
        Condition(self.0 ^ 1)
    }
}

impl Step {
    fn new(instruction: Instruction, place: Place, analyser: &mut Analyser) -> Step {
        let effects = analyser.effects(&instruction);
        Step { instruction, effects, place, reference: None, frame: None, trap: None }
    }

    /// Replaces an instruction that is no call, return or jump.
    fn rewrite(&mut self, instruction: Instruction, analyser: &mut Analyser) {
        self.effects = analyser.effects(&instruction);
        self.instruction = instruction;
    }
}

impl Exit {
    fn targets(&self) -> impl Iterator<Item = usize> + '_ {
        let (near, table): (_, &[usize]) = match *self {
            Exit::Jump(target) => ([Some(target), None], &[]),
            Exit::Branch { taken, other, .. } => ([Some(taken), Some(other)], &[]),
            Exit::Table(ref targets) => ([None; 2], targets),
            Exit::Leave | Exit::Stop => ([None; 2], &[]),
        };
        near.into_iter().flatten().chain(table.iter().copied())
    }

    fn redirect(&mut self, mut to: impl FnMut(usize) -> usize) {
        match self {
            Exit::Jump(target) => *target = to(*target),
            Exit::Branch { taken, other, .. } => (*taken, *other) = (to(*taken), to(*other)),
            Exit::Table(targets) => targets.iter_mut().for_each(|target| *target = to(*target)),
            Exit::Leave | Exit::Stop => {}
        }
    }
}

impl Routine {
    /// The blocks that can be reached from `starts`, including those.
    fn reachable(&self, mut starts: Vec<usize>) -> Vec<bool> {
        let mut reached = vec![false; self.blocks.len()];
        while let Some(block) = starts.pop() {
            if !std::mem::replace(&mut reached[block], true) {
                starts.extend(self.blocks[block].exit.targets());
            }
        }
        reached
    }

    fn drop_unreachable(&mut self) {
        let reached = self.reachable(vec![self.order[0]]);
        self.order.retain(|&block| reached[block]);
    }
}
