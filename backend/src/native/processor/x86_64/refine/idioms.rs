//! Shorter forms of single instructions and of pairs, and the removal of dead ones.

use iced_x86::{
    Code as Opcode, FlowControl, Instruction, MemoryOperand, Mnemonic, OpKind, Register,
};

use super::registers::{Analyser, CALLEE_SAVED, FLAGS, HEAP_POINTER, Registers, bit, live_out};
use super::{Routine, Step};
use crate::native::code::Code;

const MAX_ABSORBING_STEPS: usize = 6;

/// Goes backwards through each block, so that it knows what is live after every step.
///
/// Fails if a register seems to outlive a call. Lowering keeps no value there, but Cranelift makes
/// a zero from a register that it never set, and may move that register about first.
pub fn simplify(routine: &mut Routine, code: &Code, analyser: &mut Analyser) -> Option<()> {
    let live_out = live_out(routine);
    for &id in &routine.order {
        let steps = &mut routine.blocks[id].steps;
        let mut done = Vec::with_capacity(steps.len());
        let mut live = live_out[id];
        while let Some(mut step) = steps.pop() {
            let clobbered = step.frame.map_or(0, |_| step.effects.writes & CALLEE_SAVED);
            (live & clobbered == 0).then_some(())?;
            if is_dead(&step, live) {
                continue;
            }
            // The linker has yet to fill in the operand of a step with a reference.
            if step.reference.is_none()
                && let Some(op) = shorten(&step.instruction, live, code)
            {
                step.rewrite(op, analyser);
            }
            if let Some(op) = plain_zero(steps, &step.instruction) {
                step.rewrite(op, analyser);
            }
            if let Some(fused) = fuse_overflow(steps, &step, live, analyser) {
                step = fused;
            } else if absorb_copy(steps, &step, live, analyser).is_some() {
                continue;
            } else if let Some(sum) = fuse_sum(steps, &step, live, analyser) {
                steps.push(sum);
                continue;
            }
            live = step.effects.live_before(live);
            done.push(step);
        }
        done.reverse();
        *steps = done;
    }
    Some(())
}

fn is_dead(step: &Step, live: Registers) -> bool {
    let op = &step.instruction;
    let is_pure = match op.mnemonic() {
        Mnemonic::Cmp | Mnemonic::Test => true,
        Mnemonic::Mov | Mnemonic::Lea | Mnemonic::Xor => op.op0_kind() == OpKind::Register,
        _ => false,
    };
    is_pure && step.effects.writes & live == 0 || as_copy(op).is_some_and(|(to, from)| to == from)
}

/// The destination and the source of a move between whole registers.
fn as_copy(op: &Instruction) -> Option<(Register, Register)> {
    let is_move = matches!(op.code(), Opcode::Mov_r64_rm64 | Opcode::Mov_rm64_r64);
    (is_move && op.op0_kind() == OpKind::Register && op.op1_kind() == OpKind::Register)
        .then(|| (op.op0_register(), op.op1_register()))
}

/// `whole`, or its lower half if `like` is one.
fn sized_like(whole: Register, like: Register) -> Register {
    if like.is_gpr32() { whole.full_register32() } else { whole }
}

