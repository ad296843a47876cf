//! Type instantiation at run time: nothing where no suspension can arrive, and otherwise a test.

use super::tidy::tidy;
use crate::flow::Flow;
use crate::lifted::{Census, Fact, Function, Op, Program};
use crate::ssa::Substitution;

/// Says whether it removed any.
pub(super) fn remove_forces(program: &mut Program) -> bool {
    let census = Census::of(program);
    let forcing: Vec<_> =
        census.functions.iter().filter(|&&id| forces(&program.functions[id])).collect();
    if forcing.is_empty() {
        return false;
    }
    let flow = Flow::of(program, &census);
    let mut progress = false;
    for &id in forcing {
        let mut function = std::mem::take(&mut program.functions[id]);
        let mut substitution = Substitution::new();
        function.rewrite(|builder, instruction| {
            if instruction.op == Op::Force && !flow.kind(id, instruction.operands[0]).suspended {
                builder.rely_on(instruction.operands[0], Fact::NoSuspension, program);
                substitution[instruction.results[0]] = Some(instruction.operands[0]);
                progress = true;
            } else {
                builder.push(instruction);
            }
        });
        function.substitute(&substitution);
        tidy(&mut function);
        program.functions[id] = function;
    }
    progress
}

pub(super) fn expand_forces(program: &mut Program) {
    for id in Census::of(program).functions {
        if !forces(&program.functions[id]) {
            continue;
        }
        program.functions[id].rewrite(|builder, instruction| {
            if instruction.op != Op::Force {
                return builder.push(instruction);
            }
            let operand = &instruction.operands[..];
            let suspended = builder.compute(Op::IsSuspension, operand);
            let arms = [(Some(Op::Resume), operand), (None, operand)];
            builder.choose(&instruction, suspended, arms, &mut []);
        });
    }
}

fn forces(function: &Function) -> bool {
    function.instructions().any(|instruction| instruction.op == Op::Force)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::tests::Trial;

    #[test]
    fn instantiating_a_function_is_nothing() {
        let source = "id = lambda X. lambda x: X. x; id [Nat] n;";
        Trial::lifted(source).rewrites(remove_forces, "force(", "apply closure id()(v)");
    }

    #[test]
    fn a_possible_suspension_is_tested_for() {
        let source = "s = lambda X. n + 1; s [Nat];";
        Trial::lifted(source).keeps(remove_forces, "force(v)");
        Trial::lifted(source).rewrites(expand_forces, "force(v)", "isSuspension(v)");
    }
}
