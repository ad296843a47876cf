//! Machine code as text, in ARM's syntax.
//!
//! Constants and jump tables lie among the instructions, so a word counts as an instruction only if
//! control can reach it.

use cranelift_codegen::binemit::Reloc;
use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::{InstDecoder, Instruction, Opcode, Operand};

use crate::native::code::{Code, Line};
use crate::native::symbol::Symbol;

const INSTRUCTION_BYTES: usize = 4;

/// `name` writes a symbol with an offset.
pub fn disassemble(code: &Code, name: impl Fn(Symbol, i64) -> String) -> Vec<Line> {
    let (words, reached) = (code.bytes.as_chunks::<INSTRUCTION_BYTES>().0, trace(code));
    let (mut lines, mut index) = (Vec::new(), 0);
    let mut references = code.references.iter().peekable();
    while let Some(&word) = words.get(index) {
        let offset = index * INSTRUCTION_BYTES;
        let reference = references.next_if(|reference| reference.offset as usize == offset);
        let symbol = reference.map(|reference| name(reference.symbol, reference.addend));
        let is_address = reference.is_some_and(|reference| reference.kind == Reloc::Abs8);
        let text = match (&reached[index], symbol) {
            (Some(instruction), symbol) => {
                let target = target(instruction, offset).map(|target| format!("{target:#x}"));
                with_last_operand(instruction, symbol.or(target))
            }
            (None, Some(symbol)) => format!(".quad {symbol}"),
            (None, None) => format!(".word {:#x}", u32::from_le_bytes(word)),
        };
        lines.push(Line { offset: offset as u32, text, is_instruction: reached[index].is_some() });
        index += 1 + usize::from(is_address);
        let start = offset + INSTRUCTION_BYTES;
        let is_jump = reached[offset / INSTRUCTION_BYTES].is_some_and(|it| it.opcode == Opcode::BR);
        for target in
            is_jump.then(|| code.table_after(offset as u32, start)).flatten().unwrap_or_default()
        {
            let (offset, text) =
                ((index * INSTRUCTION_BYTES) as u32, format!(".long {target:#x} - {start:#x}"));
            lines.push(Line { offset, text, is_instruction: false });
            index += 1;
        }
    }
    lines
}

/// The instruction in each word that control can reach.
fn trace(code: &Code) -> Vec<Option<Instruction>> {
    let mut reached = vec![None; code.bytes.len() / INSTRUCTION_BYTES];
    let mut pending = vec![0];
    while let Some(offset) = pending.pop() {
        let Some(slot @ None) = reached.get_mut(offset / INSTRUCTION_BYTES) else { continue };
        *slot = InstDecoder::default().decode(&mut U8Reader::new(&code.bytes[offset..])).ok();
        let (Some(instruction), next) = (slot, offset + INSTRUCTION_BYTES) else { continue };
        let opcode = instruction.opcode;
        let is_branch = matches!(
            opcode,
            Opcode::B | Opcode::Bcc(_) | Opcode::CBZ | Opcode::CBNZ | Opcode::TBZ | Opcode::TBNZ
        );
        pending.extend(target(instruction, offset).filter(|_| is_branch));
        if opcode == Opcode::BR {
            pending.extend(code.table_after(offset as u32, next).into_iter().flatten());
        } else if !matches!(opcode, Opcode::B | Opcode::RET | Opcode::UDF) {
            pending.push(next);
        }
    }
    reached
}

/// The offset that an instruction at `offset` jumps to or reads from.
fn target(instruction: &Instruction, offset: usize) -> Option<usize> {
    instruction.operands.iter().find_map(|operand| {
        let Operand::PCOffset(distance) = *operand else { return None };
        offset.checked_add_signed(distance as isize)
    })
}

fn with_last_operand(instruction: &Instruction, operand: Option<String>) -> String {
    let text = instruction.to_string();
    match (text.rsplit_once(' '), operand) {
        (Some((rest, _)), Some(operand)) => format!("{rest} {operand}"),
        _ => text,
    }
}
