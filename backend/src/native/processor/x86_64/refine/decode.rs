//! Reading machine code into blocks.

use std::ops::Range;

use iced_x86::{
    Code as Opcode, Decoder, DecoderOptions, FlowControl, Instruction, MemoryOperand, Mnemonic,
};

use super::registers::{ARGUMENTS, Analyser, FLAGS, HEAP_POINTER, RESULTS, set};
use super::{Block, Condition, Exit, Routine, Step, UD2};
use crate::image::find_at;
use crate::native::code::{Code, Reference, Site, TABLE_ENTRY_BYTES, Transfer};

pub fn decode(
    code: &Code,
    sites: &[(Range<u32>, Site)],
    results: usize,
    analyser: &mut Analyser,
) -> Option<Routine> {
    let decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let mut reader = Reader { code, sites, results, analyser, decoder, pieces: Vec::new() };
    let mut targets = vec![0];
    // Constants follow the last instruction that anything jumps or falls through to.
    let mut furthest = 0;
    while reader.decoder.position() <= furthest {
        let exit = reader.read()?;
        let jumps = targets.len();
        targets.extend(exit.iter().flat_map(Exit::targets));
        let next = exit.is_none().then(|| reader.decoder.position());
        furthest = targets[jumps..].iter().copied().chain(next).fold(furthest, usize::max);
        if exit.is_some() {
            targets.push(reader.decoder.position());
        }
        reader.pieces.last_mut()?.exit = exit;
    }
    targets.sort_unstable();
    targets.dedup();
    // Cranelift puts all the cold blocks last.
    let cold = sites.iter().find(|(_, site)| site.is_cold).map(|(range, _)| range.start as usize);
    group(reader.pieces, &targets, cold.unwrap_or(usize::MAX))
}

/// One instruction. Its exit names offsets in place of blocks.
struct Piece {
    offset: usize,
    step: Option<Step>,
    exit: Option<Exit>,
}

/// Makes a block for each of the offsets `starts`.
fn group(pieces: Vec<Piece>, starts: &[usize], cold: usize) -> Option<Routine> {
    let mut blocks: Vec<Block> = Vec::new();
    for Piece { offset, step, exit } in pieces {
        if starts.get(blocks.len()) == Some(&offset) {
            let exit = Exit::Jump(*starts.get(blocks.len() + 1)?);
            blocks.push(Block { steps: Vec::new(), exit, is_cold: offset >= cold });
        }
        let block = blocks.last_mut()?;
        block.steps.extend(step);
        if let Some(exit) = exit {
            block.exit = exit;
        }
    }
    // All but the end of the code must have been the start of an instruction.
    (blocks.len() + 1 == starts.len()).then_some(())?;
    let count = blocks.len();
    for block in &mut blocks {
        block.exit.redirect(|offset| starts.partition_point(|&start| start < offset));
        block.exit.targets().all(|target| target < count).then_some(())?;
    }
    let mut routine = Routine { order: (0..blocks.len()).collect(), blocks };
    routine.drop_unreachable();
    Some(routine)
}

struct Reader<'a> {
    code: &'a Code,
    sites: &'a [(Range<u32>, Site)],
    /// How many general registers the function returns in.
    results: usize,
    analyser: &'a mut Analyser,
    decoder: Decoder<'a>,
    pieces: Vec<Piece>,
}

