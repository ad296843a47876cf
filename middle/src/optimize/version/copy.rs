//! Builds the fast version of a loop and its guards, in one walk over the loop.

use cranelift_entity::SecondaryMap;
use fsub_frontend::primitive::{Arithmetic, Comparison};
use rustc_hash::FxHashMap;

use super::Loop;
use super::counter::{self, Counter};
use super::operations::writes;
use crate::erased::Primitive;
use crate::flow::Flow;
use crate::lifted::{Builder, Effect, Op};
use crate::ssa::{Atom, Atoms, BlockId, Case, ExitKind, FunctionId, Shapes, Var, atoms};

/// For fewer rounds the guards would cost more than they save.
const MIN_ROUNDS: i64 = 4;

/// How a value of the fast loop changes from round to round.
#[derive(Clone, Copy)]
pub(super) enum Change {
    /// It moves in equal steps, so it is in every round between what the guards have computed for the
    /// counter's two ends. `is_unit` says that it rises by just as much as the counter.
    Linear {
        ends: [Atom; 2],
        is_unit: bool,
    },
    Irregular,
}

/// A multiple of the counter, which the fast loop keeps in a parameter and adds to in each round.
pub(super) struct Product {
    pub parameter: Atom,
    pub first: Atom,
    pub stride: Atom,
}

pub(super) struct Copier<'c> {
    pub builder: &'c mut Builder,
    found: &'c Loop,
    pub flow: &'c Flow,
    pub shapes: &'c Shapes,
    pub id: FunctionId,
    /// The unfinished blocks of the guards and of the fast loop.
    pub guards: BlockId,
    pub fast: BlockId,
    /// Where a guard that does not hold leads, on the way to the old loop.
    pub fallback: BlockId,
    /// What each variable of the old loop has become.
    pub values: FxHashMap<Var, Atom>,
    /// An atom that is not here is the same in every round.
    pub changes: FxHashMap<Atom, Change>,
    /// The results of the guards, so that none is computed twice.
    pub computed: FxHashMap<(Op, Atoms), Atom>,
    /// The old loop's operations that write to a cell.
    pub writes: Vec<(Op, Atom)>,
    /// The header of the fast loop, and what its counter rises by.
    pub fast_header: BlockId,
    pub step: i64,
    pub products: Vec<Product>,
    pub saves_a_check: bool,
    /// Whether the fast loop so far has an operation that may fail.
    pub may_have_failed: bool,
}

impl<'c> Copier<'c> {
    /// Gives the block at which the guards start, if the loop is worth a second version.
    pub fn copy(
        builder: &'c mut Builder,
        found: &'c Loop,
        (flow, shapes): (&'c Flow, &'c Shapes),
        id: FunctionId,
    ) -> Option<BlockId> {
        let counter = counter::find(&builder.function, found)?;
        let instructions =
            found.blocks.iter().flat_map(|&it| &builder.function.blocks[it].instructions);
        let writes =
            instructions.filter(|it| writes(it.op)).map(|it| (it.op, it.operands[0])).collect();
        let [start, fast, fallback] = [(); 3].map(|()| builder.new_block());
        let (values, changes, computed) = Default::default();
        let mut copier = Copier {
            builder,
            found,
            flow,
            shapes,
            id,
            guards: start,
            fast,
            fallback,
            values,
            changes,
            computed,
            writes,
            fast_header: fast,
            step: counter.step,
            products: Vec::new(),
            saves_a_check: false,
            may_have_failed: false,
        };
        let ends = copier.start(&counter)?;
        let round = copier.walk()?;
        copier.saves_a_check.then_some(())?;
        let paired = round
            .filter(|_| counter.step == 1)
            .and_then(|round| copier.copy_in_pairs(fast, round, ends));
        copier.builder.block = copier.guards;
        copier.enter(paired.unwrap_or(fast));
        copier.builder.block = fallback;
        copier.enter(copier.header());
        Some(start)
    }

    pub fn header(&self) -> BlockId {
        self.found.blocks[0]
    }

    /// Jumps to one of the versions, with the arguments that the loop starts with.
    fn enter(&mut self, header: BlockId) {
        let mut arguments = self.builder.function.blocks[self.found.before].exit.operands.clone();
        let products = self.products.iter().filter(|_| header == self.fast_header);
        arguments.extend(products.map(|product| product.first));
        self.builder.exit(ExitKind::Jump(header), &arguments);
    }

    /// Ends a round of the fast loop.
    fn repeat(&mut self, mut arguments: Atoms) {
        for &Product { parameter, stride, .. } in &self.products {
            arguments
                .push(self.builder.compute(Op::Unchecked(Arithmetic::Add), &[parameter, stride]));
        }
        self.builder.exit(ExitKind::Jump(self.fast_header), &arguments);
    }

