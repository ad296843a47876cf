//! The notation of the lifted IR.

use fsub_frontend::listing::Listing;
use fsub_frontend::names::Names;

use super::{Fact, Op, Program, Slot, reachable_functions};
use crate::ssa::{
    BlockId, Constant, ConstantId, FunctionId, Head, Notation, Printer, call, primitive, unchecked,
};

/// The text of all that a program can reach.
pub fn print(program: &Program, names: &Names) -> Listing {
    print_functions(program, names, &reachable_functions(program))
}

pub fn print_functions(program: &Program, names: &Names, functions: &[FunctionId]) -> Listing {
    Printer::print(program, names, functions)
}

impl Notation for Op {
    const CONSTANT: &str = "constant";

    fn show(self, operands: &[String], printer: &Printer<Op>) -> String {
        let (names, first) = (printer.names, operands.first().map_or("", String::as_str));
        match self {
            Op::Call(function) => call(&printer.function_name(function), operands),
            Op::Apply => format!("apply {}", call(first, &operands[1..])),
            Op::Force => call("force", operands),
            Op::Catch => call("catch", operands),
            Op::IsNoMessage => call("isNoMessage", operands),
            Op::Resume => call("resume", operands),
            Op::Allocate(head) => printer.object(head, operands),
            Op::Load(Slot::Label(label)) => format!("{first}[{}]", &names[label]),
            Op::Load(Slot::FLOAT) => call("unbox", operands),
            Op::Load(Slot::Position(_, index)) => format!("{first}[{index}]"),
            Op::Primitive(operation) => primitive(operation, operands),
            Op::Unchecked(operation) => unchecked(operation, operands),
            Op::Low(low) => low.show(operands),
            Op::Arity => call("arity", operands),
            Op::IsSuspension => call("isSuspension", operands),
            Op::IsClosure(code, _) => format!("{first} is closure {}", printer.function_name(code)),
            Op::Reserve(tag, _) => format!("reserve {}", call(&names[tag.name], operands)),
            Op::Fill(_, index) => format!("fill {first}[{index}] = {}", operands[1]),
            Op::IsTooDeep(_) => call("isTooDeep", operands),
            Op::GetPendingLevels => "pendingLevels".to_owned(),
            Op::SetPendingLevels => format!("pendingLevels = {first}"),
            Op::GetGlobal(global) => printer.global(global),
            Op::SetGlobal(global) => format!("{} = {first}", printer.global(global)),
            Op::Report(number) => format!("report {number}: {first}"),
            Op::Assert(Fact::Object(head, size)) => {
                let fields = vec!["_".to_owned(); size as usize];
                format!("assert {first} is {}", printer.object(head, &fields))
            }
            Op::Assert(Fact::Below(bound)) => format!("assert {first} is below {bound}"),
            Op::Assert(Fact::Raw(is_raw)) => format!("assert isRaw({first}) is {is_raw}"),
            Op::Assert(Fact::NoSuspension) => format!("assert {first} is no suspension"),
            Op::Assert(Fact::WaitsFor(count)) => format!("assert {first} waits for {count}"),
        }
    }

    fn constant_name(program: &Program, id: ConstantId) -> Option<String> {
        let is_long = match &program.constants[id] {
            Constant::String(text) => text.len() > 40,
            Constant::Object(head, fields) => *head != Head::Float && !fields.is_empty(),
        };
        is_long.then(|| id.to_string())
    }

    fn test(condition: &str, then: BlockId, otherwise: BlockId) -> String {
        format!("case {condition} of true => {then}, false => {otherwise}")
    }
}
