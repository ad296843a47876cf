//! Turns a `fail` into a return, where the handler and all the calls between the two are known.
//!
//! Each function on the way gets a variant with one more result, the message. Once those are inlined,
//! the `fail` is a jump. Code that is outside the handler keeps the originals, and so pays nothing.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::summary::Summaries;
use super::variants::{Request, Variants};
use crate::lifted::{Definitions, Function, Op};
use crate::ssa::{Atoms, FunctionId, Head, MAX_RESULTS};

/// How many functions are searched for a `fail`, and how many calls deep one is turned into a return.
const MAX_SEARCH: usize = 64;
const MAX_DEPTH: usize = 8;

/// Says whether it replaced any handler.
pub(super) fn return_failures(function: &mut Function, variants: &mut Variants) -> bool {
    if !function.instructions().any(|instruction| instruction.op == Op::Catch) {
        return false;
    }
    let (definitions, mut calls) = (Definitions::of(function), Vec::new());
    let mut found = FxHashMap::default();
    for (id, block) in &function.blocks {
        for (index, catch) in
            block.instructions.iter().enumerate().filter(|it| it.1.op == Op::Catch)
        {
            let closure =
                definitions.object(function, &variants.program.constants, catch.operands[0]);
            if let Some((Head::Closure(body), captures)) = closure {
                let captures = Atoms::from(captures);
                let variant = returning(body, variants, MAX_DEPTH, &mut found);
                calls.extend(variant.map(|it| (id, index, it, captures)));
            }
        }
    }
    let progress = !calls.is_empty();
    for (block, index, variant, captures) in calls {
        let catch = &mut function.blocks[block].instructions[index];
        (catch.op, catch.operands) = (Op::Call(variant), captures);
    }
    progress
}

/// The variant of a function that returns its failures. A recursion has none, since a failure should
/// leave all its levels at once. `found` has the variants so far, as many paths may lead to each.
fn returning(
    function: FunctionId,
    variants: &mut Variants,
    depth: usize,
    found: &mut FxHashMap<FunctionId, FunctionId>,
) -> Option<FunctionId> {
    if let Some(&variant) = found.get(&function) {
        return Some(variant);
    }
    let summary = variants.summary(function).clone();
    let mut callees = summary.callees;
    callees.retain(|&callee| may_fail(callee, &variants.knowledge.summaries));
    let fails_deep = summary.recursive && may_fail(function, &variants.knowledge.summaries);
    let is_plain = !summary.calls_unknown
        && !fails_deep
        && variants.program.functions[function].results.len() < MAX_RESULTS;
    is_plain.then_some(())?;
    let variant =
        |callee| Some((callee, returning(callee, variants, depth.checked_sub(1)?, found)?));
    let callees = callees.into_iter().map(variant).collect::<Option<_>>()?;
    let variant = variants.request(function, Request::Returning(callees))?;
    found.insert(function, variant);
    Some(variant)
}

fn may_fail(function: FunctionId, summaries: &Summaries) -> bool {
    let (mut pending, mut seen) = (vec![function], EntitySet::new());
    for _ in 0..MAX_SEARCH {
        let Some(summary) = pending.pop().map(|next| &summaries[next]) else { return false };
        if summary.fails || summary.calls_unknown {
            return true;
        }
        pending.extend(summary.callees.iter().filter(|&&callee| seen.insert(callee)));
    }
    true
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::{Trial, reduce};

    #[test]
    fn a_failure_near_its_handler_becomes_a_branch() {
        let source = "def half (k: Int) : Int = if k % 2 == 0 then k / 2 else fail \"odd\";
            def f (k: Int) : Int = try half k with 7; f;";
        Trial::resolved(source).rewrites(reduce, "catch(", "v = k / 2; return v; block:; return 7");
    }

    #[test]
    fn a_handler_stays_around_an_unknown_call() {
        Trial::resolved("def f (g: Int -> Int) : Int = try g 1 with 7; f;").keeps(reduce, "catch(");
    }
}
