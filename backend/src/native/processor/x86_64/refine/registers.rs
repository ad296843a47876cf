//! What instructions do to the general registers and the flags.

use iced_x86::{Instruction, InstructionInfoFactory, OpAccess, Register};

use super::{Exit, Routine};

/// One bit for each general register, by its number, and one for the flags.
pub type Registers = u32;

pub const FLAGS: Registers = 1 << 16;
pub const STACK_POINTER: Registers = set(&[Register::RSP]);
pub const FRAME_POINTER: Registers = set(&[Register::RBP]);
pub const HEAP_POINTER: Registers = set(&[Register::R15]);
pub const CALLEE_SAVED: Registers =
    set(&[Register::RBX, Register::R12, Register::R13, Register::R14]);

/// In the order in which Cranelift assigns them.
pub const ARGUMENTS: [Register; 6] =
    [Register::RDI, Register::RSI, Register::RDX, Register::RCX, Register::R8, Register::R9];
pub const RESULTS: [Register; 6] =
    [Register::RAX, Register::RCX, Register::RDX, Register::RSI, Register::RDI, Register::R8];

/// Signal handlers read these, at any instruction.
const ALWAYS_LIVE: Registers = STACK_POINTER | HEAP_POINTER;

/// The set of some 64-bit registers.
pub const fn set(mut registers: &[Register]) -> Registers {
    let mut bits = 0;
    while let [first, rest @ ..] = registers {
        bits |= 1 << (*first as u32 - Register::RAX as u32);
        registers = rest;
    }
    bits
}

/// The set of the general register that `register` is a part of, or else the empty set.
pub fn bit(register: Register) -> Registers {
    if register.is_gpr() { 1 << register.full_register().number() } else { 0 }
}

#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub reads: Registers,
    /// Cranelift counts on no part of a register, or of the flags, outliving a write to the rest.
    pub writes: Registers,
}

impl Effects {
    pub fn live_before(self, after: Registers) -> Registers {
        after & !self.writes | self.reads | ALWAYS_LIVE
    }
}

pub struct Analyser(InstructionInfoFactory);

impl Analyser {
    pub fn new() -> Analyser {
        Analyser(InstructionInfoFactory::new())
    }

    /// Of the instruction itself, without what a calling convention adds.
    pub fn effects(&mut self, instruction: &Instruction) -> Effects {
        let info = self.0.info(instruction);
        let is_source = |access| matches!(access, OpAccess::Read | OpAccess::CondRead);
        let mut effects = Effects::default();
        for used in info.used_registers() {
            if used.access() != OpAccess::Write {
                effects.reads |= bit(used.register());
            }
            if !is_source(used.access()) {
                effects.writes |= bit(used.register());
            }
        }
        if instruction.rflags_read() != 0 {
            effects.reads |= FLAGS;
        }
        if instruction.rflags_modified() != 0 {
            effects.writes |= FLAGS;
        }
        effects
    }
}

/// The registers that are live after the last step of each block.
pub fn live_out(routine: &Routine) -> Vec<Registers> {
    let count = routine.blocks.len();
    let mut predecessors = vec![Vec::new(); count];
    let mut summaries = vec![Effects::default(); count];
    let mut live = vec![ALWAYS_LIVE; count];
    for &id in &routine.order {
        let block = &routine.blocks[id];
        block.exit.targets().for_each(|target| predecessors[target].push(id));
        for step in block.steps.iter().rev() {
            summaries[id].reads = step.effects.live_before(summaries[id].reads);
            summaries[id].writes |= step.effects.writes;
        }
        if let Exit::Branch { .. } = block.exit {
            live[id] |= FLAGS;
        }
    }
    let mut pending = routine.order.clone();
    while let Some(id) = pending.pop() {
        let live_in = summaries[id].live_before(live[id]);
        for &predecessor in &predecessors[id] {
            if live_in & !live[predecessor] != 0 {
                live[predecessor] |= live_in;
                pending.push(predecessor);
            }
        }
    }
    live
}
