//! Turns a function's tail calls to itself into a loop.

use crate::lifted::{Block, Function, Op};
use crate::ssa::{BlockId, Exit, ExitKind, FunctionId, atoms};

/// Says whether there was such a call.
pub(super) fn make_loop(function: &mut Function, id: FunctionId) -> bool {
    let repeats = |block: &Block| block.tail_call().is_some_and(|call| call.op == Op::Call(id));
    if !function.blocks.values().any(repeats) {
        return false;
    }
    let body = std::mem::take(&mut function.blocks[BlockId::ENTRY]);
    let copy = |&parameter| function.vars.push(function.vars[parameter]);
    let parameters: Vec<_> = body.parameters.iter().map(copy).collect();
    let header = function.blocks.push(body);
    let jump = |operands, place| Exit { kind: ExitKind::Jump(header), operands, place };
    for block in function.blocks.values_mut().filter(|block| repeats(block)) {
        if let Some(call) = block.instructions.pop() {
            block.exit = jump(call.operands, call.place);
        }
    }
    let exit = jump(atoms(&parameters), function.place);
    function.blocks[BlockId::ENTRY] = Block { parameters, instructions: Vec::new(), exit };
    function.reorder();
    true
}
