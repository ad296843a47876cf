//! Passes the fields of an object in place of the object: floats, tuples, records and closures,
//! as parameters of blocks and functions and as results. Unused parameters go too.
//!
//! The sender takes the object apart and the receiver builds it again, and the simplifier cancels
//! both against their neighbours. A function that is also a closure leaves a wrapper behind.

mod plan;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::lifted::{
    Atom, Atoms, Block, Builder, Census, ExitKind, Function, FunctionId, Instruction, Op, Program,
    Repr, Shapes, Substitution, Var, Variable, atoms,
};
use plan::{Layout, Plan, Site};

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
        let layout = |site| plan.layout(site);
        let parameters: Vec<_> =
            function.parameters().iter().map(|&it| layout(Site::Var(id, it))).collect();
        let results: Vec<_> =
            (0..function.results.len()).map(|it| layout(Site::Result(id, it))).collect();
        if parameters.iter().chain(&results).any(Option::is_some) {
            let enclosed = census.enclosed.contains(id);
            let worker = if enclosed { program.functions.push(Function::default()) } else { id };
            signatures.insert(id, Signature { worker, parameters, results });
        }
    }
    let rewriter = Rewriter { plan: &plan, signatures: &signatures, shapes: &program.shapes };
    for id in census.functions {
        let mut function = std::mem::take(&mut program.functions[id]);
        let worker = signatures.get(&id).map_or(id, |signature| signature.worker);
        if worker != id {
            let mut wrapper = function.forwarder(id);
            rewriter.function(&mut wrapper, None);
            program.functions[id] = wrapper;
        }
        rewriter.function(&mut function, Some(id));
        program.functions[worker] = function;
    }
    true
}

/// How a function's parameters and results change.
struct Signature {
    worker: FunctionId,
    parameters: Vec<Option<Layout>>,
    results: Vec<Option<Layout>>,
}

struct Rewriter<'r> {
    plan: &'r Plan,
    signatures: &'r FxHashMap<FunctionId, Signature>,
    shapes: &'r Shapes,
}

impl Rewriter<'_> {
    /// `id` is `None` for a wrapper, which the plan does not cover.
    fn function(&self, function: &mut Function, id: Option<FunctionId>) {
        let unchanged = vec![None; function.results.len()];
        let results =
            id.and_then(|id| self.signatures.get(&id)).map_or(&unchanged, |it| &it.results);
        let layout = |&var| self.plan.layout(Site::Var(id?, var));
        let blocks =
            function.blocks.values().map(|block| block.parameters.iter().map(layout).collect());
        let blocks: PrimaryMap<_, Vec<_>> = blocks.collect();
        let mut unused = Substitution::new();
        function.rewrite_blocks(|builder, Block { parameters, instructions, exit }| {
            let block = builder.block;
            builder.span = instructions.first().map_or(exit.span, |first| first.span);
            let (parameters, rebuilds) = receive(builder, &parameters, &blocks[block], &mut unused);
            builder.function.blocks[block].parameters = parameters;
            rebuilds.into_iter().for_each(|rebuild| builder.push(rebuild));
            for instruction in instructions {
                if let Some(passed_on) = self.instruction(builder, instruction, results) {
                    return builder.exit(ExitKind::Return, &passed_on);
                }
            }
            builder.span = exit.span;
            let operands = match exit.kind {
                ExitKind::Return => self.send(builder, &exit.operands, results),
                ExitKind::Jump(target) => self.send(builder, &exit.operands, &blocks[target]),
                ExitKind::Branch(_) | ExitKind::Unreachable => exit.operands,
            };
            builder.exit(exit.kind, &operands);
        });
        let old = function.results.iter().zip(results);
        function.results =
            old.flat_map(|(&repr, layout)| layout.map_or(vec![repr], Layout::reprs)).collect();
        function.substitute(&unused);
    }

    /// Gives the results of a call that stays a tail call, since both sides split them alike.
    fn instruction(
        &self,
        builder: &mut Builder,
        old: Instruction,
        own_results: &[Option<Layout>],
    ) -> Option<Atoms> {
        let Some(signature) = old.op.callee().and_then(|callee| self.signatures.get(&callee))
        else {
            builder.push(old);
            return None;
        };
        builder.span = old.span;
        let operands = self.send(builder, &old.operands, &signature.parameters);
        let (results, rebuilds) =
            receive(builder, &old.results, &signature.results, &mut Substitution::new());
        let tail = old.tail && signature.results == own_results;
        let passed_on = tail.then(|| atoms(&results));
        builder.push(Instruction {
            results: results.into(),
            op: Op::Call(signature.worker),
            operands,
            tail,
            ..old
        });
        rebuilds.into_iter().filter(|_| !tail).for_each(|rebuild| builder.push(rebuild));
        passed_on
    }

    fn send(&self, builder: &mut Builder, values: &[Atom], layouts: &[Option<Layout>]) -> Atoms {
        let mut parts = Atoms::new();
        for (&value, layout) in values.iter().zip(layouts) {
            match *layout {
                None => parts.push(value),
                Some(Layout::Unused) => {}
                Some(Layout::Fields(head, size)) => {
                    parts.extend(builder.take_apart(value, head, size, self.shapes))
                }
            }
        }
        parts
    }
}

/// The variables that take the place of `vars`, and the instructions that rebuild those from them.
fn receive(
    builder: &mut Builder,
    vars: &[Var],
    layouts: &[Option<Layout>],
    unused: &mut Substitution,
) -> (Vec<Var>, Vec<Instruction>) {
    let (mut parts, mut rebuilds) = (Vec::new(), Vec::new());
    for (&var, layout) in vars.iter().zip(layouts) {
        match *layout {
            None => parts.push(var),
            Some(Layout::Unused) => unused[var] = Some(Atom::UNIT),
            Some(Layout::Fields(head, size)) => {
                let part = Variable { repr: head.field_repr(), ..builder.function.vars[var] };
                let first = parts.len();
                parts.extend((0..size).map(|_| builder.function.vars.push(part)));
                rebuilds.push(Instruction::new(
                    var,
                    Op::Allocate(head),
                    atoms(&parts[first..]),
                    builder.span,
                ));
            }
        }
    }
    (parts, rebuilds)
}

impl Layout {
    fn reprs(self) -> Vec<Repr> {
        match self {
            Layout::Unused => Vec::new(),
            Layout::Fields(head, size) => vec![head.field_repr(); size],
        }
    }
}