    /// Makes the parameters of the fast loop, and gives the first and the last value of its counter.
    fn start(&mut self, counter: &Counter) -> Option<[Atom; 2]> {
        let header = self.builder.function.blocks[self.header()].clone();
        self.builder.place = header.exit.place;
        let parameters = self.parameters(self.header(), self.fast);
        // The header runs even if no round does, so what it computes may come before any guard.
        for instruction in &header.instructions {
            self.instruction(instruction, true)?;
        }
        // It runs once more when the fast loop ends.
        header.instructions.iter().all(|it| it.op.effect() <= Effect::Fails).then_some(())?;
        let limit = Some(self.value(counter.limit)).filter(|it| !self.changes.contains_key(it))?;
        let first = self.builder.function.blocks[self.found.before].exit.operands[counter.position];
        let last = self.checked(Arithmetic::Add, limit, Atom::Int(counter.to_last));
        let soon = self.checked(Arithmetic::Add, first, Atom::Int((MIN_ROUNDS - 1) * counter.step));
        let order =
            if counter.step > 0 { Comparison::LessOrEqual } else { Comparison::GreaterOrEqual };
        self.require(Op::Primitive(Primitive::CompareInts(order)), &[soon, last]);
        let ends = [first, last];
        self.changes.insert(parameters[counter.position], Change::Linear { ends, is_unit: true });
        Some(ends)
    }

    /// Copies the blocks after the header. If a round has become one block, the result is that block.
    fn walk(&mut self) -> Option<Option<BlockId>> {
        // For each old block, the unfinished new ones that lead to it, with their arguments.
        let mut arrivals = SecondaryMap::<BlockId, Vec<(BlockId, Atoms)>>::new();
        let (mut open, mut has_repeated, mut first_block) = (0, false, None);
        for &id in &self.found.blocks {
            let (block, edges) =
                (self.builder.function.blocks[id].clone(), std::mem::take(&mut arrivals[id]));
            open -= edges.len();
            if id != self.header() {
                if edges.is_empty() {
                    continue;
                }
                self.join(id, edges);
                first_block.get_or_insert(self.fast);
                for instruction in &block.instructions {
                    self.instruction(instruction, open == 0 && !has_repeated)?;
                }
            }
            let operands: Atoms = block.exit.operands.iter().map(|&it| self.value(it)).collect();
            (self.builder.block, self.builder.place) = (self.fast, block.exit.place);
            let edges = match block.exit.kind {
                ExitKind::Jump(target) if target == self.header() => {
                    self.repeat(operands);
                    has_repeated = true;
                    continue;
                }
                ExitKind::Jump(target) => vec![(target, self.fast, operands)],
                ExitKind::Branch(ref cases)
                    if operands[0] == Atom::Int(1) && cases[0].0 == Case::Bool(true) =>
                {
                    vec![(cases[0].1, self.fast, Atoms::new())]
                }
                ExitKind::Branch(cases) => {
                    let blocks = self.builder.branch(operands[0], cases.iter().map(|case| case.0));
                    cases
                        .iter()
                        .zip(blocks)
                        .map(|(case, new)| (case.1, new, Atoms::new()))
                        .collect()
                }
                ExitKind::Return | ExitKind::Unreachable => return None,
            };
            for (target, source, arguments) in edges {
                if self.found.members.contains(target) {
                    arrivals[target].push((source, arguments));
                    open += 1;
                } else {
                    // The old header finds again that the loop is over.
                    let parameters =
                        atoms(&self.builder.function.blocks[self.fast_header].parameters);
                    self.builder.block = source;
                    self.builder.exit(ExitKind::Jump(self.header()), &parameters);
                }
            }
        }
        Some(first_block.filter(|&block| block == self.fast))
    }

    /// Goes on at the copy of the block `old`.
    fn join(&mut self, old: BlockId, edges: Vec<(BlockId, Atoms)>) {
        if let [(source, arguments)] = &edges[..] {
            let parameters = self.builder.function.blocks[old].parameters.iter().copied();
            self.values.extend(parameters.zip(arguments.iter().copied()));
            return self.fast = *source;
        }
        self.fast = self.builder.new_block();
        self.parameters(old, self.fast);
        for (source, arguments) in edges {
            self.builder.block = source;
            self.builder.exit(ExitKind::Jump(self.fast), &arguments);
        }
    }

    fn parameters(&mut self, old: BlockId, new: BlockId) -> Atoms {
        let vars = self.builder.function.blocks[old].parameters.clone();
        let copy = |var| {
            let copy = Atom::Var(self.builder.parameter(new, self.builder.function.vars[var]));
            self.values.insert(var, copy);
            self.changes.insert(copy, Change::Irregular);
            copy
        };
        vars.into_iter().map(copy).collect()
    }

    pub fn value(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| self.values.get(&var)).copied().unwrap_or(atom)
    }
}
