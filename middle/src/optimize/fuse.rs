//! Joins a call with the application of its result, when nothing observable lies between them.
//!
//! For a direct call this raises the callee's arity, in a variant of it. Since the caller decides,
//! no work that another caller would share is ever repeated.

use super::variants::{Request, Variants};
use crate::lifted::{Effect, Function, Instruction, Op};
use crate::ssa::{Atom, Position};

/// What shows that each operation gets operands of the right sort.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// The source's types, which hold whether or not an earlier call returns.
    Types,
    /// Perhaps only the flow analysis. See [`Op::is_harmless`].
    Flow,
}

/// Says whether it joined any.
pub(super) fn fuse(function: &mut Function, variants: &mut Variants, evidence: Evidence) -> bool {
    if !function.instructions().any(|instruction| instruction.op == Op::Apply) {
        return false;
    }
    let uses = function.use_counts();
    let mut progress = false;
    for block in function.blocks.values_mut() {
        let mut kept = Vec::<Instruction>::with_capacity(block.instructions.len());
        let mut last_effect: Option<usize> = None;
        for mut instruction in std::mem::take(&mut block.instructions) {
            if let Some(index) = last_effect
                && let (Op::Apply, &[Atom::Var(callee), ref arguments @ ..]) =
                    (instruction.op, &instruction.operands[..])
                && kept[index].results[..] == [callee]
                && uses[callee] == 1
                && blames_alike(&kept[index], &instruction, variants)
                && let Some(position) = fused_position(&kept[index], &instruction, variants)
                && let Some(op) = fused_op(kept[index].op, arguments.len(), variants)
            {
                instruction.operands =
                    kept.remove(index).operands.iter().chain(arguments).copied().collect();
                (instruction.op, instruction.position) = (op, position);
                progress = true;
            }
            let may_go_first = match evidence {
                Evidence::Types => instruction.op.effect() == Effect::None,
                Evidence::Flow => instruction.op.is_harmless(),
            };
            if !may_go_first {
                last_effect = Some(kept.len());
            }
            kept.push(instruction);
        }
        block.instructions = kept;
    }
    progress
}

/// Whether an error in the first call will point at the right text, once it has the second's place.
/// Only an error in the library takes the place of a call.
fn blames_alike(call: &Instruction, application: &Instruction, variants: &Variants) -> bool {
    let is_users = |callee| variants.program.functions[callee].place.user.is_some();
    let start = |instruction: &Instruction| instruction.place.user.map(|span| span.start);
    start(call) == start(application) || call.op.callee().is_some_and(is_users)
}

/// Where the joined call stands, or `None` if joining could hide an endless recursion.
///
/// The further arguments of a variant make up for one frame that waits for its result. They cannot
/// make up for a second, so a nested call never becomes a tail call unless it starts no other.
fn fused_position(
    call: &Instruction,
    application: &Instruction,
    variants: &Variants,
) -> Option<Position> {
    let is_leaf = call.op.callee().is_some_and(|callee| variants.summary(callee).calls == 0);
    if call.position == Position::Nested && !is_leaf {
        (!application.is_tail()).then_some(Position::Nested)
    } else {
        Some(application.position)
    }
}

/// The operation that does `first` and applies its result to `count` more arguments.
fn fused_op(first: Op, count: usize, variants: &mut Variants) -> Option<Op> {
    let Op::Call(callee) = first else { return (first == Op::Apply).then_some(first) };
    variants.summary(callee).returns_closure.then_some(())?;
    variants.request(callee, Request::Applied(count)).map(Op::Call)
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::{Trial, reduce};

    #[test]
    fn a_call_takes_the_arguments_of_its_result() {
        let source = "def f (k: Int) : Int -> Int = if k == 0 then lambda x. x else let g = f (k - 1) in lambda x. 1 + g x;
            f n 2;";
        Trial::resolved(source).rewrites(reduce, "apply", "v = f(v, v); v = v + 1");
    }

    #[test]
    fn an_inner_recursive_call_does_not_become_a_tail_call() {
        let source = "def f (k: Int) : Int -> Int = if k == 0 then lambda x. x else let g = f (k - 1) in lambda x. g (x + 1);
            f n 2;";
        Trial::resolved(source).keeps(reduce, "g = f(v)");
    }
}
