//! Lays out a program for people to read, given the notation of its operations.
//!
//! Variables and functions keep their source names, followed by a dot and their number.

use std::fmt::Display;

use cranelift_entity::EntityRef;
use fsub_frontend::listing::Listing;
use fsub_frontend::names::{Names, Symbol};
use fsub_frontend::primitive::Arithmetic;
use rustc_hash::FxHashSet;

use super::{
    Atom, BlockId, Case, Constant, ConstantId, Exit, ExitKind, Function, FunctionId, Head, Program,
    Repr, Var,
};
use crate::erased::{Global, Primitive, Spelling, spelling};
use crate::place::Place;

/// What differs between the listings of the two IRs.
pub(crate) trait Notation: Copy {
    /// The word that starts the definition of a constant.
    const CONSTANT: &str;

    fn show(self, operands: &[String], printer: &Printer<Self>) -> String;

    /// The name of a constant, unless it is written out wherever it is used.
    fn constant_name(program: &Program<Self>, id: ConstantId) -> Option<String>;

    /// A branch on a truth value.
    fn test(condition: &str, then: BlockId, otherwise: BlockId) -> String;
}

pub(crate) struct Printer<'p, Op> {
    pub program: &'p Program<Op>,
    pub names: &'p Names,
    listing: Listing,
}

impl<'p, Op: Notation> Printer<'p, Op> {
    /// The text of `functions` and of the constants that they use, with each line marked by its source.
    pub fn print(program: &'p Program<Op>, names: &'p Names, functions: &[FunctionId]) -> Listing {
        let operands = functions.iter().flat_map(|&id| program.functions[id].operands());
        let mut printer = Printer { program, names, listing: Listing::default() };
        for id in program.constants.within(operands).iter() {
            if let Some(name) = Op::constant_name(program, id) {
                let text = format!("{} {name} = {}\n", Op::CONSTANT, printer.constant(id));
                printer.listing.push(&text);
            }
        }
        let entries: FxHashSet<_> = program.entries.iter().collect();
        for &id in functions {
            printer.function(if entries.contains(&id) { "entry" } else { "function" }, id);
        }
        printer.listing
    }

    fn function(&mut self, keyword: &str, id: FunctionId) {
        let function = &self.program.functions[id];
        if !self.listing.text.is_empty() {
            self.listing.push("\n");
        }
        let start = self.listing.text.len();
        let heading = call(&self.function_name(id), &self.binders(function, function.parameters()));
        self.listing.push(&format!("{keyword} {heading}"));
        if !matches!(function.results[..], [] | [Repr::Value]) {
            let results = function.results.iter().map(|repr| format!("{repr:?}"));
            self.listing.push(&format!(" -> {}", list(results)));
        }
        self.listing.push("\n");
        for (id, block) in &function.blocks {
            if id != BlockId::ENTRY {
                let label = target(id, &self.binders(function, &block.parameters));
                self.listing.push(&format!("  {label}:\n"));
            }
            for instruction in &block.instructions {
                let op = instruction.op.show(&self.atoms(function, &instruction.operands), self);
                let text = match &self.binders(function, &instruction.results)[..] {
                    _ if instruction.is_tail() => format!("tail {op}"),
                    [] => op,
                    results => format!("{} = {op}", results.join(", ")),
                };
                self.line(&text, instruction.place);
            }
            if block.tail_call().is_none() {
                self.line(&self.exit(function, &block.exit), block.exit.place);
            }
        }
        self.listing.mark_from(start, function.place.span);
    }

    fn line(&mut self, text: &str, place: Place) {
        self.listing.push("    ");
        let start = self.listing.text.len();
        self.listing.push(text.trim_end());
        self.listing.mark_from(start, place.span);
        self.listing.push("\n");
    }

    fn exit(&self, function: &Function<Op>, exit: &Exit) -> String {
        let operands = self.atoms(function, &exit.operands);
        let arm = |&(case, target): &(Case, BlockId)| match case {
            Case::Bool(value) => format!("{value} => {target}"),
            Case::Int(value) => format!("{value} => {target}"),
            Case::Tag(tag) => format!("{} => {target}", &self.names[tag.name]),
            Case::Default => format!("_ => {target}"),
        };
        match &exit.kind {
            ExitKind::Return => format!("return {}", operands.join(", ")),
            ExitKind::Jump(to) => format!("jump {}", target(*to, &operands)),
            ExitKind::Branch(cases) => match cases[..] {
                [(Case::Bool(_), then), (_, otherwise)] => Op::test(&operands[0], then, otherwise),
                _ => format!("case {} of {}", operands[0], list(cases.iter().map(arm))),
            },
            ExitKind::Unreachable => "unreachable".to_owned(),
        }
    }

    fn constant(&self, id: ConstantId) -> String {
        match &self.program.constants[id] {
            Constant::String(text) => format!("{text:?}"),
            Constant::Object(head, fields) => {
                self.object(*head, &self.atoms(&Function::default(), fields))
            }
        }
    }

    pub fn object(&self, head: Head, fields: &[String]) -> String {
        match head {
            Head::Record(shape) => {
                let pairs = self.program.shapes[shape].iter().zip(fields);
                let fields =
                    pairs.map(|(&label, field)| format!("{} = {field}", &self.names[label]));
                format!("{{{}}}", list(fields))
            }
            Head::Constructor(tag) => call(&self.names[tag.name], fields),
            Head::Closure(code) => format!("closure {}", call(&self.function_name(code), fields)),
            Head::Float => call("box", fields),
            Head::Floats(_) => call("floats", fields),
        }
    }

    fn atoms(&self, function: &Function<Op>, atoms: &[Atom]) -> Vec<String> {
        let atom = |&atom| match atom {
            Atom::Var(var) => self.name(function.vars[var].name, var),
            Atom::Int(value) => i64::to_string(&value),
            Atom::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::Constant(id) => {
                Op::constant_name(self.program, id).unwrap_or_else(|| self.constant(id))
            }
        };
        atoms.iter().map(atom).collect()
    }

    /// Variables where they are defined.
    fn binders(&self, function: &Function<Op>, vars: &[Var]) -> Vec<String> {
        let binder = |&var| {
            let (name, repr) = (self.name(function.vars[var].name, var), function.vars[var].repr);
            if repr == Repr::Value { name } else { format!("{name}: {repr:?}") }
        };
        vars.iter().map(binder).collect()
    }

    pub fn function_name(&self, id: FunctionId) -> String {
        self.name(self.program.functions[id].name, id)
    }

    pub fn global(&self, global: Global) -> String {
        format!("global {}", self.name(Some(self.program.globals[global]), global))
    }

    fn name(&self, name: Option<Symbol>, id: impl EntityRef + Display) -> String {
        name.map_or_else(|| id.to_string(), |name| format!("{}.{}", &self.names[name], id.index()))
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

pub(crate) fn call(callee: &str, arguments: &[String]) -> String {
    format!("{callee}({})", arguments.join(", "))
}

fn target(block: BlockId, arguments: &[String]) -> String {
    if arguments.is_empty() { block.to_string() } else { call(&block.to_string(), arguments) }
}

pub(crate) fn primitive(primitive: Primitive, operands: &[String]) -> String {
    match spelling(primitive) {
        Spelling::Infix(operator) => operands.join(&format!(" {operator} ")),
        Spelling::Prefix(name) => call(&name, operands),
    }
}

pub(crate) fn unchecked(operation: Arithmetic, operands: &[String]) -> String {
    format!("unchecked {}", primitive(Primitive::Int(operation), operands))
}
