//! Removes what a function does not need: redundant block parameters and dead code.
//!
//! Dead code is found by counting uses, so a structure that a loop keeps extending stays even if
//! nothing reads it, and an endless loop of that kind still exhausts the heap.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::lifted::{Effect, Function};
use crate::ssa::{Atom, BlockId, Substitution, Var};

/// Nested loops may need a sweep for each level. What is left over does no harm.
const MAX_SWEEPS: usize = 6;

/// The blocks that jump to each block.
type Sources = SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>;

pub(super) fn tidy(function: &mut Function) {
    let mut sources = Sources::new();
    function.jumps().for_each(|(source, target)| sources[target].push(source));
    replace_redundant_parameters(function, &sources);
    let mut uses = function.use_counts();
    for _ in 0..MAX_SWEEPS {
        if !remove_dead_code(function, &sources, &mut uses) {
            break;
        }
    }
}

/// A parameter is redundant if it receives only one value, apart from itself.
fn replace_redundant_parameters(function: &mut Function, sources: &Sources) {
    let mut substitution = Substitution::new();
    for _ in 0..MAX_SWEEPS {
        let mut found = false;
        for (id, block) in function.blocks.iter().skip(1) {
            for (index, &parameter) in block.parameters.iter().enumerate() {
                let arguments =
                    sources[id].iter().map(|&it| function.blocks[it].exit.operands[index]);
                let arguments = arguments.map(|argument| argument.under(&substitution));
                let mut others = arguments.filter(|&argument| argument != Atom::Var(parameter));
                if substitution[parameter].is_none()
                    && let Some(first) = others.next()
                    && others.all(|other| other == first)
                {
                    substitution[parameter] = Some(first);
                    found = true;
                }
            }
        }
        if !found {
            break;
        }
    }
    if !substitution.is_empty() {
        function.substitute(&substitution);
    }
}

/// Sweeps backwards, and says whether it removed a parameter of a loop, which may leave more.
fn remove_dead_code(
    function: &mut Function,
    sources: &Sources,
    uses: &mut SecondaryMap<Var, u32>,
) -> bool {
    let mut again = false;
    for id in function.blocks.keys().rev() {
        let instructions = &mut function.blocks[id].instructions;
        instructions.reverse();
        instructions.retain(|instruction| {
            let needed = instruction.op.effect() > Effect::Stateful
                || instruction.results.iter().any(|&result| uses[result] > 0);
            if !needed {
                instruction
                    .operands
                    .iter()
                    .filter_map(|it| it.var())
                    .for_each(|var| uses[var] -= 1);
            }
            needed
        });
        instructions.reverse();
        if id == BlockId::ENTRY {
            break;
        }
        for index in (0..function.blocks[id].parameters.len()).rev() {
            if uses[function.blocks[id].parameters[index]] > 0 {
                continue;
            }
            function.blocks[id].parameters.remove(index);
            for &source in &sources[id] {
                if let Atom::Var(argument) = function.blocks[source].exit.operands.remove(index) {
                    uses[argument] -= 1;
                }
                again |= source >= id;
            }
        }
    }
    again
}

#[cfg(test)]
mod tests {
    use super::tidy;
    use crate::lifted::Program;
    use crate::optimize::tests::Trial;

    fn tidy_all(program: &mut Program) {
        program.functions.values_mut().for_each(tidy);
    }

    #[test]
    fn dead_code_goes() {
        let source = "def f (k: Int) : Int = let p = {k, k} in let q = {p} in k; f;";
        Trial::lifted(source).rewrites(tidy_all, "p = ", "f(k); return k");
    }

    #[test]
    fn a_parameter_with_one_value_goes() {
        let source = "def f (k: Int) : Int = 1 + (if k == 0 then k else k); f;";
        Trial::lifted(source).rewrites(tidy_all, "jump block(k)", "v = 1 + k");
    }
}
