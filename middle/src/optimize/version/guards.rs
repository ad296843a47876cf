//! Decides for each instruction of a loop what the guards can take over from it.
//!
//! Only the blocks that every round passes through give anything to the guards. Since the loop has one
//! exit, and the guards know that it is not taken at once, those blocks would have run anyway,
//! unless an operation fails first. Past one that may, types prove nothing: the code may be the body of
//! the only function that the operation could have given. So the flow analysis must then vouch for it.

use fsub_frontend::primitive::Arithmetic;

use super::copy::{Change, Copier, Product};
use super::counter::arithmetic;
use super::operations::{
    is_float, is_plain_write, reads, subject_of, takes_numbers, without_check,
};
use crate::erased::Primitive;
use crate::lifted::{Effect, Instruction, Op};
use crate::ssa::{Atom, Atoms, ExitKind, Low, Repr, Variable};

impl Copier<'_> {
    /// What an integer is at the two ends, unless it is irregular.
    pub fn ends(&self, atom: Atom) -> Option<[Atom; 2]> {
        match self.changes.get(&atom) {
            None => Some([atom; 2]),
            Some(Change::Linear { ends, .. }) => Some(*ends),
            Some(Change::Irregular) => None,
        }
    }

    /// `is_certain` says that every round does it.
    pub fn instruction(&mut self, old: &Instruction, is_certain: bool) -> Option<()> {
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
            if let Some(product) = linear.and_then(|change| self.product(op, &operands, change)) {
                return product;
            }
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

    /// A new parameter in the place of the counter, or the counter and an offset, times a variable.
    fn product(&mut self, op: Op, operands: &[Atom], change: Change) -> Option<Atom> {
        let Change::Linear { ends: [first, _], .. } = change else { return None };
        let moving = operands.iter().position(|&operand| self.is_unit(operand))?;
        let factor = operands[1 - moving];
        (arithmetic(op) == Some(Arithmetic::Multiply) && factor.var().is_some()).then_some(())?;
        let stride = self.checked(Arithmetic::Multiply, factor, Atom::Int(self.step));
        let parameter = Atom::Var(self.builder.parameter(self.fast_header, Variable::VALUE));
        self.products.push(Product { parameter, first, stride });
        self.changes.insert(parameter, change);
        Some(parameter)
    }

    pub fn is_unit(&self, atom: Atom) -> bool {
        matches!(self.changes.get(&atom), Some(Change::Linear { is_unit: true, .. }))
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
            (Arithmetic::Multiply, other, Atom::Int(1)) => other,
            (Arithmetic::Multiply, Atom::Int(0), _) | (Arithmetic::Multiply, _, Atom::Int(0)) => {
                Atom::Int(0)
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
