//! Lays out the closure-converted IR for people to read.

use fsub_frontend::listing::Listing;
use fsub_frontend::names::Names;
use rustc_hash::FxHashSet;

use super::{
    Call, Callee, Closure, Form, Function, FunctionId, Op, Operand, Program, Static, Terminator,
    Var,
};
use crate::notation::{self, Notation, call};

/// The text of a program, with each instruction marked by its source.
pub fn print(program: &Program, names: &Names) -> Listing {
    let notation = Notation { names, listing: Listing::default() };
    let mut printer = Printer { program, function: &Function::default(), notation };
    for (id, value) in &program.statics {
        let text = format!("static {id} = {}\n", printer.value(value));
        printer.notation.listing.push(&text);
    }
    let entries: FxHashSet<_> = program.entries.iter().collect();
    for (id, function) in &program.functions {
        printer.function = function;
        printer.definition(if entries.contains(&id) { "entry" } else { "function" }, id);
    }
    printer.notation.listing
}

struct Printer<'p> {
    program: &'p Program,
    function: &'p Function,
    notation: Notation<'p>,
}

impl Printer<'_> {
    fn definition(&mut self, keyword: &str, id: FunctionId) {
        let function = self.function;
        let parameters = self.binders(function.parameters());
        let start = self.notation.heading(keyword, &self.name(id), &parameters, &function.results);
        for (id, block) in &function.blocks {
            self.notation.label(id, &self.binders(&block.parameters));
            for instruction in &block.instructions {
                let results = self.binders(&instruction.results);
                self.notation.line(&results, &self.op(&instruction.op), instruction.place.span);
            }
            self.notation.line(&[], &self.terminator(&block.terminator), block.place.span);
        }
        self.notation.listing.mark_from(start, function.place.span);
    }

    fn value(&self, value: &Static) -> String {
        match value {
            Static::Float(value) => format!("box({value:?})"),
            Static::String(text) => format!("{text:?}"),
            Static::Record(shape, fields) => self.op(&Op::Record(*shape, fields.clone())),
            Static::Construct(tag, fields) => self.op(&Op::Construct(*tag, fields.clone())),
            Static::Closure(closure) => self.closure(closure),
        }
    }

    fn op(&self, op: &Op) -> String {
        let names = self.notation.names;
        let global = |global| self.notation.name(self.program.globals[global], global);
        let mut operands = Vec::new();
        op.for_each_operand(|operand| operands.push(self.operand(operand)));
        match op {
            Op::Call(it) => self.call(it),
            Op::Primitive(primitive, _) => notation::primitive(*primitive, &operands),
            Op::Unchecked(operation, ..) => notation::unchecked(*operation, &operands),
            Op::BoxFloat(_) => call("box", &operands),
            Op::UnboxFloat(_) => call("unbox", &operands),
            Op::Record(shape, _) => self.notation.record(&self.program.shapes[*shape], &operands),
            Op::Construct(tag, _) => call(&names[tag.name], &operands),
            Op::Closure(closure) => self.closure(closure),
            Op::Project { label, offset: Some(offset), .. } => {
                format!("{}[{} at {offset}]", operands[0], &names[*label])
            }
            Op::Project { label, offset: None, .. } => {
                format!("{}[{} by shape]", operands[0], &names[*label])
            }
            Op::Field(_, tag, index) => format!("{}[{} {index}]", operands[0], &names[tag.name]),
            Op::Capture(_, index) => format!("{}[capture {index}]", operands[0]),
            Op::Arity(_) => call("arity", &operands),
            Op::IsSuspension(_) => call("isSuspension", &operands),
            Op::HasCode(_, function) => format!("hasCode({}, {function})", operands[0]),
            Op::HasForm(_, form) => format!("hasForm({}, {})", operands[0], self.form(*form)),
            Op::AssertSame(..) => call("assertSame", &operands),
            Op::SetField(_, _, index, _) => format!("{}[{index}] = {}", operands[0], operands[1]),
            Op::IsTooDeep(..) => call("isTooDeep", &operands),
            Op::GetGlobal(it) => format!("global {}", global(*it)),
            Op::SetGlobal(it, _) => format!("global {} = {}", global(*it), operands[0]),
            Op::Report(number, _) => format!("report {number}: {}", operands[0]),
        }
    }

    fn form(&self, form: Form) -> String {
        match form {
            Form::Immediate => "immediate".to_owned(),
            Form::Float => "float".to_owned(),
            Form::Record(shape) => shape.to_string(),
            Form::Constructed(tag) => self.notation.names[tag.name].to_owned(),
        }
    }

    fn closure(&self, closure: &Closure) -> String {
        format!("closure {}", call(&self.name(closure.function), &self.operands(&closure.captures)))
    }

    fn call(&self, Call { callee, arguments }: &Call) -> String {
        let callee = match *callee {
            Callee::Direct(function) => self.name(function),
            Callee::Exact(function) => format!("enter {}", self.operand(function)),
            Callee::Unknown(function) => format!("apply {}", self.operand(function)),
        };
        call(&callee, &self.operands(arguments))
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let otherwise = |target| ("_".to_owned(), target);
        match terminator {
            Terminator::Return(results) => format!("return {}", self.operands(results).join(", ")),
            Terminator::TailCall(call) => format!("tail {}", self.call(call)),
            Terminator::Jump(target, arguments) => {
                format!("jump {}", notation::target(*target, &self.operands(arguments)))
            }
            Terminator::If { condition, then, otherwise } => {
                format!("if {} then {then} else {otherwise}", self.operand(*condition))
            }
            Terminator::Switch { subject, cases, default } => {
                let cases = cases.iter().map(|(value, target)| (value.to_string(), *target));
                notation::cases(&self.operand(*subject), cases.chain([otherwise(*default)]))
            }
            Terminator::Match { subject, cases, default } => {
                let cases = cases
                    .iter()
                    .map(|(tag, target)| (self.notation.names[tag.name].to_owned(), *target));
                notation::cases(&self.operand(*subject), cases.chain(default.map(otherwise)))
            }
            Terminator::Unreachable => "unreachable".to_owned(),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => self.notation.name(self.function.vars[var].name, var),
            Operand::Int(value) => value.to_string(),
            Operand::Float(value) => format!("{value:?}"),
            Operand::Static(id) => id.to_string(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> Vec<String> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn binders(&self, vars: &[Var]) -> Vec<String> {
        vars.iter().map(|&var| self.notation.binder(var, self.function.vars[var])).collect()
    }

    fn name(&self, id: FunctionId) -> String {
        self.notation.name(self.program.functions[id].name, id)
    }
}
