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
                block.instructions.retain(|instruction| {
                    !matches!(instruction.op, Op::SetGlobal(it) if !census.read_globals.contains(it))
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

#[cfg(test)]
mod tests {
    use super::prune;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_definition_that_nothing_reads_goes() {
        let source = "a = {n}; 1;";
        let pruned = Trial::lifted(source).after(prune).listing();
        assert_eq!(pruned, "entry f(); report 3: 1; return");
    }

    #[test]
    fn its_effects_stay() {
        let source = "a = 1 / n; 1;";
        Trial::lifted(source).rewrites(prune, "global a = v", "v = 1 / v; return");
    }
}
