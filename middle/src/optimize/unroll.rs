//! Saves calls in a function that calls itself other than in tail position.
//!
//! A small one is inlined into itself once. Then each remaining call first makes the function's
//! own first test, and handles the cheap cases on the spot: in a tree, half of all calls are leaves.

use rustc_hash::FxHashMap;

use super::loops::make_loop;
use super::simplify::{Inlining, Knowledge, simplify};
use super::tidy::tidy;
use crate::lifted::{Block, Builder, Effect, Function, Op, Program};
use crate::ssa::{BlockId, Case, ExitKind, FunctionId, atoms};

/// No larger function is inlined into itself.
const MAX_UNROLLED: usize = 30;
/// The most instructions in a block that a caller takes over.
const MAX_CHEAP: usize = 4;
/// The most base cases that a caller takes over.
const MAX_BASE_CASES: usize = 2;
/// How much the pass may add to the program.
const FUEL: usize = 1500;

pub(super) fn unroll(program: &mut Program, recursive: &[FunctionId]) {
    let mut knowledge = Knowledge::of(program).0;
    let mut fuel = FUEL;
    for &id in recursive {
        if fuel == 0 {
            break;
        }
        let size = knowledge.summaries[id].size;
        let guard = guard(&program.functions[id], id).map(|guard| knowledge.add(program, guard));
        for body in (size <= MAX_UNROLLED).then_some(id).into_iter().chain(guard) {
            let bodies = FxHashMap::from_iter([(id, body)]);
            let mut function = simplify(program, &mut knowledge, id, Inlining::Exactly(&bodies));
            make_loop(&mut function, id);
            knowledge.replace(program, id, function);
        }
        fuel = fuel.saturating_sub(knowledge.summaries[id].size.saturating_sub(size));
    }
}

/// A function that does the base cases of `function` itself, and calls it for the others.
fn guard(function: &Function, id: FunctionId) -> Option<Function> {
    let test = past_cheap_jumps(function, BlockId::ENTRY)?;
    let ExitKind::Branch(cases) = &function.blocks[test].exit.kind else { return None };
    let is_base = |target| {
        past_cheap_jumps(function, target)
            .is_some_and(|it| matches!(function.blocks[it].exit.kind, ExitKind::Return))
    };
    let base_cases = cases.iter().filter(|case| case.0 != Case::Default && is_base(case.1));
    let mut kept: Vec<_> = base_cases.take(MAX_BASE_CASES).copied().collect();
    let other = match (&cases[..], &kept[..]) {
        (&[first, last], []) if is_base(last.1) => {
            kept.push(last);
            first.0
        }
        (_, []) | ([_, _], [_, _]) => return None,
        (&[first, last], &[only]) if only == first => last.0,
        (&[first, _], _) => first.0,
        _ => Case::Default,
    };
    let mut builder = Builder { function: function.clone(), block: test, place: function.place };
    builder.block = builder.new_block();
    kept.push((other, builder.block));
    kept.sort_by_key(|case| matches!(case.0, Case::Default | Case::Bool(false)));
    builder.function.blocks[test].exit.kind = ExitKind::Branch(kept);
    builder.tail_call(Op::Call(id), atoms(function.parameters()));
    let mut guard = builder.finish();
    tidy(&mut guard);
    Some(guard)
}

/// The first block from `start` on that ends in no forward jump, if all up to it are cheap.
fn past_cheap_jumps(function: &Function, start: BlockId) -> Option<BlockId> {
    let block = &function.blocks[start];
    match block.exit.kind {
        _ if !is_cheap(block) => None,
        ExitKind::Jump(next) => {
            Some(next).filter(|&next| next > start && is_cheap(&function.blocks[next]))
        }
        ExitKind::Return | ExitKind::Branch(_) | ExitKind::Unreachable => Some(start),
    }
}

/// Running a cheap block twice does no harm.
fn is_cheap(block: &Block) -> bool {
    let harmless = |op: Op| matches!(op.effect(), Effect::None | Effect::Fails);
    block.instructions.len() <= MAX_CHEAP && block.instructions.iter().all(|it| harmless(it.op))
}

#[cfg(test)]
mod tests {
    use super::unroll;
    use crate::lifted::{Census, Program};
    use crate::optimize::tests::Trial;

    fn unroll_all(program: &mut Program) {
        unroll(program, &Census::of(program).functions);
    }

    #[test]
    fn the_base_case_is_tested_before_each_call() {
        let source = "def f (k: Int) : Int = if k < 2 then k else f (k - 1) + f (k - 2); f n;";
        Trial::resolved(source).rewrites(unroll_all, "k - 1; v = f(v)", "v = v < 2");
    }

    #[test]
    fn a_base_case_with_effects_is_not_copied() {
        let source =
            "def f (k: Int) : Int = (println \"\"; if k < 2 then k else k * f (k - 1)); f n;";
        Trial::resolved(source).keeps(unroll_all, "- 1; v = f(v)");
    }
}
