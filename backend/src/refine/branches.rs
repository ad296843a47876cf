//! Fewer jumps.

use super::{Block, Exit, Routine};

const MAX_SHORT_STEPS: usize = 6;

/// Bounds the work on a cycle of empty blocks.
const MAX_HOPS: usize = 8;

/// Points each edge past any empty blocks that it leads through.
pub fn thread_jumps(routine: &mut Routine) {
    let next = |block: &Block| match block.exit {
        Exit::Jump(next) if block.steps.is_empty() => Some(next),
        _ => None,
    };
    let next: Vec<_> = routine.blocks.iter().map(next).collect();
    for &id in &routine.order {
        let follow = |start| (0..MAX_HOPS).fold(start, |at: usize, _| next[at].unwrap_or(at));
        routine.blocks[id].exit.redirect(follow);
    }
    routine.drop_unreachable();
}

/// Replaces a jump to a short block with a copy of that block. This moves a loop's test to its
/// end, and gives each path its own return.
pub fn copy_short_blocks(routine: &mut Routine) {
    for (position, &id) in routine.order.iter().enumerate() {
        let Exit::Jump(target) = routine.blocks[id].exit else { continue };
        let falls_through = routine.order.get(position + 1) == Some(&target);
        let source = &routine.blocks[target];
        let saves_a_jump = match source.exit {
            Exit::Leave => true,
            _ => !falls_through,
        };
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
