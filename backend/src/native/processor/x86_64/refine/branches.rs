//! Fewer jumps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Block, Exit, Routine};
use crate::native::loops::Loops;

const MAX_SHORT_STEPS: usize = 6;

/// Bounds the work on a cycle of empty blocks.
const MAX_HOPS: usize = 8;

/// Points each edge past any empty blocks that it leads through.
pub fn thread_jumps(routine: &mut Routine) {
    let next = |block: &Block| match block.exit {
        Exit::Jump(next) if block.steps.is_empty() => Some(next),
        Exit::Jump(_) | Exit::Branch { .. } | Exit::Table(_) | Exit::Leave | Exit::Stop => None,
    };
    let next: Vec<_> = routine.blocks.iter().map(next).collect();
    for &id in &routine.order {
        let follow = |start| (0..MAX_HOPS).fold(start, |at: usize, _| next[at].unwrap_or(at));
        routine.blocks[id].exit.redirect(follow);
    }
    routine.drop_unreachable();
}

/// Orders the blocks so that each loop is in one piece, and staying in it takes no jump.
///
/// The blocks must still be in Cranelift's order, in which only a loop leads backwards.
pub fn lay_out(routine: &mut Routine) {
    let Routine { blocks, order } = routine;
    let hot_targets =
        |id: usize| blocks[id].exit.targets().filter(|&target| !blocks[target].is_cold);
    let mut predecessors = vec![Vec::new(); blocks.len()];
    let mut unplaced_predecessors = vec![0; blocks.len()];
    for &id in order.iter().filter(|&&id| !blocks[id].is_cold) {
        for target in hot_targets(id) {
            predecessors[target].push(id);
            unplaced_predecessors[target] += usize::from(target > id);
        }
    }
    let depths = Loops::find(blocks.len(), |id| predecessors[id].iter().copied()).depths();

    let mut places = vec![usize::MAX; blocks.len()];
    let mut ready = BinaryHeap::from([(0, 0, Reverse(order[0]))]);
    for place in 0.. {
        let Some((_, _, Reverse(id))) = ready.pop() else { break };
        places[id] = place;
        for target in hot_targets(id).filter(|&target| target > id && !blocks[id].is_cold) {
            unplaced_predecessors[target] -= 1;
            if unplaced_predecessors[target] == 0 {
                // The deepest goes first, and then one that can be fallen into.
                ready.push((depths[target], place, Reverse(target)));
            }
        }
    }
    order.sort_by_key(|&id| places[id]);
}

/// Replaces a jump to a short block with a copy of that block. This moves a loop's test to its
/// end, and gives each path its own return.
pub fn copy_short_blocks(routine: &mut Routine) {
    for (position, &id) in routine.order.iter().enumerate() {
        let Exit::Jump(target) = routine.blocks[id].exit else { continue };
        let falls_through = routine.order.get(position + 1) == Some(&target);
        let source = &routine.blocks[target];
        let saves_a_jump = matches!(source.exit, Exit::Leave) || !falls_through;
        if saves_a_jump && target != id && is_short(source) && !routine.blocks[id].is_cold {
            let Block { steps, exit, .. } = source.clone();
            routine.blocks[id].steps.extend(steps);
            routine.blocks[id].exit = exit;
        }
    }
    routine.drop_unreachable();
}

/// Whether a block is cheap to copy.
pub fn is_short(block: &Block) -> bool {
    block.steps.len() <= MAX_SHORT_STEPS
        && block.steps.iter().all(|step| step.frame.is_none())
        && block.exit.targets().nth(MAX_SHORT_STEPS * 4).is_none()
}
