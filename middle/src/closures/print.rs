//! The notation of the closure-converted IR.

use fsub_frontend::listing::Listing;
use fsub_frontend::names::Names;

use super::{Callee, Op, Program};
use crate::ssa::{
    BlockId, ConstantId, FunctionId, Head, Notation, Printer, call, primitive, unchecked,
};

pub fn print(program: &Program, names: &Names) -> Listing {
    print_functions(program, names, &Vec::from_iter(program.functions.keys()))
}

pub fn print_functions(program: &Program, names: &Names, functions: &[FunctionId]) -> Listing {
    Printer::print(program, names, functions)
}

impl Notation for Op {
    const CONSTANT: &str = "static";

    fn show(self, operands: &[String], printer: &Printer<Op>) -> String {
        let (names, first) = (printer.names, operands.first().map_or("", String::as_str));
        match self {
            Op::Call(Callee::Direct(function)) => call(&printer.function_name(function), operands),
            Op::Call(Callee::Exact) => format!("enter {}", call(first, &operands[1..])),
            Op::Call(Callee::Unknown) => format!("apply {}", call(first, &operands[1..])),
            Op::Call(Callee::Catching) => call("catch", operands),
            Op::Primitive(operation) => primitive(operation, operands),
            Op::Unchecked(operation) => unchecked(operation, operands),
            Op::Allocate(head) => printer.object(head, operands),
            Op::Project(label, Some(offset)) => format!("{first}[{} at {offset}]", &names[label]),
            Op::Project(label, None) => format!("{first}[{} by shape]", &names[label]),
            Op::Field(tag, index) => format!("{first}[{} {index}]", &names[tag.name]),
            Op::Capture(index) => format!("{first}[capture {index}]"),
            Op::UnboxFloat => call("unbox", operands),
            Op::FloatField(index) => format!("{first}[float {index}]"),
            Op::Low(low) => low.show(operands),
            Op::Arity => call("arity", operands),
            Op::IsSuspension => call("isSuspension", operands),
            Op::IsImmediate => call("isImmediate", operands),
            Op::HasHead(Head::Closure(function)) => format!("hasCode({first}, {function})"),
            Op::HasHead(Head::Record(shape)) => format!("hasShape({first}, {shape})"),
            Op::HasHead(Head::Constructor(tag)) => format!("hasTag({first}, {})", &names[tag.name]),
            Op::HasHead(Head::Float) => call("isFloat", operands),
            Op::HasHead(Head::Floats(count)) => format!("hasFloats({first}, {count})"),
            Op::AssertSame => call("assertSame", operands),
            Op::Fill(_, index) => format!("{first}[{index}] = {}", operands[1]),
            Op::IsTooDeep(_) => call("isTooDeep", operands),
            Op::GetPendingLevels => "pendingLevels".to_owned(),
            Op::SetPendingLevels => format!("pendingLevels = {first}"),
            Op::GetGlobal(global) => printer.global(global),
            Op::SetGlobal(global) => format!("{} = {first}", printer.global(global)),
            Op::Report(number) => format!("report {number}: {first}"),
        }
    }

    fn constant_name(_: &Program, id: ConstantId) -> Option<String> {
        Some(format!("s{}", id.as_u32()))
    }

    fn test(condition: &str, then: BlockId, otherwise: BlockId) -> String {
        format!("if {condition} then {then} else {otherwise}")
    }
}
