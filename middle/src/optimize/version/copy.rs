//! Builds the fast version of a loop and its guards, in one walk over the loop.
//!
//! Only the blocks that every round passes through give anything to the guards. Since the loop has one
//! exit, and the guards know that it is not taken at once, those blocks would have run anyway,
//! unless an operation fails first. Past one that may, types prove nothing: the code may be the body of
//! the only function that the operation could have given. So the flow analysis must then vouch for it.

use cranelift_entity::SecondaryMap;
use fsub_frontend::primitive::{Arithmetic, Comparison};
use rustc_hash::FxHashMap;

use super::counter::{self, Counter, arithmetic};
use super::operations::{
    is_float, is_plain_write, reads, subject_of, takes_numbers, without_check, writes,
};
use super::{Loop, pairs};
use crate::erased::Primitive;
use crate::flow::Flow;
use crate::lifted::{Builder, Effect, Instruction, Op};
use crate::ssa::{Atom, Atoms, BlockId, Case, ExitKind, FunctionId, Low, Repr, Shapes, Var, atoms};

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

pub(super) struct Copier<'c> {
    pub builder: &'c mut Builder,
    found: &'c Loop,
    flow: &'c Flow,
    shapes: &'c Shapes,
    id: FunctionId,
    /// The unfinished blocks of the guards and of the fast loop.
    pub guards: BlockId,
    fast: BlockId,
    /// Where a guard that does not hold leads, on the way to the old loop.
    fallback: BlockId,
    /// What each variable of the old loop has become.
    values: FxHashMap<Var, Atom>,
    /// An atom that is not here is the same in every round.
    pub changes: FxHashMap<Atom, Change>,
    /// The results of the guards, so that none is computed twice.
    computed: FxHashMap<(Op, Atoms), Atom>,
    /// The old loop's operations that write to a cell.
    writes: Vec<(Op, Atom)>,
    saves_a_check: bool,
    /// Whether the fast loop so far has an operation that may fail.
    may_have_failed: bool,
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
            saves_a_check: false,
            may_have_failed: false,
        };
        let ends = copier.start(&counter)?;
        let round = copier.walk(fast)?;
        copier.saves_a_check.then_some(())?;
        let paired = round
            .filter(|_| counter.step == 1)
            .and_then(|round| pairs::copy(&mut copier, fast, round, ends));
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
        let arguments = self.builder.function.blocks[self.found.before].exit.operands.clone();
        self.builder.exit(ExitKind::Jump(header), &arguments);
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
    fn walk(&mut self, fast_header: BlockId) -> Option<Option<BlockId>> {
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
                    self.builder.exit(ExitKind::Jump(fast_header), &operands);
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
                    let parameters = atoms(&self.builder.function.blocks[fast_header].parameters);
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

    fn value(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| self.values.get(&var)).copied().unwrap_or(atom)
    }

    /// What an integer is at the two ends, unless it is irregular.
    pub fn ends(&self, atom: Atom) -> Option<[Atom; 2]> {
        match self.changes.get(&atom) {
            None => Some([atom; 2]),
            Some(Change::Linear { ends, .. }) => Some(*ends),
            Some(Change::Irregular) => None,
        }
    }

    /// `is_certain` says that every round does it.
    fn instruction(&mut self, old: &Instruction, is_certain: bool) -> Option<()> {
        // It could change an array that a guard has found to be raw.
        (old.op != Op::Low(Low::BoxElements)).then_some(())?;
        self.builder.place = old.place;
        let operands: Atoms = old.operands.iter().map(|&operand| self.value(operand)).collect();
        let is_fixed = |atom: &Atom| !self.changes.contains_key(atom);
        let (is_invariant, has_fixed_first) =
            (operands.iter().all(is_fixed), operands.first().is_some_and(is_fixed));
        let (mut op, trusted) = (old.op, self.trusted_operands(old));
        if is_certain
            && trusted > 0
            && let Some((low, measure)) = without_check(op)
            && let (true, Some(ends)) = (has_fixed_first, self.ends(operands[1]))
        {
            let length = self.guard(Op::Primitive(Primitive::Builtin(measure)), &operands[..1]);
            ends.into_iter()
                .for_each(|index| self.require(Op::Low(Low::IsIndex), &[index, length]));
            (op, self.saves_a_check) = (Op::Low(low), true);
        }
        let hoisted = (is_certain && is_invariant && trusted == operands.len())
            .then(|| self.hoist(op, &operands, old))
            .flatten();
        let result = hoisted.unwrap_or_else(|| {
            let linear = is_certain.then(|| self.linear(op, &operands)).flatten();
            let op = linear.and(arithmetic(op)).map_or(op, Op::Unchecked);
            self.may_have_failed |= op.effect() >= Effect::Fails && !is_plain_write(op);
            self.builder.block = self.fast;
            let result = self.builder.compute(op, &operands);
            if let (Atom::Var(new), Some(&var)) = (result, old.results.first()) {
                self.builder.function.vars[new] = self.builder.function.vars[var];
                self.changes.insert(result, linear.unwrap_or(Change::Irregular));
            }
            result
        });
        self.values.extend(old.results.first().map(|&var| (var, result)));
        Some(())
    }

    /// How many operands, from the first, are sure to be of the sort that an operation takes.
    fn trusted_operands(&self, old: &Instruction) -> usize {
        let is_trusted = |&(index, &operand): &(usize, &Atom)| {
            let kind = self.flow.kind(self.id, operand);
            match (index, old.op, subject_of(old.op)) {
                _ if !self.may_have_failed => true,
                (0, Op::Load(slot), _) => self
                    .flow
                    .only_layout(kind)
                    .is_some_and(|layout| layout.head.index_of(slot, self.shapes).is_some()),
                (0, _, Some(sort)) => kind.is_only(sort),
                _ => {
                    takes_numbers(old.op)
                        && (kind.is_immediate()
                            || self.builder.function.repr(operand) == Repr::Float)
                }
            }
        };
        old.operands.iter().enumerate().take_while(is_trusted).count()
    }

    /// Has the guards do an operation whose operands are the same in every round, if its result is too.
    fn hoist(&mut self, op: Op, operands: &[Atom], old: &Instruction) -> Option<Atom> {
        if op == Op::Low(Low::IsRaw) {
            self.require(op, operands);
            return Some(Atom::Int(1));
        }
        match arithmetic(op) {
            Some(Arithmetic::Divide | Arithmetic::Remainder) => {
                return matches!(operands[1], Atom::Int(1..)).then(|| self.guard(op, operands));
            }
            Some(_) if matches!(op, Op::Unchecked(_)) => return Some(self.guard(op, operands)),
            Some(operation) => return Some(self.checked(operation, operands[0], operands[1])),
            None => {}
        }
        let is_written = |&(write, cell): &(Op, Atom)| {
            is_float(write) == is_float(op) && self.flow.may_alias(self.id, [cell, old.operands[0]])
        };
        let is_movable = match op.effect() {
            // A comparison is better left beside its branch.
            Effect::None => !matches!(
                op,
                Op::Allocate(_)
                    | Op::Primitive(Primitive::CompareInts(_) | Primitive::CompareFloats(_))
            ),
            Effect::Stateful => reads(op) && !self.writes.iter().any(is_written),
            Effect::Fails | Effect::Any => false,
        };
        is_movable.then(|| self.guard(op, operands))
    }

    /// The change of a sum, difference or multiple of what changes linearly. If that fits at both ends,
    /// it fits in between.
    fn linear(&mut self, op: Op, operands: &[Atom]) -> Option<Change> {
        let (operation, &[left, right]) = (arithmetic(op)?, operands) else { return None };
        let (lefts, rights) = (self.ends(left)?, self.ends(right)?);
        let [left, right] = [left, right].map(|operand| self.changes.get(&operand).copied());
        let is_unit = match (operation, left, right) {
            (
                Arithmetic::Add | Arithmetic::Subtract,
                Some(Change::Linear { is_unit, .. }),
                None,
            )
            | (Arithmetic::Add, None, Some(Change::Linear { is_unit, .. })) => is_unit,
            (Arithmetic::Add | Arithmetic::Subtract, ..)
            | (Arithmetic::Multiply, None, _)
            | (Arithmetic::Multiply, _, None) => false,
            (Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder, ..) => return None,
        };
        let ends = [0, 1].map(|end| self.checked(operation, lefts[end], rights[end]));
        Some(Change::Linear { ends, is_unit })
    }

    /// Has the guards compute a sum, difference or product, and require that it fits.
    pub fn checked(&mut self, operation: Arithmetic, left: Atom, right: Atom) -> Atom {
        match (operation, left, right) {
            (_, Atom::Int(left), Atom::Int(right))
                if let Some(result) = operation.on_ints(left, right) =>
            {
                Atom::Int(result)
            }
            (Arithmetic::Add, other, Atom::Int(0)) | (Arithmetic::Add, Atom::Int(0), other) => {
                other
            }
            _ => {
                self.require(Op::Low(Low::Fits(operation)), &[left, right]);
                self.guard(Op::Unchecked(operation), &[left, right])
            }
        }
    }

    /// Has the guards do an operation.
    pub fn guard(&mut self, op: Op, operands: &[Atom]) -> Atom {
        self.builder.block = self.guards;
        *self
            .computed
            .entry((op, operands.into()))
            .or_insert_with(|| self.builder.compute(op, operands))
    }

    /// Adds a guard, which takes the old loop unless the test holds.
    pub fn require(&mut self, test: Op, operands: &[Atom]) {
        if !self.computed.contains_key(&(test, operands.into())) {
            let holds = self.guard(test, operands);
            let otherwise = self.builder.test(holds);
            self.guards = std::mem::replace(&mut self.builder.block, otherwise);
            self.builder.exit(ExitKind::Jump(self.fallback), &[]);
        }
    }
}
