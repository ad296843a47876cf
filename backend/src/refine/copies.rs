//! Reading the original in place of a copy, which often leaves the copy dead.

use iced_x86::{Code as Opcode, FlowControl, Instruction, Mnemonic, OpKind, Register};

use super::registers::{Analyser, Registers, bit};
use super::{Routine, Step};

/// What is known of the general registers, along a path that no other joins.
#[derive(Clone, Copy, Default)]
struct Known {
    facts: [Option<Fact>; 16],
    /// The registers whose upper half is zero.
    narrow: Registers,
}

/// What a register holds.
#[derive(Clone, Copy)]
enum Fact {
    Copy(Register),
    Constant(i32),
    /// The address of the slot at this offset.
    Slot(i32),
}

impl Fact {
    fn of(op: &Instruction) -> Option<Fact> {
        match op.code() {
            _ if op.op0_kind() != OpKind::Register => None,
            Opcode::Mov_rm64_imm32 => Some(Fact::Constant(op.immediate32() as i32)),
            Opcode::Mov_r32_imm32 => i32::try_from(op.immediate32()).ok().map(Fact::Constant),
            Opcode::Lea_r64_m if op.memory_base() == Register::RSP => {
                Some(Fact::Slot(op.memory_displacement32() as i32))
            }
            _ => as_copy(op).map(|(_, from)| Fact::Copy(from)),
        }
    }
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
                OpKind::Memory => self.substitute_in_address(&mut op),
                _ => {}
            }
        }
        // Cranelift makes a zero from any register and a copy of it, which keeps both alive.
        if op.mnemonic() == Mnemonic::Xor
            && op.op1_kind() == OpKind::Register
            && self.original(op.op0_register()) == op.op1_register()
        {
            op.set_op1_register(op.op0_register());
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

    fn substitute_in_address(&self, op: &mut Instruction) {
        op.set_memory_base(self.original(op.memory_base()));
        op.set_memory_index(self.original(op.memory_index()));
        let displaced = |op: &Instruction, by: i32| {
            let mut op = *op;
            let displacement = (op.memory_displacement32() as i32).checked_add(by)?;
            op.set_memory_displacement64(i64::from(displacement) as u64);
            op.set_memory_displ_size(1);
            Some(op)
        };
        match (self.fact(op.memory_base()), self.fact(op.memory_index())) {
            (_, Some(Fact::Constant(index))) if op.memory_base() != Register::None => {
                let offset = index.checked_mul(op.memory_index_scale() as i32);
                if let Some(folded) = offset.and_then(|offset| displaced(op, offset)) {
                    *op = folded;
                    op.set_memory_index(Register::None);
                    op.set_memory_index_scale(1);
                }
            }
            (Some(Fact::Slot(offset)), _) => {
                if let Some(folded) = displaced(op, offset) {
                    *op = folded;
                    op.set_memory_base(Register::RSP);
                }
            }
            _ => {}
        }
    }

    fn fact(&self, register: Register) -> Option<Fact> {
        // A smaller register may be one that the instruction insists on, as a shift does.
        let is_free = register.is_gpr64() || register.is_gpr32();
        is_free.then(|| self.facts[register.number()]).flatten()
    }

    fn original(&self, register: Register) -> Register {
        match self.fact(register) {
            Some(Fact::Copy(original)) => sized_like(original, register),
            _ => register,
        }
    }

    fn update(&mut self, step: &Step) {
        let (op, written) = (&step.instruction, step.effects.writes);
        let copy = as_copy(op);
        if copy.is_some_and(|(to, from)| to == from) {
            return;
        }
        let stays_narrow = copy.is_some_and(|(_, from)| self.narrow & bit(from) != 0);
        for (number, fact) in self.facts.iter_mut().enumerate() {
            let original = if let Some(Fact::Copy(original)) = *fact { bit(original) } else { 0 };
            fact.take_if(|_| written & (1 << number | original) != 0);
        }
        self.narrow &= !written;
        if stays_narrow || op.op0_kind() == OpKind::Register && op.op0_register().is_gpr32() {
            self.narrow |= written & bit(op.op0_register());
        }
        if let Some(fact) = Fact::of(op) {
            self.facts[op.op0_register().number()] = Some(fact);
        }
    }
}
