//! Frames without a frame pointer, made only on the paths that use them.
//!
//! The collector needs no frame pointer, as each call's map has the size of its frame. The stack
//! needs no alignment beyond a word, as no foreign code runs on it. And no register needs saving
//! for the caller, as lowering leaves nothing in registers during a call.

use fsub_middle::closures::Place;
use fsub_runtime::abi::STACK_GUARD_BYTES;
use iced_x86::{Code as Opcode, Instruction, MemoryOperand, Mnemonic, OpKind, Register};

use super::branches::is_short;
use super::registers::{Analyser, CALLEE_SAVED, FRAME_POINTER, STACK_POINTER, bit};
use super::{Block, Exit, Routine, Step};

/// Removes Cranelift's prologue and epilogues. Fails if anything else depends on them.
pub fn strip(routine: &mut Routine) -> Option<()> {
    let entry = &mut routine.blocks[routine.order[0]].steps;
    let prologue = frame_steps(entry.iter(), Mnemonic::Push, Mnemonic::Sub)?;
    entry.drain(..prologue);
    for &id in &routine.order {
        let Block { steps, exit, .. } = &mut routine.blocks[id];
        if let Exit::Leave = exit {
            let last = steps.pop()?;
            let epilogue = frame_steps(steps.iter().rev(), Mnemonic::Pop, Mnemonic::Add)?;
            steps.truncate(steps.len() - epilogue);
            steps.push(last);
        }
        steps.iter().all(is_independent).then_some(())?;
    }
    Some(())
}

/// The length of a prologue, or of an epilogue read backwards.
fn frame_steps<'a>(
    steps: impl Iterator<Item = &'a Step>,
    stack_op: Mnemonic,
    adjustment: Mnemonic,
) -> Option<usize> {
    let mut steps = steps.map(|step| &step.instruction).peekable();
    steps.next().filter(|op| op.mnemonic() == stack_op && op.op0_register() == Register::RBP)?;
    steps.next().filter(|op| moved_registers(op) == STACK_POINTER | FRAME_POINTER)?;
    let adjusts =
        |op: &&Instruction| op.mnemonic() == adjustment && op.op0_register() == Register::RSP;
    if steps.next_if(adjusts).is_none() {
        return Some(2);
    }
    // Each callee-saved register is stored or loaded once. A later move is the body's own.
    let mut unseen = CALLEE_SAVED;
    let saves = steps.take_while(|op| {
        let is_save = op.memory_base() == Register::RSP && moved_registers(op) & unseen != 0;
        unseen &= !moved_registers(op);
        is_save
    });
    Some(3 + saves.count())
}

fn moved_registers(op: &Instruction) -> u32 {
    if op.mnemonic() == Mnemonic::Mov { bit(op.op0_register()) | bit(op.op1_register()) } else { 0 }
}

/// Whether a step reaches the frame only through slots at fixed offsets.
fn is_independent(step: &Step) -> bool {
    let op = &step.instruction;
    let operands = (0..op.op_count()).filter(|&index| op.op_kind(index) == OpKind::Register);
    let named = operands.fold(0, |named, index| named | bit(op.op_register(index)));
    named & (STACK_POINTER | FRAME_POINTER) == 0
        && op.memory_base() != Register::RBP
        && (op.memory_base() != Register::RSP || op.memory_index() == Register::None)
        && !matches!(op.code(), Opcode::Retnq_imm16 | Opcode::Push_r64 | Opcode::Pop_r64)
}

/// Makes a frame wherever control first reaches a block that needs it, and keeps it to the end.
pub fn place(routine: &mut Routine, analyser: &mut Analyser) -> Option<()> {
    let frame_size = frame_size(routine)?;
    let prologue = move_stack_pointer(-i64::from(frame_size), analyser)?;
    let epilogue = move_stack_pointer(frame_size.into(), analyser)?;
    let users = routine.order.iter().copied().filter(|&id| uses_frame(&routine.blocks[id]));
    let framed = routine.reachable(users.collect());
    let doors = add_doors(routine, &framed, prologue);

    for &id in &routine.order {
        let block = &mut routine.blocks[id];
        set_frame_size(block, if framed[id] { frame_size } else { 0 });
        if framed[id] && matches!(block.exit, Exit::Leave) {
            block.steps.insert(block.steps.len().checked_sub(1)?, epilogue);
        }
    }
    routine.order =
        routine.order.iter().flat_map(|&id| doors[id].into_iter().chain([id])).collect();
    Some(())
}

/// Sends each edge from outside into a framed block through a *door*, which is to be laid out
/// just before that block. Where the block is a short way out, the door is a frameless copy.
fn add_doors(routine: &mut Routine, framed: &[bool], prologue: Step) -> Vec<Option<usize>> {
    let Routine { blocks, order } = routine;
    let mut doors = vec![None; blocks.len()];
    let mut door = |blocks: &mut Vec<Block>, target: usize| {
        let block = &blocks[target];
        if doors[target].is_none() {
            let is_way_out = matches!(block.exit, Exit::Leave) && is_short(block);
            let door = if is_way_out && !uses_frame(block) {
                let mut copy = block.clone();
                set_frame_size(&mut copy, 0);
                copy
            } else {
                Block { steps: vec![prologue], exit: Exit::Jump(target), is_cold: block.is_cold }
            };
            doors[target] = Some(blocks.len());
            blocks.push(door);
        }
        doors[target].unwrap_or(target)
    };
    if framed[order[0]] {
        door(blocks, order[0]);
    }
    for &id in order.iter().filter(|&&id| !framed[id]) {
        let mut exit = blocks[id].exit.clone();
        exit.redirect(|target| if framed[target] { door(blocks, target) } else { target });
        blocks[id].exit = exit;
    }
    doors
}

fn set_frame_size(block: &mut Block, size: u32) {
    for step in &mut block.steps {
        step.frame.iter_mut().for_each(|map| map.size = size);
        step.trap.iter_mut().for_each(|trap| trap.frame_bytes = size);
    }
}

fn uses_frame(block: &Block) -> bool {
    block.steps.iter().any(|step| step.instruction.memory_base() == Register::RSP)
}

/// The bytes up to the end of the highest slot that is used. Fails if a slot lies below the stack
/// pointer, or if the frame could step over the stack's guard.
fn frame_size(routine: &Routine) -> Option<u32> {
    let steps = routine.order.iter().flat_map(|&id| &routine.blocks[id].steps);
    let uses = steps.map(|step| &step.instruction).filter(|op| op.memory_base() == Register::RSP);
    // Where only its address is taken, a slot is one word.
    let bytes = |op: &Instruction| op.memory_size().size().max(8) as u64;
    let end = uses.map(|op| u64::from(op.memory_displacement32()) + bytes(op)).max().unwrap_or(0);
    (end < STACK_GUARD_BYTES).then(|| end.next_multiple_of(8) as u32)
}

/// Unlike an addition, this leaves the flags to a branch that is under way.
fn move_stack_pointer(bytes: i64, analyser: &mut Analyser) -> Option<Step> {
    let address = MemoryOperand::with_base_displ(Register::RSP, bytes);
    let op = Instruction::with2(Opcode::Lea_r64_m, Register::RSP, address).ok()?;
    Some(Step::new(op, Place::default(), analyser))
}