/// Each operation with a constant: the form for `rax` alone, the general form, and the short one.
const WITH_CONSTANT: [[Opcode; 3]; 14] = [
    [Opcode::Add_RAX_imm32, Opcode::Add_rm64_imm32, Opcode::Add_rm64_imm8],
    [Opcode::Sub_RAX_imm32, Opcode::Sub_rm64_imm32, Opcode::Sub_rm64_imm8],
    [Opcode::And_RAX_imm32, Opcode::And_rm64_imm32, Opcode::And_rm64_imm8],
    [Opcode::Or_RAX_imm32, Opcode::Or_rm64_imm32, Opcode::Or_rm64_imm8],
    [Opcode::Xor_RAX_imm32, Opcode::Xor_rm64_imm32, Opcode::Xor_rm64_imm8],
    [Opcode::Cmp_RAX_imm32, Opcode::Cmp_rm64_imm32, Opcode::Cmp_rm64_imm8],
    [Opcode::Test_RAX_imm32, Opcode::Test_rm64_imm32, Opcode::Test_rm64_imm32],
    [Opcode::Add_EAX_imm32, Opcode::Add_rm32_imm32, Opcode::Add_rm32_imm8],
    [Opcode::Sub_EAX_imm32, Opcode::Sub_rm32_imm32, Opcode::Sub_rm32_imm8],
    [Opcode::And_EAX_imm32, Opcode::And_rm32_imm32, Opcode::And_rm32_imm8],
    [Opcode::Or_EAX_imm32, Opcode::Or_rm32_imm32, Opcode::Or_rm32_imm8],
    [Opcode::Xor_EAX_imm32, Opcode::Xor_rm32_imm32, Opcode::Xor_rm32_imm8],
    [Opcode::Cmp_EAX_imm32, Opcode::Cmp_rm32_imm32, Opcode::Cmp_rm32_imm8],
    [Opcode::Test_EAX_imm32, Opcode::Test_rm32_imm32, Opcode::Test_rm32_imm32],
];

fn shorten(op: &Instruction, live: Registers, code: &Code) -> Option<Instruction> {
    if op.code() == Opcode::Imul_rm64 && live & bit(Register::RDX) == 0 {
        return narrow_product(op, code);
    }
    let [_, general, short] = WITH_CONSTANT.iter().find(|forms| forms[..2].contains(&op.code()))?;
    let constant = op.immediate32() as i32;
    let form = if i8::try_from(constant).is_ok() { short } else { general };
    (op.op0_kind() == OpKind::Register).then_some(())?;
    Instruction::with2(*form, op.op0_register(), constant).ok()
}

/// A multiplication that tests for overflow has no use for the upper half of its product.
fn narrow_product(op: &Instruction, code: &Code) -> Option<Instruction> {
    let rax = Register::RAX;
    if op.op0_kind() == OpKind::Register {
        return Instruction::with2(Opcode::Imul_r64_rm64, rax, op.op0_register()).ok();
    }
    op.is_ip_rel_memory_operand().then_some(())?;
    let constant = code.bytes.get(op.ip_rel_memory_address() as usize..)?.first_chunk()?;
    let constant = i32::try_from(i64::from_le_bytes(*constant)).ok()?;
    Instruction::with3(Opcode::Imul_r64_rm64_imm32, rax, rax, constant).ok()
}

/// Cranelift makes a zero from any register and a copy of it, which keeps both alive.
fn plain_zero(earlier: &[Step], op: &Instruction) -> Option<Instruction> {
    (op.mnemonic() == Mnemonic::Xor && op.op0_kind() == OpKind::Register).then_some(())?;
    let both = bit(op.op0_register()) | bit(op.op1_register());
    let mut recent = earlier.iter().rev().take(MAX_ABSORBING_STEPS);
    let (to, from) = as_copy(&recent.find(|step| step.effects.writes & both != 0)?.instruction)?;
    let mut zero = *op;
    zero.set_op1_register(op.op0_register());
    (to != from && bit(to) | bit(from) == both).then_some(zero)
}

