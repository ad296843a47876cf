//! Making loops of a function's tail calls to itself, and finding their blocks.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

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

pub(super) type Predecessors = SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>;

pub(super) fn predecessors(function: &Function) -> Predecessors {
    let mut predecessors = Predecessors::new();
    for (source, block) in &function.blocks {
        block.exit.successors().for_each(|target| predecessors[target].push(source));
    }
    predecessors
}

/// The blocks of a loop in order, unless there are more than `most`.
pub(super) fn body(
    header: BlockId,
    predecessors: &Predecessors,
    most: usize,
) -> Option<Vec<BlockId>> {
    let (mut body, mut count) = (EntitySet::new(), 1);
    body.insert(header);
    let mut pending: Vec<_> = predecessors[header].iter().filter(|&&it| it >= header).collect();
    while let Some(&block) = pending.pop() {
        if body.insert(block) {
            count += 1;
            (count <= most).then_some(())?;
            pending.extend(&predecessors[block]);
        }
    }
    Some(body.iter().collect())
}

#[cfg(test)]
mod tests {
    use crate::optimize::reduce::resolve;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_tail_call_to_itself_becomes_a_jump() {
        let source = "def f (k: Int) : Int = if k == 0 then 7 else f (k - 1); f n;";
        Trial::lifted(source).rewrites(
            resolve,
            "tail apply closure f()(v)",
            "v = k - 1; jump block(v)",
        );
    }

    #[test]
    fn another_call_to_itself_stays_a_call() {
        let source = "def f (k: Int) : Int = let r = f (k - 1) in r; f n;";
        Trial::lifted(source).rewrites(resolve, "r = apply closure f()(v)", "r = f(v); return r");
    }
}
