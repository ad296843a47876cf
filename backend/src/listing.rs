//! Cranelift IR and assembly, for people to read.
//!
//! Neither holds an address, so both are the same from run to run on one machine.

use std::fmt::Write;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::{self, SourceLoc};
use cranelift_frontend::FunctionBuilderContext;
use fsub_middle::closures::{FunctionId, Listing, Names, Program};
use fsub_runtime::Settings;
use fsub_runtime::abi::Shapes;
use iced_x86::{Decoder, DecoderOptions, FlowControl, Formatter, Instruction, IntelFormatter};

use crate::apply::Role;
use crate::code::{Code, TABLE_ENTRY_BYTES};
use crate::codegen::Target;
use crate::error::Error;
use crate::lower::{Sites, failure_of_trap, lower};
use crate::symbol::Symbol;
use crate::unit::{Limits, Unit};

/// The Cranelift IR of each function, as it is handed to Cranelift.
pub fn clif_listing(program: &Program, names: &Names) -> Result<Listing, Error> {
    let (target, unit) = (Target::host()?, unit(program)?);
    let mut printer = Printer { unit: &unit, names, listing: Listing::default() };
    let mut builder = FunctionBuilderContext::new();
    for id in unit.function_ids() {
        let mut function = ir::Function::new();
        let sites = lower(&unit, id, &*target.isa, &mut function, &mut builder);
        printer.function(id, |printer| printer.clif(&function, &sites));
    }
    Ok(printer.listing)
}

/// The machine code of each function, in Intel's syntax.
pub fn asm_listing(program: &Program, names: &Names) -> Result<Listing, Error> {
    let (target, unit) = (Target::host()?, unit(program)?);
    let mut printer = Printer { unit: &unit, names, listing: Listing::default() };
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_space_after_operand_separator(true);
    for (id, code) in &target.compile_all(&unit)? {
        printer.function(id, |printer| printer.asm(code, &mut formatter));
    }
    Ok(printer.listing)
}

/// The program as a fresh engine with the default settings would compile it.
fn unit(program: &Program) -> Result<Unit<'_>, Error> {
    let Settings { max_stack: stack_bytes, max_heap: heap_bytes, .. } = Settings::default();
    Unit::new(program, &mut Shapes::default(), Limits { stack_bytes, heap_bytes })
}

struct Printer<'a> {
    unit: &'a Unit<'a>,
    names: &'a Names,
    listing: Listing,
}

impl Printer<'_> {
    fn function(&mut self, id: FunctionId, body: impl FnOnce(&mut Self)) {
        if !self.listing.text.is_empty() {
            self.listing.push("\n");
        }
        let start = self.listing.text.len();
        self.listing.push(&format!("; {}\n", self.name(Symbol::Function(id))));
        body(self);
        self.listing.mark_from(start, self.unit.function(id).place.span);
    }

    fn clif(&mut self, function: &ir::Function, sites: &Sites) {
        for line in function.display().to_string().lines() {
            let start = self.listing.text.len();
            // Cranelift starts an instruction's line with its site, in hexadecimal.
            let located = line.strip_prefix('@').and_then(|line| line.split_once(' '));
            let site = located.and_then(|(site, _)| u32::from_str_radix(site, 16).ok());
            let text = located.map_or(line, |(_, text)| text);
            if text.starts_with(' ') {
                self.listing.push("    ");
            }
            self.listing.push(text.trim());
            if let Some(symbol) = text.starts_with(' ').then(|| symbol_in(text)).flatten() {
                self.listing.push(&format!("  ; {}", self.name(symbol)));
            }
            let span = site.map(|site| sites.get(SourceLoc::new(site)).place.span);
            self.listing.mark_from(start, span.unwrap_or_default());
            self.listing.push("\n");
        }
    }

    fn asm(&mut self, code: &Code, formatter: &mut IntelFormatter) {
        let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
        let mut references = code.references.iter().peekable();
        let mut traps = code.traps.iter().peekable();
        // Instructions go on as far as any of them jumps or falls through to.
        let mut furthest = code.instruction_bytes.map_or(0, |bytes| bytes as usize - 1);
        while decoder.can_decode() && decoder.position() <= furthest {
            let instruction = decoder.decode();
            let (offset, start) = (instruction.ip() as u32, self.listing.text.len());
            let mut text = String::new();
            formatter.format(&instruction, &mut text);
            let reference = references.next_if(|r| u64::from(r.offset) < decoder.ip());
            if let Some(reference) = reference {
                let relative = if reference.kind == Reloc::Abs8 { 0 } else { 4 };
                text = self.refer(&text, reference.symbol, reference.addend + relative);
            }
            let trap = traps.next_if(|trap| trap.0 <= offset);
            if let Some(failure) = trap.and_then(|trap| failure_of_trap(trap.1.code)) {
                let _ = write!(text, "  ; {failure}");
            }
            self.listing.push(&format!("{offset:#6x}:  {text}"));
            self.listing.mark_from(start, code.place_at(offset).unwrap_or_default().span);
            self.listing.push("\n");

            let table = code.table_after(&instruction).unwrap_or_default();
            let after = decoder.position();
            for (index, target) in table.iter().enumerate() {
                let offset = after + index * TABLE_ENTRY_BYTES;
                self.listing.push(&format!("{offset:#6x}:  .long {target:#x} - {after:#x}\n"));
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
        let data = code.bytes.chunks_exact(8).zip((0..).step_by(8));
        for (bytes, offset) in data.filter(|&(_, offset)| u64::from(offset) >= decoder.ip()) {
            let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let entry = references.next_if(|reference| reference.offset == offset);
            let word = entry.map_or(word, |entry| entry.addend as u64);
            self.listing.push(&format!("{offset:#6x}:  .quad {word:#x}\n"));
        }
    }

    /// Puts a symbol in place of an instruction's last operand.
    fn refer(&self, text: &str, symbol: Symbol, addend: i64) -> String {
        let (instruction, operand) = text.rsplit_once(' ').unwrap_or((text, ""));
        let offset = if addend == 0 { String::new() } else { format!("+{addend:#x}") };
        let name = self.name(symbol);
        if operand.ends_with(']') {
            format!("{instruction} [{name}{offset}]")
        } else {
            format!("{instruction} {name}{offset}")
        }
    }

    fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Statics => "statics".to_owned(),
            Symbol::Stub(stub) => format!("runtime.{stub:?}").to_lowercase(),
            Symbol::Function(id) => {
                match (self.unit.adapters.role(id), self.unit.function(id).name) {
                    (Some(Role::Apply(count)), _) => format!("apply{count}"),
                    (Some(Role::Partial { held, missing }), _) => {
                        format!("partial{held}_{missing}")
                    }
                    (None, Some(name)) => format!("{}.{id}", &self.names[name]),
                    (None, None) => id.to_string(),
                }
            }
        }
    }
}

fn falls_through(instruction: &Instruction) -> bool {
    use FlowControl::{Exception, IndirectBranch, Return, UnconditionalBranch};
    !matches!(instruction.flow_control(), Exception | IndirectBranch | Return | UnconditionalBranch)
}

/// The symbol that a line of a function's preamble declares, written as in `u0:7`.
fn symbol_in(line: &str) -> Option<Symbol> {
    line.split(' ').find_map(|word| {
        let (namespace, index) = word.strip_prefix('u')?.split_once(':')?;
        let name = ir::UserExternalName::new(namespace.parse().ok()?, index.parse().ok()?);
        Some(Symbol::from_name(&name))
    })
}
