//! Moves the loads that a loop repeats unchanged to before the loop.
//!
//! The loop may never have reached a load, so it moves only if the flow analysis shows that the
//! object always has the field. A loop with calls is left alone: it would have to save the result.

use cranelift_entity::EntitySet;

use super::loops::{body, predecessors};
use crate::flow::{Flow, Layout};
use crate::lifted::{Census, Fact, Function, Instruction, Op, Program};
use crate::ssa::{Atom, BlockId, Repr};

/// The most values that one loop keeps in registers for this, apart from floats.
const MAX_HOISTED: usize = 8;
const MAX_BLOCKS: usize = 1000;

pub(super) fn hoist(program: &mut Program) {
    let census = Census::of(program);
    let flow = Flow::of(program, &census);
    for id in census.functions {
        let layout = |load: &Instruction| flow.only_layout(flow.kind(id, load.operands[0]));
        let is_safe = |instruction: &Instruction| {
            let Op::Load(slot) = instruction.op else { return false };
            layout(instruction)
                .is_some_and(|layout| layout.head.index_of(slot, &program.shapes).is_some())
        };
        let function = &mut program.functions[id];
        let headers: Vec<_> = function.loop_headers().iter().collect();
        if headers.is_empty() {
            continue;
        }
        let dominators = function.dominators();
        let predecessors = predecessors(function);
        for &header in headers.iter().rev() {
            let Some(body) = body(header, &predecessors, MAX_BLOCKS) else { continue };
            for load in take_invariant_loads(function, &body, is_safe) {
                let before = &mut function.blocks[dominators.parent(header)].instructions;
                if program.asserts_facts
                    && let Some(Layout { head, size }) = layout(&load)
                {
                    let op = Op::Assert(Fact::Object(head, size as u32));
                    before.push(Instruction::new(&[], op, &load.operands, load.place));
                }
                before.push(load);
            }
        }
    }
}

fn take_invariant_loads(
    function: &mut Function,
    body: &[BlockId],
    is_safe: impl Fn(&Instruction) -> bool,
) -> Vec<Instruction> {
    let mut loads = Vec::new();
    let mut instructions = body.iter().flat_map(|&block| &function.blocks[block].instructions);
    if instructions.any(|instruction| instruction.op.is_call()) {
        return loads;
    }
    let mut varying = EntitySet::new();
    let mut room = MAX_HOISTED;
    for &block in body {
        let block = &mut function.blocks[block];
        varying.extend(block.parameters.iter().copied());
        loads.extend(block.instructions.extract_if(.., |instruction| {
            let cost = usize::from(instruction.op.result() != Some(Repr::Float));
            let moves = cost <= room
                && is_safe(instruction)
                && !matches!(instruction.operands[0], Atom::Var(object) if varying.contains(object));
            if moves {
                room -= cost;
            } else {
                varying.extend(instruction.results.iter().copied());
            }
            moves
        }));
    }
    loads
}

#[cfg(test)]
mod tests {
    use super::hoist;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_load_leaves_its_loop() {
        let source =
            "def f (r: {a: Int}) (k: Int) : Int = if k > 9 then k else f r (k + r.a); f {a = n} 0;";
        Trial::resolved(source).rewrites(
            hoist,
            "v = r[a]; v = k + v",
            "function f(r, k); v = r[a]",
        );
    }

    #[test]
    fn a_loop_with_calls_keeps_it() {
        let source = "def g (k: Int) : Int = k;
            def f (r: {a: Int}) (k: Int) : Int = if k > 9 then k else f r (g (k + r.a)); f {a = n} 0;";
        Trial::resolved(source).keeps(hoist, "v = r[a]; v = k + v");
    }
}
