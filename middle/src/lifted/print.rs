//! Lays out the lifted IR for people to read.

use fsub_frontend::listing::Listing;
use fsub_frontend::names::Names;
use rustc_hash::FxHashSet;

use super::{
    Atom, Case, Census, Constant, ConstantId, Exit, ExitKind, Fact, Function, FunctionId, Head, Op,
    Program, Slot, Var,
};
use crate::notation::{self, Notation, call};

/// The text of all that a program can reach, with each instruction marked by its source.
pub fn print(program: &Program, names: &Names) -> Listing {
    let census = Census::of(program);
    let mut printer =
        Printer { program, notation: Notation { names, listing: Listing::default() } };
    for id in census.constants.iter().filter(|&id| is_named(program, id)) {
        let text = format!("constant {id} = {}\n", printer.constant(id));
        printer.notation.listing.push(&text);
    }
    let entries: FxHashSet<_> = program.entries.iter().collect();
    for id in census.functions {
        printer.function(if entries.contains(&id) { "entry" } else { "function" }, id);
    }
    printer.notation.listing
}

/// Whether a constant is printed once under a name, and not wherever it is used.
fn is_named(program: &Program, id: ConstantId) -> bool {
    match &program.constants[id] {
        Constant::String(text) => text.len() > 40,
        Constant::Object(head, fields) => *head != Head::Float && !fields.is_empty(),
    }
}

struct Printer<'p> {
    program: &'p Program,
    notation: Notation<'p>,
}

impl Printer<'_> {
    fn function(&mut self, keyword: &str, id: FunctionId) {
        let function = &self.program.functions[id];
        let (name, parameters) = (self.name(id), self.binders(function, function.parameters()));
        let start = self.notation.heading(keyword, &name, &parameters, &function.results);
        for (id, block) in &function.blocks {
            self.notation.label(id, &self.binders(function, &block.parameters));
            for instruction in &block.instructions {
                let text = self.op(instruction.op, &self.atoms(function, &instruction.operands));
                if instruction.is_tail() {
                    self.notation.line(&[], &format!("tail {text}"), instruction.place.span);
                } else {
                    self.notation.line(
                        &self.binders(function, &instruction.results),
                        &text,
                        instruction.place.span,
                    );
                }
            }
            if block.tail_call().is_none() {
                self.notation.line(&[], &self.exit(function, &block.exit), block.exit.place.span);
            }
        }
        self.notation.listing.mark_from(start, function.place.span);
    }

    fn op(&self, op: Op, operands: &[String]) -> String {
        let names = self.notation.names;
        let global = |global| self.notation.name(Some(self.program.globals[global]), global);
        match op {
            Op::Call(function) => call(&self.name(function), operands),
            Op::Apply => format!("apply {}", call(&operands[0], &operands[1..])),
            Op::Force => call("force", operands),
            Op::Resume => call("resume", operands),
            Op::Allocate(head) => self.object(head, operands),
            Op::Load(Slot::Label(label)) => format!("{}[{}]", operands[0], &names[label]),
            Op::Load(Slot::FLOAT) => call("unbox", operands),
            Op::Load(Slot::Position(_, index)) => format!("{}[{index}]", operands[0]),
            Op::Primitive(primitive) => notation::primitive(primitive, operands),
            Op::Unchecked(operation) => notation::unchecked(operation, operands),
            Op::Arity => call("arity", operands),
            Op::IsSuspension => call("isSuspension", operands),
            Op::IsClosure(code, _) => format!("{} is closure {}", operands[0], self.name(code)),
            Op::Reserve(tag, _) => format!("reserve {}", call(&names[tag.name], operands)),
            Op::Fill(_, index) => format!("fill {}[{index}] = {}", operands[0], operands[1]),
            Op::IsTooDeep(_) => call("isTooDeep", operands),
            Op::GetGlobal(it) => format!("global {}", global(it)),
            Op::SetGlobal(it) => format!("global {} = {}", global(it), operands[0]),
            Op::Report(number) => format!("report {number}: {}", operands[0]),
            Op::Assert(fact) => format!("assert {} {}", operands[0], self.fact(fact)),
        }
    }

    fn fact(&self, fact: Fact) -> String {
        match fact {
            Fact::Object(head, size) => {
                format!("is {}", self.object(head, &vec!["_".to_owned(); size as usize]))
            }
            Fact::Below(bound) => format!("is below {bound}"),
            Fact::NoSuspension => "is no suspension".to_owned(),
            Fact::WaitsFor(count) => format!("waits for {count}"),
        }
    }

    fn object(&self, head: Head, fields: &[String]) -> String {
        match head {
            Head::Record(shape) => self.notation.record(&self.program.shapes[shape], fields),
            Head::Constructor(tag) => call(&self.notation.names[tag.name], fields),
            Head::Closure(function) => format!("closure {}", call(&self.name(function), fields)),
            Head::Float => call("box", fields),
        }
    }

    fn exit(&self, function: &Function, exit: &Exit) -> String {
        let operands = self.atoms(function, &exit.operands);
        let case = |case| match case {
            Case::Bool(value) => bool::to_string(&value),
            Case::Int(value) => value.to_string(),
            Case::Tag(tag) => self.notation.names[tag.name].to_owned(),
            Case::Default => "_".to_owned(),
        };
        match &exit.kind {
            ExitKind::Return => format!("return {}", operands.join(", ")),
            ExitKind::Jump(target) => format!("jump {}", notation::target(*target, &operands)),
            ExitKind::Branch(cases) => {
                notation::cases(&operands[0], cases.iter().map(|it| (case(it.0), it.1)))
            }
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

    fn atoms(&self, function: &Function, atoms: &[Atom]) -> Vec<String> {
        let atom = |&atom| match atom {
            Atom::Var(var) => self.notation.name(function.vars[var].name, var),
            Atom::Int(value) => i64::to_string(&value),
            Atom::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::Constant(id) if is_named(self.program, id) => id.to_string(),
            Atom::Constant(id) => self.constant(id),
        };
        atoms.iter().map(atom).collect()
    }

    fn binders(&self, function: &Function, vars: &[Var]) -> Vec<String> {
        vars.iter().map(|&var| self.notation.binder(var, function.vars[var])).collect()
    }

    fn name(&self, id: FunctionId) -> String {
        self.notation.name(self.program.functions[id].name, id)
    }
}
