//! Cranelift IR and assembly, for people to read.
//!
//! Neither holds an address, so both are the same from run to run on one machine.

use cranelift_codegen::ir::{self, SourceLoc};
use cranelift_frontend::FunctionBuilderContext;
use fsub_middle::closures::{FunctionId, Listing, Names, Program};
use fsub_runtime::abi::Shapes;
use fsub_runtime::{Failure, Settings};

use crate::error::Error;
use crate::image::Fault;
use crate::native::code::{Code, Line};
use crate::native::codegen::Target;
use crate::native::lower::{Sites, lower};
use crate::native::processor;
use crate::native::symbol::Symbol;
use crate::unit::apply::Role;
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

/// The machine code of each function.
pub fn asm_listing(program: &Program, names: &Names) -> Result<Listing, Error> {
    let (target, unit) = (Target::host()?, unit(program)?);
    let mut printer = Printer { unit: &unit, names, listing: Listing::default() };
    for (id, code) in &target.compile_all(&unit)? {
        printer.function(id, |printer| printer.asm(code));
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

    fn asm(&mut self, code: &Code) {
        let lines = processor::disassemble(code, |symbol, addend| match addend {
            0 => self.name(symbol),
            _ => format!("{}+{addend:#x}", self.name(symbol)),
        });
        for Line { offset, text, is_instruction } in lines {
            let start = self.listing.text.len();
            self.listing.push(&format!("{offset:#6x}:  {text}"));
            if let Some(trap) = code.trap_at(offset).filter(|it| it.fault != Fault::Unreachable) {
                self.listing.push(&format!("  ; {}", Failure::from(trap.fault)));
            }
            if is_instruction {
                self.listing.mark_from(start, code.place_at(offset).unwrap_or_default().span);
            }
            self.listing.push("\n");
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

/// The symbol that a line of a function's preamble declares, written as in `u0:7`.
fn symbol_in(line: &str) -> Option<Symbol> {
    line.split(' ').find_map(|word| {
        let (namespace, index) = word.strip_prefix('u')?.split_once(':')?;
        let name = ir::UserExternalName::new(namespace.parse().ok()?, index.parse().ok()?);
        Some(Symbol::from_name(&name))
    })
}