impl Reader<'_> {
    /// Adds a piece, and returns its exit if it has one.
    fn read(&mut self) -> Option<Option<Exit>> {
        let offset = self.decoder.position();
        let instruction = Some(self.decoder.decode()).filter(|decoded| !decoded.is_invalid())?;
        let site = find_at(self.sites, offset as u32).unwrap_or_default();
        let mut step = self.step(instruction, site);
        let target = instruction.near_branch_target() as usize;
        let (is_step, exit) = match (instruction.flow_control(), site.transfer) {
            (FlowControl::Next, _) => (true, None),
            (FlowControl::Exception, _) => (true, Some(Exit::Stop)),
            (FlowControl::Return, _) => {
                step.effects.reads |= set(RESULTS.get(..self.results)?);
                (true, Some(Exit::Leave))
            }
            (FlowControl::Call | FlowControl::IndirectCall, transfer) => {
                follow_convention(&mut step, transfer)?;
                (true, None)
            }
            (FlowControl::ConditionalBranch, _) if self.is_trap(target) => {
                step.trap = self.code.trap_at(target as u32);
                step.place = self.code.place_at(target as u32).unwrap_or(step.place);
                (true, None)
            }
            (FlowControl::ConditionalBranch, _) => {
                let (condition, other) = (Condition::of(&instruction)?, self.decoder.position());
                (false, Some(Exit::Branch { condition, taken: target, other }))
            }
            (FlowControl::UnconditionalBranch, _) if step.reference.is_none() => {
                (false, Some(Exit::Jump(target)))
            }
            (FlowControl::IndirectBranch, Transfer::Table(_)) => {
                self.shorten_table_jump(&mut step)?;
                (true, Some(Exit::Table(self.read_table(&instruction)?)))
            }
            (FlowControl::UnconditionalBranch | FlowControl::IndirectBranch, transfer) => {
                follow_convention(&mut step, transfer)?;
                (true, Some(Exit::Leave))
            }
            _ => return None,
        };
        self.pieces.push(Piece { offset, step: is_step.then_some(step), exit: None });
        Some(exit)
    }

    fn step(&mut self, instruction: Instruction, site: Site) -> Step {
        let Code { references, frames, .. } = self.code;
        let (start, end) = (instruction.ip32(), instruction.next_ip32());
        let reference = references.get(references.partition_point(|at| at.offset < start));
        let reference = reference.filter(|at| at.offset < end);
        let frame = frames.binary_search_by_key(&end, |frame| frame.0).ok();
        Step {
            reference: reference.map(|&at| Reference { offset: end - at.offset, ..at }),
            frame: frame.map(|index| frames[index].1),
            trap: self.code.trap_at(start),
            ..Step::new(instruction, site.place, self.analyser)
        }
    }

    fn is_trap(&self, offset: usize) -> bool {
        self.code.bytes.get(offset..).is_some_and(|rest| rest.starts_with(&UD2))
            && self.code.trap_at(offset as u32).is_some()
    }

    /// Cranelift clamps the index, then adds an entry to the table's address. The index is known
    /// to be in range, and with addresses for entries one jump does the rest.
    fn shorten_table_jump(&mut self, jump: &mut Step) -> Option<()> {
        let mut earlier = self.pieces.iter_mut().rev().map(|piece| &mut piece.step);
        let is = |step: &Step, mnemonic| step.instruction.mnemonic() == mnemonic;
        earlier.next()?.take().filter(|step| is(step, Mnemonic::Add))?;
        let load = earlier.next()?.take().filter(|step| is(step, Mnemonic::Movsxd))?.instruction;
        earlier.next()?.filter(|step| is(step, Mnemonic::Lea))?;
        let entry =
            MemoryOperand::with_base_index_scale(load.memory_base(), load.memory_index(), 8);
        jump.rewrite(Instruction::with1(Opcode::Jmp_rm64, entry).ok()?, self.analyser);

        let clamp = earlier.map_while(Option::as_mut).find(|step| !is(step, Mnemonic::Mov));
        if let Some(clamp) = clamp.filter(|step| step.instruction.code() == Opcode::Cmovb_r32_rm32)
        {
            let mut copy = clamp.instruction;
            copy.set_code(Opcode::Mov_r32_rm32);
            clamp.rewrite(copy, self.analyser);
        }
        Some(())
    }

    fn read_table(&mut self, jump: &Instruction) -> Option<Vec<usize>> {
        let targets = self.code.table_after(jump.ip32(), jump.next_ip() as usize)?;
        let end = self.decoder.position() + TABLE_ENTRY_BYTES * targets.len();
        self.decoder.set_position(end).ok()?;
        self.decoder.set_ip(end as u64);
        Some(targets)
    }
}

fn follow_convention(call: &mut Step, transfer: Transfer) -> Option<()> {
    let (arguments, overwritten) = match transfer {
        Transfer::Call(arguments) => (arguments, 2 * FLAGS - 1),
        Transfer::Stub(arguments) => (arguments, FLAGS | HEAP_POINTER),
        Transfer::None | Transfer::Table(_) => return None,
    };
    call.effects.reads |= set(ARGUMENTS.get(..arguments)?);
    call.effects.writes |= overwritten;
    Some(())
}
