//! What the optimiser needs to know of a function to decide about a call to it.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::lifted::{Definitions, Function, Op, Program};
use crate::ssa::{Atom, BlockId, ExitKind, FunctionId, Head, Var};

const FEW_CALLS: usize = 12;

pub(super) type Summaries = SecondaryMap<FunctionId, Summary>;

#[derive(Clone, Default)]
pub(super) struct Summary {
    pub size: usize,
    /// It calls itself directly.
    pub recursive: bool,
    /// How many calls it has, of any sort.
    pub calls: usize,
    /// It has a `fail` of its own.
    pub fails: bool,
    /// It calls a function value, other than under a handler.
    pub calls_unknown: bool,
    /// The other functions that it calls directly.
    pub callees: Vec<FunctionId>,
    pub loop_headers: EntitySet<BlockId>,
    /// The variables that it applies, takes apart or branches on.
    pub inspected: EntitySet<Var>,
    /// The positions of the parameters that it does not use. Simplifying keeps this true, though it
    /// renumbers the variables.
    pub ignored: Vec<usize>,
    /// The parameters that change as it recurses or loops.
    pub varying: EntitySet<Var>,
    /// The block that defines each variable, and the last that uses it.
    pub lifetimes: SecondaryMap<Var, (u32, u32)>,
    /// It may return a closure that it or a function it tail-calls has made.
    pub returns_closure: bool,
    /// It does nothing but put all its parameters into a closure of this function, which waits for
    /// so many arguments. A partial application would do as little and hold as much.
    pub packs: Option<(FunctionId, usize)>,
}

impl Summary {
    pub fn of(program: &Program, id: FunctionId) -> Summary {
        let function = &program.functions[id];
        let mut summary = Summary {
            size: function.size(),
            loop_headers: function.loop_headers(),
            lifetimes: SecondaryMap::with_capacity(function.vars.len()),
            ..Summary::default()
        };
        summary.note_uses(function, id);
        summary.callees.sort_unstable();
        summary.callees.dedup();
        summary.note_results(program, function);
        summary
    }

    /// Whether it makes calls again and again, so that a copy of it would save only the first.
    pub fn drives_calls(&self) -> bool {
        self.recursive || !(self.loop_headers.is_empty() || self.callees.is_empty())
    }

    /// Whether it is little but a long row of calls, of which a copy would save only one.
    pub fn is_mostly_calls(&self) -> bool {
        self.calls > FEW_CALLS && 2 * self.calls > self.size
    }

    fn note_uses(&mut self, function: &Function, id: FunctionId) {
        let mut used = EntitySet::new();
        for (block_id, block) in &function.blocks {
            let here = block_id.as_u32();
            let results = block.instructions.iter().flat_map(|instruction| &instruction.results);
            block
                .parameters
                .iter()
                .chain(results)
                .for_each(|&it| self.lifetimes[it] = (here, here));
            for var in block.operands().filter_map(Atom::var) {
                self.lifetimes[var].1 = here;
                used.insert(var);
            }
            for instruction in &block.instructions {
                self.calls += usize::from(instruction.op.is_call());
                self.fails |= instruction.op == Op::FAIL;
                self.calls_unknown |= matches!(instruction.op, Op::Apply | Op::Force | Op::Resume);
                if instruction.op.inspects() {
                    self.inspected.extend(instruction.operands[0].var());
                } else if instruction.op == Op::Call(id) {
                    self.recursive = true;
                    let pairs = function.parameters().iter().zip(&instruction.operands);
                    self.varying
                        .extend(pairs.filter(|it| Atom::Var(*it.0) != *it.1).map(|it| *it.0));
                } else {
                    self.callees.extend(instruction.op.callee());
                }
            }
            let operands = block.exit.operands.iter().filter_map(|operand| operand.var());
            match block.exit.kind {
                ExitKind::Branch(_) => self.inspected.extend(operands),
                ExitKind::Jump(to) if self.loop_headers.contains(to) => {
                    self.varying.extend(operands)
                }
                ExitKind::Jump(_) | ExitKind::Return | ExitKind::Unreachable => {}
            }
        }
        let parameters = function.parameters();
        self.ignored = (0..parameters.len()).filter(|&it| !used.contains(parameters[it])).collect();
    }

    fn note_results(&mut self, program: &Program, function: &Function) {
        let definitions = Definitions::of(function);
        for block in function.blocks.values() {
            let (ExitKind::Return, &[result]) = (&block.exit.kind, &block.exit.operands[..]) else {
                continue;
            };
            self.returns_closure |= block.tail_call().is_some_and(|it| it.op != Op::Apply);
            if let Some((Head::Closure(code), captures)) =
                definitions.object(function, &program.constants, result)
                && let arity @ 1.. = program.functions[code].parameters().len() - captures.len()
            {
                self.returns_closure = true;
                self.packs = only_packs(function, result).then_some((code, arity));
            }
        }
    }
}

/// Whether the function only allocates, and its result holds every parameter.
fn only_packs(function: &Function, result: Atom) -> bool {
    if function.blocks.len() > 1 {
        return false;
    }
    let mut held = EntitySet::new();
    held.extend(result.var());
    for instruction in function.blocks[BlockId::ENTRY].instructions.iter().rev() {
        let Op::Allocate(_) = instruction.op else { return false };
        if held.contains(instruction.results[0]) {
            held.extend(instruction.operands.iter().filter_map(|operand| operand.var()));
        }
    }
    function.parameters().iter().all(|&parameter| held.contains(parameter))
}
