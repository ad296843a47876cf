//! Cranelift IR and assembly, for people to read.
//!
//! Neither holds an address, so both are the same from run to run on one machine.

use cranelift_codegen::ir::{self, ExternalName, FuncRef, SourceLoc, UserExternalNameRef};
use cranelift_frontend::FunctionBuilderContext;
use fsub_middle::closures::{FunctionId, Listing, Program};
use fsub_runtime::abi::{Helper, Shapes};
use fsub_runtime::{Failure, Settings};

use crate::contents::Contents;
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
pub fn clif_listing(program: &Program, contents: Contents) -> Result<Listing, Error> {
    let (target, unit) = (Target::host()?, unit(program)?);
    let mut printer = Printer { unit: &unit, contents, listing: Listing::default() };
    let mut builder = FunctionBuilderContext::new();
    for id in listed(&unit, contents) {
        let mut function = ir::Function::new();
        let sites = lower(&unit, id, &*target.isa, &mut function, &mut builder);
        printer.function(id, |printer| printer.clif(&function, &sites));
    }
    Ok(printer.listing)
}

/// The machine code of each function.
pub fn asm_listing(program: &Program, contents: Contents) -> Result<Listing, Error> {
    let (target, unit) = (Target::host()?, unit(program)?);
    let mut printer = Printer { unit: &unit, contents, listing: Listing::default() };
    let codes = target.compile_all(&unit)?;
    for id in listed(&unit, contents) {
        printer.function(id, |printer| printer.asm(&codes[id]));
    }
    Ok(printer.listing)
}

/// The program as a fresh engine with the default settings would compile it.
fn unit(program: &Program) -> Result<Unit<'_>, Error> {
    let Settings { max_stack: stack_bytes, max_heap: heap_bytes, .. } = Settings::default();
    Unit::new(program, &mut Shapes::default(), Limits { stack_bytes, heap_bytes })
}

fn listed(unit: &Unit<'_>, contents: Contents) -> Vec<FunctionId> {
    contents.only.map_or_else(|| unit.function_ids().collect(), <[_]>::to_vec)
}

struct Printer<'a> {
    unit: &'a Unit<'a>,
    contents: Contents<'a>,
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
            self.listing.push(&self.with_names(text.trim(), function));
            let span = site.map(|site| sites.get(SourceLoc::new(site)).place.span);
            self.listing.mark_from(start, span.unwrap_or_default());
            self.listing.push("\n");
        }
    }

    /// A line of Cranelift's, with names in the place of the numbers that it gives to symbols.
    fn with_names(&self, line: &str, function: &ir::Function) -> String {
        let is_separator = |character: char| !character.is_alphanumeric() && character != ':';
        let named = |(index, piece): (usize, &str)| {
            let word = piece.trim_end_matches(is_separator);
            // A first word is being declared, as in `fn0 = ...`.
            match symbol_written(word, function).filter(|_| index > 0) {
                Some(symbol) => self.name(symbol) + &piece[word.len()..],
                None => piece.to_owned(),
            }
        };
        line.split_inclusive(is_separator).enumerate().map(named).collect()
    }

    fn asm(&mut self, code: &Code) {
        let lines = processor::disassemble(code, |symbol, addend| match addend {
            0 => self.name(symbol),
            _ => format!("{}+{addend:#x}", self.name(symbol)),
        });
        let mut runtime_calls = runtime_calls(code, &lines).into_iter().peekable();
        for Line { offset, text, is_instruction } in lines {
            let start = self.listing.text.len();
            self.listing.push(&format!("{offset:#6x}:  {text}"));
            if let Some(trap) = code.trap_at(offset).filter(|it| it.fault != Fault::Unreachable) {
                self.listing.push(&format!("  ; {}", Failure::from(trap.fault)));
            }
            if let Some((_, callee)) = runtime_calls.next_if(|call| call.0 == offset) {
                self.listing.push(&format!("  ; {}", self.name(callee)));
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
            Symbol::Helper(helper) => format!("runtime.{}", helper_name(helper)),
            Symbol::Function(id) => match self.unit.adapters.role(id) {
                Some(Role::Apply(count)) => format!("apply{count}"),
                Some(Role::Partial { held, missing }) => format!("partial{held}_{missing}"),
                None => (self.contents.name)(id),
            },
        }
    }
}

/// One that carries out a predefined function is spelled like that function.
fn helper_name(helper: Helper) -> String {
    if helper == Helper::PrintLine {
        return "println".to_owned();
    }
    let mut name = format!("{helper:?}");
    name[..1].make_ascii_lowercase();
    name
}

/// The symbol that Cranelift writes as `u0:7`, `fn0` or `userextname0`.
fn symbol_written(word: &str, function: &ir::Function) -> Option<Symbol> {
    let declared = |name| function.params.user_named_funcs().get(name).map(Symbol::from_name);
    if let Some(number) = word.strip_prefix("fn") {
        let callee = function.dfg.ext_funcs.get(FuncRef::with_number(number.parse().ok()?)?)?;
        let ExternalName::User(name) = callee.name else { return None };
        declared(name)
    } else if let Some(number) = word.strip_prefix("userextname") {
        declared(UserExternalNameRef::from_u32(number.parse().ok()?))
    } else {
        let (namespace, index) = word.strip_prefix('u')?.split_once(':')?;
        let name = ir::UserExternalName::new(namespace.parse().ok()?, index.parse().ok()?);
        Some(Symbol::from_name(&name))
    }
}

/// The offset of each call of the runtime, with what it calls.
///
/// The runtime may lie far away, so on every processor its address is loaded into a register, and
/// the next call goes through that. A call is known by the frame map at its return address.
fn runtime_calls(code: &Code, lines: &[Line]) -> Vec<(u32, Symbol)> {
    let loads = code.references.iter();
    let loads = loads.filter(|load| matches!(load.symbol, Symbol::Stub(_) | Symbol::Helper(_)));
    let calls = loads.filter_map(|load| {
        let next = code.frames.partition_point(|frame| frame.0 <= load.offset);
        let return_address = code.frames.get(next)?.0;
        let call = lines[..lines.partition_point(|line| line.offset < return_address)].last()?;
        Some((call.offset, load.symbol))
    });
    calls.collect()
}
