//! The limit on how many levels of a recursion a loop may stand for.
//!
//! A loop needs no stack, so an endless one would not end as the recursion does. Each therefore
//! counts its levels, and leaves those beyond a limit to a copy of the recursion. A loop that calls
//! other functions may be entered again before it ends. Such loops share one count, which the
//! runtime keeps: the *pending levels*.

use fsub_frontend::primitive::Arithmetic;

use crate::lifted::{Builder, Function, Instruction, Op, Program};
use crate::optimize::simplify::Knowledge;
use crate::ssa::{Atom, BlockId, FunctionId, atoms};

pub(super) struct Depth {
    /// A copy of the function that stays a recursion.
    recursion: FunctionId,
    /// What the loop allocates at each level, and the recursion only on its way back.
    words: u32,
    is_shared: bool,
}

impl Depth {
    pub fn new(
        program: &mut Program,
        knowledge: &mut Knowledge,
        id: FunctionId,
        words: u32,
    ) -> Depth {
        let (mut copy, recursion) = (program.functions[id].clone(), program.functions.next_key());
        let mut is_shared = false;
        for instruction in copy.blocks.values_mut().flat_map(|block| &mut block.instructions) {
            if instruction.op == Op::Call(id) {
                instruction.op = Op::Call(recursion);
            } else if instruction.op.is_call() {
                let callee = instruction.op.callee();
                is_shared |= callee.is_none_or(|callee| knowledge.summaries[callee].calls > 0);
            }
        }
        knowledge.add(program, copy);
        Depth { recursion, words, is_shared }
    }

    /// Gives the function a parameter for the loop's own levels, and one more base case: when there
    /// are too many levels, it goes on as the recursion.
    pub fn limit(&self, function: &mut Function) -> Atom {
        let parameters = atoms(function.parameters());
        let own = function.add_parameter();
        function.rewrite_blocks(|builder, block| {
            if builder.block == BlockId::ENTRY {
                let mut levels = own;
                if self.is_shared {
                    let pending = builder.compute(Op::GetPendingLevels, &[]);
                    levels = deeper(builder, pending);
                    builder.compute(Op::SetPendingLevels, &[levels]);
                }
                let is_too_deep = builder.compute(Op::IsTooDeep(self.words), &[levels]);
                let usual = builder.test(is_too_deep);
                builder.tail_call(Op::Call(self.recursion), parameters.clone());
                builder.block = usual;
            }
            builder.append(block);
        });
        own
    }

    /// Adds the call that starts the loop. Its levels are no longer pending afterwards.
    pub fn enter(&self, builder: &mut Builder, call: Instruction) {
        let pending = self.is_shared.then(|| builder.compute(Op::GetPendingLevels, &[]));
        builder.push(call);
        if let Some(pending) = pending {
            builder.compute(Op::SetPendingLevels, &[pending]);
        }
    }
}

pub(super) fn deeper(builder: &mut Builder, levels: Atom) -> Atom {
    builder.compute(Op::Unchecked(Arithmetic::Add), &[levels, Atom::Int(1)])
}
