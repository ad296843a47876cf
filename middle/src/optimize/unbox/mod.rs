//! Passes the fields of an object in place of the object: floats, tuples, records, closures and
//! small sums, as parameters of blocks and functions and as results. Unused parameters go too.
//!
//! The sender takes the object apart and the receiver builds it again, and the simplifier cancels
//! both against their neighbours. A function that is also a closure leaves a wrapper behind.

mod plan;
mod split;
mod sums;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::lifted::{Block, Builder, Census, Function, Instruction, Op, Program};
use crate::ssa::{Atom, Atoms, ExitKind, FunctionId, Position, Var, atoms};
use plan::{Plan, Site};
use split::Split;
use sums::Sums;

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
        let rewriter =
            || Rewriter { plan: &plan, signatures: &signatures, program, sums: Sums::default() };
        let wrapper = (worker != id).then(|| function.forwarder(id));
        rewriter().function(&mut function, Some(id));
        if let Some(mut wrapper) = wrapper {
            rewriter().function(&mut wrapper, None);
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
    sums: Sums<'r>,
}

impl<'r> Rewriter<'r> {
    /// `id` is `None` for a wrapper, which the plan does not cover.
    fn function(mut self, function: &mut Function, id: Option<FunctionId>) {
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
            self.receive(builder, &parameters, &blocks[block], |builder, parts| {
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
                ExitKind::Branch(cases) => {
                    return self.sums.branch(builder, exit.operands[0], cases);
                }
                ExitKind::Unreachable => exit.operands,
            };
            builder.exit(exit.kind, &operands);
        });
        function.substitute(&self.sums.substitution);
        function.reorder();
        let old = function.results.iter().zip(results);
        function.results =
            old.flat_map(|(&repr, split)| split.map_or(vec![repr], Split::reprs)).collect();
    }

    /// Gives the results of a call that stays a tail call, since both sides split them alike.
    fn instruction(
        &mut self,
        builder: &mut Builder,
        old: Instruction,
        own_results: &Splits,
    ) -> Option<Atoms> {
        let Some(signature) = old.op.callee().and_then(|callee| self.signatures.get(&callee))
        else {
            self.sums.push(builder, old);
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
        self.receive(builder, &old.results, &signature.results, |builder, results| {
            builder.push(Instruction { results: results.into(), op, operands, position, place });
        });
        None
    }

    fn send(&self, builder: &mut Builder, values: &[Atom], splits: &Splits) -> Atoms {
        let mut parts = Atoms::new();
        for (&value, split) in values.iter().zip(splits) {
            match split {
                Some(Split::Unused) => {}
                Some(split) => parts.extend(self.sums.parts(value, split).unwrap_or_else(|| {
                    let whole = self.sums.whole(builder, value);
                    split.take_apart(builder, whole, self.program)
                })),
                None => parts.push(self.sums.whole(builder, value)),
            }
        }
        parts
    }

    /// Has `define` bind the parts of `vars`, and then rebuilds the objects among those that were split.
    fn receive(
        &mut self,
        builder: &mut Builder,
        vars: &[Var],
        splits: &Splits<'r>,
        define: impl FnOnce(&mut Builder, Vec<Var>),
    ) {
        let parts = parts(builder, vars, splits);
        define(builder, parts.concat());
        for ((&var, split), parts) in vars.iter().zip(splits).zip(parts) {
            match split {
                Some(split @ Split::Cases { .. }) => self.sums.insert(var, split, &parts),
                Some(Split::Fields(layout)) => {
                    builder.push(Instruction::new(
                        &[var],
                        Op::Allocate(layout.head),
                        &atoms(&parts),
                        builder.place,
                    ));
                }
                Some(Split::Unused) | None => {}
            }
        }
    }
}

/// The variables that take the place of each of `vars`.
fn parts(builder: &mut Builder, vars: &[Var], splits: &Splits) -> Vec<Vec<Var>> {
    vars.iter()
        .zip(splits)
        .map(|(&var, split)| split.map_or(vec![var], |it| it.parts(builder, var)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::unbox;
    use crate::optimize::tests::{Trial, reduce};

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
    fn a_sum_goes_round_a_loop_as_its_parts() {
        let source = "data Option = None | Just Int;
            def f (k: Int) (best: Option) : Int =
              if k == 0 then (case best of None => 0 | Just b => b)
              else if k % 3 == 0 then f (k - 1) (Just k) else f (k - 1) best;
            f n None;";
        let listing = Trial::resolved(source).after(unbox).after(reduce).listing();
        assert!(!listing.contains("Just("), "{listing}");
    }

    #[test]
    fn an_object_that_is_only_stored_stays_whole() {
        let source = "def keep (p: {Nat, Nat}) : Top = ref p; keep {n, n};";
        Trial::resolved(source).keeps(unbox, "function keep(p)");
    }
}
