//! Gives a counting loop a second, faster version, with guards before it that choose between the two.
//!
//! The guards compute what every round would compute alike, and test that no index or sum that moves
//! with the counter can fail in any round. The fast version then does without those checks. If a guard
//! does not hold, the loop runs as it was written, so the same error comes first.

mod copy;
mod counter;
mod guards;
mod operations;
mod pairs;

use cranelift_entity::EntitySet;

use super::loops::{body, predecessors};
use super::tidy::tidy;
use crate::flow::Flow;
use crate::lifted::{Builder, Census, Function, Op, Program};
use crate::ssa::{BlockId, ExitKind};
use copy::Copier;

/// No larger loop is copied.
const MAX_SIZE: usize = 120;
/// How much the pass may copy in all.
const FUEL: usize = 1500;

pub(super) fn version(program: &mut Program) {
    let census = Census::of(program);
    let loops: Vec<_> =
        census.functions.iter().map(|&id| (id, innermost_loops(&program.functions[id]))).collect();
    if loops.iter().all(|(_, found)| found.is_empty()) {
        return;
    }
    let (flow, mut fuel) = (Flow::of(program, &census), FUEL);
    for (id, found) in loops.into_iter().filter(|(_, found)| !found.is_empty()) {
        let function = std::mem::take(&mut program.functions[id]);
        let mut builder = Builder { place: function.place, function, block: BlockId::ENTRY };
        for each in found {
            let Some(left) = fuel.checked_sub(each.size) else { continue };
            // What a failed attempt has built is never reached, and so is dropped.
            if let Some(guards) = Copier::copy(&mut builder, &each, (&flow, &program.shapes), id) {
                builder.function.blocks[each.before].exit.kind = ExitKind::Jump(guards);
                builder.function.blocks[each.before].exit.operands.clear();
                fuel = left;
            }
        }
        let mut function = builder.finish();
        tidy(&mut function);
        program.functions[id] = function;
    }
}

/// A loop that has no other inside it, calls nothing, and reads or writes a sequence.
struct Loop {
    /// The only block that jumps into it.
    before: BlockId,
    /// In order, from the header.
    blocks: Vec<BlockId>,
    members: EntitySet<BlockId>,
    size: usize,
}

fn innermost_loops(function: &Function) -> Vec<Loop> {
    let headers = function.loop_headers();
    if headers.is_empty() {
        return Vec::new();
    }
    let predecessors = predecessors(function);
    let as_loop = |header| {
        let mut entries = predecessors[header].iter().filter(|&&source| source < header);
        let before = *entries.next().filter(|_| entries.next().is_none())?;
        let blocks = body(header, &predecessors, MAX_SIZE)?;
        let ops =
            || blocks.iter().flat_map(|&id| &function.blocks[id].instructions).map(|it| it.op);
        let size = blocks.len() + ops().count();
        let is_wanted = size <= MAX_SIZE
            && !blocks[1..].iter().any(|&block| headers.contains(block))
            && !ops().any(Op::is_call)
            && ops().any(|op| operations::without_check(op).is_some());
        let mut members = EntitySet::new();
        members.extend(blocks.iter().copied());
        is_wanted.then_some(Loop { before, blocks, members, size })
    };
    headers.iter().filter_map(as_loop).collect()
}

#[cfg(test)]
mod tests {
    use super::version;
    use crate::optimize::floats::unbox_in_heap;
    use crate::optimize::tests::{Trial, reduce};

    fn versioned(body: &str) -> String {
        let source = format!(
            "def f (a: Array Int) (x: Array Float) (y: Array Float) (k: Int) (i: Int) : Unit =
               if i >= k then unit else ({body}; f a x y k (i + 1));
             f (arrayMake n 0) (arrayMake n 0.5) (arrayMake n 1.5) n 0;"
        );
        Trial::reduced(&source).after(unbox_in_heap).after(reduce).after(version).listing()
    }

    #[test]
    fn an_index_that_moves_with_the_counter_is_checked_at_its_ends() {
        let listing = versioned("arraySet a (k * k + 2 * i) i");
        assert_eq!(listing.matches("isIndex").count(), 2, "{listing}");
        assert!(listing.contains("unchecked arraySet") && listing.contains("fits("), "{listing}");
    }

    #[test]
    fn other_indices_keep_their_checks() {
        for body in ["arraySet a (i * i) i", "if i % 2 == 0 then arraySet a i i else unit"] {
            assert!(!versioned(body).contains("unchecked arraySet"), "{body}");
        }
    }

    #[test]
    fn floats_are_taken_in_pairs_unless_each_round_needs_the_last() {
        assert!(
            versioned("arraySet y i (arrayGet y i + 2.5 * arrayGet x i)").contains("rawSetPair")
        );
        let dependent = versioned("arraySet y (i + 1) (arrayGet y i * 2.5)");
        assert!(
            dependent.contains("unchecked rawSet(") && !dependent.contains("Pair"),
            "{dependent}"
        );
    }
}
