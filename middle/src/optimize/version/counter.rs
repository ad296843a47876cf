//! Finding the parameter by which a loop counts, and the values that it goes through.

use fsub_frontend::primitive::{Arithmetic, Comparison};

use super::Loop;
use crate::erased::Primitive;
use crate::lifted::{Function, Instruction, Op};
use crate::ssa::{Atom, ExitKind};

pub(super) struct Counter {
    /// Its position among the header's parameters.
    pub position: usize,
    pub step: i64,
    /// What the header compares it with.
    pub limit: Atom,
    /// What to add to the limit for a value that no round goes beyond.
    pub to_last: i64,
}

/// The counter of a loop that is left only by a comparison at the end of its header.
pub(super) fn find(function: &Function, found: &Loop) -> Option<Counter> {
    let (&first, others) = found.blocks.split_first()?;
    let (header, blocks) =
        (&function.blocks[first], || others.iter().map(|&id| &function.blocks[id]));
    let stays =
        blocks().flat_map(|block| block.exit.successors()).all(|to| found.members.contains(to));
    let (ExitKind::Branch(cases), true) = (&header.exit.kind, stays) else { return None };
    let definition = |atom: Atom| -> Option<&Instruction> {
        let mut all = blocks().chain([header]).flat_map(|block| &block.instructions);
        all.find(|it| it.results.first().copied().map(Atom::Var) == Some(atom))
    };
    let test = definition(header.exit.operands[0])?;
    let (Op::Primitive(Primitive::CompareInts(comparison)), &[left, right]) =
        (test.op, &test.operands[..])
    else {
        return None;
    };
    let goes_on = match (cases.len(), found.members.contains(cases[0].1)) {
        (2, true) if !found.members.contains(cases[1].1) => comparison,
        (2, false) => comparison.negated(),
        _ => return None,
    };
    [(left, goes_on, right), (right, goes_on.mirrored(), left)].into_iter().find_map(|sides| {
        let (counter, comparison, limit) = sides;
        let position = header.parameters.iter().position(|&var| Atom::Var(var) == counter)?;
        let latches = blocks().filter(|block| block.exit.successors().any(|to| to == first));
        let mut steps =
            latches.map(|latch| step(definition(latch.exit.operands[position])?, counter));
        let step = steps.next()?.filter(|&step| steps.all(|other| other == Some(step)))?;
        let to_last = match (comparison, step) {
            (Comparison::Less, 1..) | (Comparison::NotEqual, 1) => -1,
            (Comparison::Greater, ..0) | (Comparison::NotEqual, -1) => 1,
            (Comparison::LessOrEqual, 1..) | (Comparison::GreaterOrEqual, ..0) => 0,
            _ => return None,
        };
        Some(Counter { position, step, limit, to_last })
    })
}

/// The small constant that an instruction adds to the counter.
fn step(instruction: &Instruction, counter: Atom) -> Option<i64> {
    let &[start, Atom::Int(amount @ -1024..=1024)] = &instruction.operands[..] else { return None };
    let operation = arithmetic(instruction.op).filter(|_| start == counter)?;
    [(Arithmetic::Add, amount), (Arithmetic::Subtract, -amount)]
        .into_iter()
        .find_map(|(each, step)| (each == operation).then_some(step))
}

/// What an operation does with two integers, whether or not it checks the result.
pub(super) fn arithmetic(op: Op) -> Option<Arithmetic> {
    if let Op::Unchecked(it) | Op::Primitive(Primitive::Int(it) | Primitive::Nat(it)) = op {
        Some(it)
    } else {
        None
    }
}