/// `seto r; test r, r; jne trap` becomes `jo trap`. Moves may lie in between.
fn fuse_overflow(
    earlier: &mut Vec<Step>,
    jump: &Step,
    live: Registers,
    analyser: &mut Analyser,
) -> Option<Step> {
    let (test, before) = earlier.split_last()?;
    let flag = test.instruction.op0_register();
    let is_test = test.instruction.code() == Opcode::Test_rm8_r8
        && test.instruction.op1_register() == flag
        && jump.instruction.mnemonic() == Mnemonic::Jne;
    (is_test && live & (FLAGS | bit(flag)) == 0).then_some(())?;
    let is_involved =
        |step: &Step| (step.effects.reads | step.effects.writes) & (FLAGS | bit(flag)) != 0;
    let position = before.iter().rposition(is_involved)?;
    let set = &before[position].instruction;
    (set.mnemonic() == Mnemonic::Seto && set.op0_register() == flag).then_some(())?;

    let mut fused = *jump;
    fused.rewrite(Instruction::with_branch(Opcode::Jo_rel32_64, 0).ok()?, analyser);
    earlier.pop();
    earlier.remove(position);
    Some(fused)
}

/// Makes a copy needless, by having the steps before it leave their result in the right place.
fn absorb_copy(
    earlier: &mut [Step],
    copy: &Step,
    live: Registers,
    analyser: &mut Analyser,
) -> Option<()> {
    let (to, from) = as_copy(&copy.instruction).filter(|&(_, from)| live & bit(from) == 0)?;
    let mut changes = Vec::new();
    for (position, step) in earlier.iter().enumerate().rev().take(MAX_ABSORBING_STEPS) {
        let op = &step.instruction;
        // A signal may come at any step, and must find the heap pointer in its region.
        (bit(to) != HEAP_POINTER || position + 1 == earlier.len() && defines(op)).then_some(())?;
        if op.flow_control() == FlowControl::ConditionalBranch {
            continue;
        }
        let result = op.op0_register();
        (op.op0_kind() == OpKind::Register && result == sized_like(from, result)).then_some(())?;
        let mut changed = *op;
        changed.set_op0_register(sized_like(to, result));
        changes.push((position, changed));
        if defines(op) {
            changes.into_iter().for_each(|(position, op)| earlier[position].rewrite(op, analyser));
            return Some(());
        }
        let others = bit(op.op1_register()) | bit(op.memory_base()) | bit(op.memory_index());
        (updates(op) && others & (bit(to) | bit(from)) == 0).then_some(())?;
    }
    None
}

/// Whether an instruction computes its first operand from the others.
fn defines(op: &Instruction) -> bool {
    matches!(op.mnemonic(), Mnemonic::Mov | Mnemonic::Lea | Mnemonic::Rorx)
        || op.code() == Opcode::Imul_r64_rm64_imm32
}

/// Whether an instruction combines its first operand with its second, and takes any registers.
fn updates(op: &Instruction) -> bool {
    use Mnemonic::{Add, And, Imul, Or, Sar, Shl, Sub, Xor};
    matches!(op.mnemonic(), Add | Sub | And | Or | Xor | Imul | Sar | Shl)
        && op.op_count() == 2
        && WITH_CONSTANT.iter().all(|forms| forms[0] != op.code())
}

/// Turns a copy and an addition to it into one instruction, taking the copy off the list.
fn fuse_sum(
    earlier: &mut Vec<Step>,
    step: &Step,
    live: Registers,
    analyser: &mut Analyser,
) -> Option<Step> {
    let op = &step.instruction;
    let (to, from) = as_copy(&earlier.last()?.instruction)?;
    (op.op0_kind() == OpKind::Register && op.op0_register() == to && live & FLAGS == 0)
        .then_some(())?;
    let sum = match (op.code(), op.op1_register()) {
        (Opcode::Add_rm64_imm8 | Opcode::Add_rm64_imm32, _) => {
            MemoryOperand::with_base_displ(from, op.immediate(1) as i64)
        }
        (Opcode::Add_r64_rm64 | Opcode::Add_rm64_r64, other)
            if op.op1_kind() == OpKind::Register =>
        {
            MemoryOperand::with_base_index(from, if other == to { from } else { other })
        }
        _ => return None,
    };
    let fused =
        Step::new(Instruction::with2(Opcode::Lea_r64_m, to, sum).ok()?, step.place, analyser);
    earlier.pop();
    Some(fused)
}
