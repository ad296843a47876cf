//! Passes the fields of an object in place of the object: floats, tuples, records, closures and
//! small sums, as parameters of blocks and functions and as results. Unused parameters go too.
//!
//! The sender takes the object apart and the receiver builds it again, and the simplifier cancels
//! both against their neighbours. A function that is also a closure leaves a wrapper behind.

mod plan;
mod split;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::lifted::{Block, Builder, Census, Function, Instruction, Op, Program};
use crate::ssa::{Atom, Atoms, ExitKind, FunctionId, Position, Var, atoms};
use plan::{Plan, Site};
use split::Split;

/// What happens to each of a list of parameters or results.
type Splits<'p> = Vec<Option<&'p Split>>;

/// Says whether it changed anything.
pub(super) fn unbox(program: &mut Program) -> bool {
    let census = Census::of(program);
    let plan = Plan::new(program, &census, &Flow::of(program, &census));
    if plan.is_empty() {
        return false;
    }
    let mut signatures = FxHashMap::default();
    for &id in &census.functions {
        let function = &program.functions[id];
        let parameters: Splits =
            function.parameters().iter().map(|&it| plan.split(Site::Var(id, it))).collect();
        let results: Splits =
            (0..function.results.len()).map(|it| plan.split(Site::Result(id, it))).collect();
        if parameters.iter().chain(&results).any(Option::is_some) {
            let enclosed = census.enclosed.contains(id);
            let worker = if enclosed { program.functions.push(Function::default()) } else { id };
            signatures.insert(id, Signature { worker, parameters, results });
        }
    }
    for id in census.functions {
        let mut function = std::mem::take(&mut program.functions[id]);
        let worker = signatures.get(&id).map_or(id, |signature| signature.worker);
        let rewriter = Rewriter { plan: &plan, signatures: &signatures, program };
        let wrapper = (worker != id).then(|| function.forwarder(id));
        rewriter.function(&mut function, Some(id));
        if let Some(mut wrapper) = wrapper {
            rewriter.function(&mut wrapper, None);
            program.functions[id] = wrapper;
        }
        program.functions[worker] = function;
    }
    true
}

struct Signature<'p> {
    worker: FunctionId,
    parameters: Splits<'p>,
    results: Splits<'p>,
}

struct Rewriter<'r> {
    plan: &'r Plan,
    signatures: &'r FxHashMap<FunctionId, Signature<'r>>,
    program: &'r Program,
}

impl Rewriter<'_> {
    /// `id` is `None` for a wrapper, which the plan does not cover.
    fn function(&self, function: &mut Function, id: Option<FunctionId>) {
        let unchanged = vec![None; function.results.len()];
        let results =
            id.and_then(|id| self.signatures.get(&id)).map_or(&unchanged, |it| &it.results);
        let split = |&var| self.plan.split(Site::Var(id?, var));
        let blocks =
            function.blocks.values().map(|block| block.parameters.iter().map(split).collect());
        let blocks: PrimaryMap<_, Splits> = blocks.collect();
        function.rewrite_blocks(|builder, Block { parameters, instructions, exit }| {
            let block = builder.block;
            builder.place = instructions.first().map_or(exit.place, |first| first.place);
            receive(builder, &parameters, &blocks[block], |builder, parts| {
                builder.function.blocks[block].parameters = parts;
            });
            for instruction in instructions {
                if let Some(passed_on) = self.instruction(builder, instruction, results) {
                    return builder.exit(ExitKind::Return, &passed_on);
                }
            }
            builder.place = exit.place;
            let operands = match exit.kind {
                ExitKind::Return => self.send(builder, &exit.operands, results),
                ExitKind::Jump(target) => self.send(builder, &exit.operands, &blocks[target]),
                ExitKind::Branch(_) | ExitKind::Unreachable => exit.operands,
            };
            builder.exit(exit.kind, &operands);
        });
        let old = function.results.iter().zip(results);
        function.results =
            old.flat_map(|(&repr, split)| split.map_or(vec![repr], Split::reprs)).collect();
    }

    /// Gives the results of a call that stays a tail call, since both sides split them alike.
    fn instruction(
        &self,
        builder: &mut Builder,
        old: Instruction,
        own_results: &Splits,
    ) -> Option<Atoms> {
        let Some(signature) = old.op.callee().and_then(|callee| self.signatures.get(&callee))
        else {
            builder.push(old);
            return None;
        };
        builder.place = old.place;
        let operands = self.send(builder, &old.operands, &signature.parameters);
        let (op, place) = (Op::Call(signature.worker), old.place);
        if old.is_tail() && signature.results == *own_results {
            let results: Vec<_> = parts(builder, &old.results, own_results).concat();
            builder.push(Instruction {
                results: results[..].into(),
                op,
                operands,
                position: Position::Tail,
                place,
            });
            return Some(atoms(&results));
        }
        let position = old.position.max(Position::Inner);
        receive(builder, &old.results, &signature.results, |builder, results| {
            builder.push(Instruction { results: results.into(), op, operands, position, place });
        });
        None
    }

    fn send(&self, builder: &mut Builder, values: &[Atom], splits: &Splits) -> Atoms {
        let mut parts = Atoms::new();
        for (&value, split) in values.iter().zip(splits) {
            match split {
                Some(split) => parts.extend(split.take_apart(builder, value, self.program)),
                None => parts.push(value),
            }
        }
        parts
    }
}

/// The variables that take the place of each of `vars`.
fn parts(builder: &mut Builder, vars: &[Var], splits: &Splits) -> Vec<Vec<Var>> {
    vars.iter()
        .zip(splits)
        .map(|(&var, split)| split.map_or(vec![var], |it| it.parts(builder, var)))
        .collect()
}

/// Has `define` bind the parts of `vars`, and then rebuilds those that were split.
fn receive(
    builder: &mut Builder,
    vars: &[Var],
    splits: &Splits,
    define: impl FnOnce(&mut Builder, Vec<Var>),
) {
    let parts = parts(builder, vars, splits);
    define(builder, parts.concat());
    for ((&var, split), parts) in vars.iter().zip(splits).zip(parts) {
        split.iter().for_each(|split| split.rebuild(builder, var, &parts));
    }
}

#[cfg(test)]
mod tests {
    use super::unbox;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_float_is_passed_unboxed() {
        let source = "def half (x: Float) : Float = x / 2.0; half (toFloat n) > 1.0;";
        Trial::resolved(source).rewrites(unbox, "half(x);", "half(x: Float) -> Float");
    }

    #[test]
    fn a_pair_is_returned_as_its_fields() {
        let source = "def both (k: Nat) : {Nat, Nat} = {k, k}; (both n).1;";
        Trial::resolved(source).rewrites(unbox, "both(k);", "both(k) -> Value, Value");
    }

    #[test]
    fn an_object_that_is_only_stored_stays_whole() {
        let source = "def keep (p: {Nat, Nat}) : Top = ref p; keep {n, n};";
        Trial::resolved(source).keeps(unbox, "function keep(p)");
    }
}
