//! Removes the globals that nothing reads, and the entries that then have nothing to do.

use super::tidy::tidy;
use crate::erased::Linkage;
use crate::lifted::{Census, Op, Program};
use crate::ssa::{BlockId, ExitKind};

/// An entry reads only earlier globals, so one backward sweep finds all that are needed.
pub(super) fn prune(program: &mut Program) {
    let mut census = Census::default();
    let mut entries = std::mem::take(&mut program.entries);
    entries.reverse();
    entries.retain(|&id| {
        let entry = &mut program.functions[id];
        if program.linkage == Linkage::Closed {
            for block in entry.blocks.values_mut() {
                block.instructions.retain(|instruction| match instruction.op {
                    Op::SetGlobal(global) => census.read_globals.contains(global),
                    _ => true,
                });
            }
        }
        tidy(entry);
        let first = &entry.blocks[BlockId::ENTRY];
        let idle = first.instructions.is_empty() && matches!(first.exit.kind, ExitKind::Return);
        if !idle {
            census.include(program, id);
        }
        !idle
    });
    entries.reverse();
    program.entries = entries;
}
