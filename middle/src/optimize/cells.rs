//! Keeps a reference that never leaves its function in variables instead.
//!
//! Every jump passes the contents of all such references that are in scope at its target, and tidying
//! then removes the parameters that were not needed.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::erased::Primitive::{RefGet, RefNew, RefSet};
use crate::lifted::{Function, Op};
use crate::ssa::{Atom, Atoms, BlockId, ExitKind, Substitution, Var};

/// The most references that one run promotes.
const MAX_CELLS: usize = 32;

/// Says whether it found any.
pub(super) fn promote_cells(function: &mut Function) -> bool {
    let cells = local_cells(function);
    if cells.is_empty() {
        return false;
    }
    let position = |atom: Atom| cells.iter().position(|&cell| Atom::Var(cell) == atom);
    let mut joins = EntitySet::new();
    joins.extend(function.jumps().map(|jump| jump.1));
    let mut on_entry =
        SecondaryMap::<BlockId, Atoms>::with_default(Atoms::from_elem(Atom::UNIT, cells.len()));
    let mut substitution = Substitution::new();
    let dominators = function.dominators();
    // The block that makes each reference, once it has been met.
    let mut homes = vec![None; cells.len()];
    // Out of its scope, a parameter could keep the last contents alive round a loop.
    let in_scope = |homes: &[Option<BlockId>], block: BlockId| -> Vec<usize> {
        let encloses = |home| home != block && dominators.dominates(home, block);
        (0..homes.len()).filter(|&index| homes[index].is_some_and(encloses)).collect()
    };
    for (id, block) in &mut function.blocks {
        let mut contents = on_entry[id].clone();
        if joins.contains(id) {
            for index in in_scope(&homes, id) {
                let parameter = function.vars.push(function.vars[cells[index]]);
                block.parameters.push(parameter);
                contents[index] = Atom::Var(parameter);
            }
        }
        block.instructions.retain(|instruction| {
            let Op::Primitive(primitive @ (RefNew | RefGet | RefSet)) = instruction.op else {
                return true;
            };
            let (result, operands) = (instruction.results[0], &instruction.operands);
            let cell = if primitive == RefNew { Atom::Var(result) } else { operands[0] };
            let Some(index) = position(cell) else { return true };
            homes[index].get_or_insert(id);
            if primitive == RefGet {
                substitution[result] = Some(contents[index]);
            } else {
                contents[index] = operands[operands.len() - 1].under(&substitution);
                substitution[result] = Some(Atom::UNIT);
            }
            false
        });
        if let ExitKind::Jump(target) = block.exit.kind {
            block.exit.operands.extend(in_scope(&homes, target).iter().map(|&it| contents[it]));
        } else {
            block.exit.successors().for_each(|next| on_entry[next] = contents.clone());
        }
    }
    function.substitute(&substitution);
    true
}

/// The references that the function makes, and only ever reads and writes.
fn local_cells(function: &Function) -> Vec<Var> {
    let made = function.instructions().filter(|it| it.op == Op::Primitive(RefNew));
    let mut cells: Vec<_> = made.map(|instruction| instruction.results[0]).collect();
    if !cells.is_empty() {
        let mut other_uses = function.use_counts();
        for instruction in function.instructions() {
            if let Op::Primitive(RefGet | RefSet) = instruction.op
                && let Atom::Var(cell) = instruction.operands[0]
            {
                other_uses[cell] -= 1;
            }
        }
        cells.retain(|&cell| other_uses[cell] == 0);
        cells.truncate(MAX_CELLS);
    }
    cells
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::{Trial, reduce};

    #[test]
    fn a_local_reference_becomes_a_variable() {
        let source = "let r = ref n in (r := !r + 1; !r);";
        Trial::resolved(source).rewrites(reduce, "ref(", "v = v + 1; report 2: v");
    }

    #[test]
    fn a_reference_that_escapes_stays() {
        let source = "let r = ref n in (r := !r + 1; r);";
        Trial::resolved(source).keeps(reduce, "r := v");
    }
}
