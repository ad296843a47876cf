//! Joins a call with the application of its result, when nothing observable lies between them.
//!
//! For a direct call this raises the callee's arity, in a variant of it. Since the caller decides,
//! no work that another caller would share is ever repeated.

use cranelift_entity::EntitySet;

use super::variants::{Request, Workshop};
use crate::lifted::{Atom, Effect, Function, Instruction, Op};

/// Says whether it joined any.
pub(super) fn fuse(function: &mut Function, workshop: &mut Workshop) -> bool {
    if !function.instructions().any(|instruction| instruction.op == Op::Apply) {
        return false;
    }
    let uses = function.use_counts();
    let mut allocated = EntitySet::new();
    let mut calls = 0;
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
            {
                let accumulates =
                    arguments.iter().any(|it| it.var().is_some_and(|it| allocated.contains(it)));
                let may_spin = instruction.tail && calls == 1 && !accumulates;
                if let Some(op) = fused(kept[index].op, arguments.len(), may_spin, workshop) {
                    instruction.operands =
                        kept.remove(index).operands.iter().chain(arguments).copied().collect();
                    instruction.op = op;
                    calls -= 1;
                    progress = true;
                }
            }
            if let Op::Allocate(_) = instruction.op {
                allocated.insert(instruction.results[0]);
            } else if instruction.op.effect() != Effect::None {
                last_effect = Some(kept.len());
                calls += usize::from(instruction.op.is_call());
            }
            kept.push(instruction);
        }
        block.instructions = kept;
    }
    progress
}

/// The operation that does `first` and applies its result to `count` more arguments.
///
/// `may_spin` says that it would be a tail call with no call before it and nothing piling up in its
/// arguments. If it stood for a recursive call, an endless recursion would become an endless loop.
fn fused(first: Op, count: usize, may_spin: bool, workshop: &mut Workshop) -> Option<Op> {
    match first {
        Op::Apply => Some(Op::Apply),
        Op::Call(callee) => {
            let summary = workshop.summary(callee);
            if !summary.returns_closure
                || (may_spin && summary.recursive && workshop.is_relative(callee))
            {
                return None;
            }
            workshop.variant(callee, Request::Applied(count)).map(Op::Call)
        }
        _ => None,
    }
}
