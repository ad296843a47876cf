//! Makes an application direct where the closures of only one function can reach it.
//!
//! The closure is rebuilt from its captures just before it is applied. The simplifier then sees
//! which function it calls, and the copy is never allocated.

use crate::flow::{Flow, Form};
use crate::lifted::{Census, Op, Program};

/// With more captures, loading and passing them costs more than the indirect call.
const MAX_CAPTURES: u32 = 6;

/// Says whether it found any.
pub(super) fn devirtualise(program: &mut Program) -> bool {
    let census = Census::of(program);
    let flow = Flow::of(program, &census);
    let mut progress = false;
    for &id in &census.functions {
        program.functions[id].rewrite(|builder, mut instruction| {
            if instruction.op == Op::Apply
                && let Form::Object { head, size: size @ ..=MAX_CAPTURES, arity: 1.. } =
                    flow.kind(id, instruction.operands[0]).form
            {
                let callee = &mut instruction.operands[0];
                let captures = builder.take_apart(*callee, head, size as usize, &program.shapes);
                *callee = builder.compute(Op::Allocate(head), &captures);
                progress = true;
            }
            builder.push(instruction);
        });
    }
    progress
}
