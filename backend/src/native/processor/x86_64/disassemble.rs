//! Machine code as text, in Intel's syntax.

use cranelift_codegen::binemit::Reloc;
use iced_x86::{Decoder, DecoderOptions, FlowControl, Formatter, Instruction, IntelFormatter};

use crate::native::code::{Code, Line, TABLE_ENTRY_BYTES};
use crate::native::symbol::Symbol;

/// `name` writes a symbol with an offset.
pub fn disassemble(code: &Code, name: impl Fn(Symbol, i64) -> String) -> Vec<Line> {
    let (mut lines, mut formatter) = (Vec::new(), formatter());
    let data = |offset: usize, text| Line { offset: offset as u32, text, is_instruction: false };
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let mut references = code.references.iter().peekable();
    // Instructions go on as far as any of them jumps or falls through to.
    let mut furthest = code.instruction_bytes.map_or(0, |bytes| bytes as usize - 1);
    while decoder.can_decode() && decoder.position() <= furthest {
        let instruction = decoder.decode();
        let (offset, after, mut text) = (instruction.ip32(), decoder.position(), String::new());
        formatter.format(&instruction, &mut text);
        let reference = references.next_if(|r| u64::from(r.offset) < decoder.ip());
        if let Some(reference) = reference {
            let relative = if reference.kind == Reloc::Abs8 { 0 } else { 4 };
            text = with_last_operand(&text, &name(reference.symbol, reference.addend + relative));
        }
        lines.push(Line { offset, text, is_instruction: true });

        let is_indirect = instruction.flow_control() == FlowControl::IndirectBranch;
        let table =
            is_indirect.then(|| code.table_after(offset, after)).flatten().unwrap_or_default();
        for (target, offset) in table.iter().zip((after..).step_by(TABLE_ENTRY_BYTES)) {
            lines.push(data(offset, format!(".long {target:#x} - {after:#x}")));
        }
        let next = after + table.len() * TABLE_ENTRY_BYTES;
        decoder.set_position(next).expect("the table lies within the code");
        decoder.set_ip(next as u64);
        if code.instruction_bytes.is_none() {
            let jump = reference.is_none().then(|| instruction.near_branch_target() as usize);
            let onward = falls_through(&instruction).then_some(next);
            furthest = table.into_iter().chain(jump).chain(onward).fold(furthest, usize::max);
        }
    }
    // All that follows is constants and the entries of jump tables.
    let words = code.bytes.as_chunks().0.iter().zip((0..).step_by(8));
    for (&bytes, offset) in words.filter(|&(_, offset)| offset >= decoder.position()) {
        let entry = references.next_if(|reference| reference.offset as usize == offset);
        let word = entry.map_or(u64::from_le_bytes(bytes), |entry| entry.addend as u64);
        lines.push(data(offset, format!(".quad {word:#x}")));
    }
    lines
}

fn formatter() -> IntelFormatter {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_space_after_operand_separator(true);
    formatter
}

fn with_last_operand(text: &str, name: &str) -> String {
    let (instruction, operand) = text.rsplit_once(' ').unwrap_or((text, ""));
    if operand.ends_with(']') {
        format!("{instruction} [{name}]")
    } else {
        format!("{instruction} {name}")
    }
}

fn falls_through(instruction: &Instruction) -> bool {
    use FlowControl::{Exception, IndirectBranch, Return, UnconditionalBranch};
    !matches!(instruction.flow_control(), Exception | IndirectBranch | Return | UnconditionalBranch)
}
