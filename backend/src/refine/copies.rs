//! Reading the original in place of a copy, which often leaves the copy dead.

use iced_x86::{Code as Opcode, FlowControl, Instruction, OpKind, Register};

use super::registers::{Analyser, Registers, bit};
use super::{Routine, Step};

/// What is known of the general registers, along a path that no other joins.
#[derive(Clone, Copy, Default)]
struct Known {
    /// The register that each is a copy of.
    originals: [Option<Register>; 16],
    /// The registers whose upper half is zero.
    narrow: Registers,
}

pub fn propagate(routine: &mut Routine, analyser: &mut Analyser) {
    let arrivals = routine.arrivals();
    let mut on_entry = vec![Known::default(); routine.blocks.len()];
    for &id in &routine.order {
        let mut known = on_entry[id];
        for step in &mut routine.blocks[id].steps {
            known.substitute(step, analyser);
            known.update(step);
        }
        for target in routine.blocks[id].exit.targets().filter(|&target| arrivals[target] == 1) {
            on_entry[target] = known;
        }
    }
}

/// The destination and the source of a move between whole registers.
pub fn as_copy(op: &Instruction) -> Option<(Register, Register)> {
    let is_move = matches!(op.code(), Opcode::Mov_r64_rm64 | Opcode::Mov_rm64_r64);
    (is_move && op.op0_kind() == OpKind::Register && op.op1_kind() == OpKind::Register)
        .then(|| (op.op0_register(), op.op1_register()))
}

/// `whole`, or its lower half if `like` is one.
pub fn sized_like(whole: Register, like: Register) -> Register {
    if like.is_gpr32() { whole.full_register32() } else { whole }
}

impl Known {
    fn substitute(&self, step: &mut Step, analyser: &mut Analyser) {
        let mut op = step.instruction;
        if op.flow_control() != FlowControl::Next {
            return;
        }
        for operand in 0..op.op_count() {
            match op.op_kind(operand) {
                OpKind::Register if step.effects.sources >> operand & 1 == 1 => {
                    op.set_op_register(operand, self.original(op.op_register(operand)));
                }
                OpKind::Memory => {
                    op.set_memory_base(self.original(op.memory_base()));
                    op.set_memory_index(self.original(op.memory_index()));
                }
                _ => {}
            }
        }
        // Clearing an upper half that is clear is a plain copy.
        if matches!(op.code(), Opcode::Mov_r32_rm32 | Opcode::Mov_rm32_r32)
            && op.op0_kind() == OpKind::Register
            && op.op1_kind() == OpKind::Register
            && self.narrow & bit(op.op1_register()) != 0
        {
            op.set_code(Opcode::Mov_r64_rm64);
            op.set_op0_register(op.op0_register().full_register());
            op.set_op1_register(op.op1_register().full_register());
        }
        if op != step.instruction {
            step.rewrite(op, analyser);
        }
    }

    fn original(&self, register: Register) -> Register {
        // A smaller register may be one that the instruction insists on, as a shift does.
        let is_free = register.is_gpr64() || register.is_gpr32();
        let original = is_free.then(|| self.originals[register.number()]).flatten();
        original.map_or(register, |original| sized_like(original, register))
    }

    fn update(&mut self, step: &Step) {
        let (op, written) = (&step.instruction, step.effects.writes);
        let copy = as_copy(op);
        if copy.is_some_and(|(to, from)| to == from) {
            return;
        }
        let stays_narrow = copy.is_some_and(|(_, from)| self.narrow & bit(from) != 0);
        for (number, original) in self.originals.iter_mut().enumerate() {
            original.take_if(|original| written & (1 << number | bit(*original)) != 0);
        }
        self.narrow &= !written;
        if stays_narrow || op.op0_kind() == OpKind::Register && op.op0_register().is_gpr32() {
            self.narrow |= written & bit(op.op0_register());
        }
        if let Some((to, from)) = copy {
            self.originals[to.number()] = Some(from);
        }
    }
}
