//! Does two rounds of a loop at once, where each only computes floats from those at its own indices.
//!
//! Each float gets the same operations in the same order, so the results are the same to the bit.

use fsub_frontend::primitive::{Arithmetic, Builtin, Comparison};
use rustc_hash::FxHashMap;

use super::copy::{Change, Copier};
use crate::erased::Primitive;
use crate::lifted::{Instruction, Op};
use crate::ssa::{Atom, Atoms, BlockId, ExitKind, Index, Low, Repr, Variable};

/// Each write needs a guard against each other access.
const MAX_GUARDS: usize = 16;

impl Copier<'_> {
    /// Gives the header of the new loop. `fast` and `round` are the header and the body of the fast loop,
    /// whose counter goes up by one between `ends`. A last odd round is left to the old loop.
    pub(super) fn copy_in_pairs(
        &mut self,
        fast: BlockId,
        round: BlockId,
        ends: [Atom; 2],
    ) -> Option<BlockId> {
        let blocks = &self.builder.function.blocks;
        let (&[counter], [_test]) = (&blocks[fast].parameters[..], &blocks[fast].instructions[..])
        else {
            return None;
        };
        let instructions = blocks[round].instructions.clone();
        let ops: Vec<Op> = instructions.iter().map(|it| paired(self, it)).collect::<Option<_>>()?;
        for [(one, here), (other, there)] in overlaps(&instructions)? {
            // Only a write next to another access of the same array could reach across the two rounds.
            let distance =
                self.checked(Arithmetic::Subtract, self.ends(here)?[0], self.ends(there)?[0]);
            let differ = Op::Primitive(Primitive::CompareInts(Comparison::NotEqual));
            let bitwise = |builtin| Op::Primitive(Primitive::Builtin(builtin));
            let sides = [1, -1].map(|next| self.guard(differ, &[distance, Atom::Int(next)]));
            let reasons =
                [self.guard(bitwise(Builtin::BitAnd), &sides), self.guard(differ, &[one, other])];
            self.require(bitwise(Builtin::BitOr), &reasons);
        }

        let header = self.builder.new_block();
        let new_counter = Atom::Var(self.builder.parameter(header, Variable::VALUE));
        self.builder.block = header;
        let less = Op::Primitive(Primitive::CompareInts(Comparison::Less));
        let has_two_left = self.builder.compute(less, &[new_counter, ends[1]]);
        let (finished, body) = (self.builder.test(has_two_left), self.builder.block);
        self.builder.block = finished;
        self.builder.exit(ExitKind::Jump(self.header()), &[new_counter]);

        let mut values = FxHashMap::from_iter([(Atom::Var(counter), new_counter)]);
        for (old, op) in instructions.iter().zip(ops) {
            let operand = |&atom: &Atom| match values.get(&atom) {
                Some(&new) => new,
                None if self.builder.function.repr(atom) == Repr::Float => {
                    self.guard(Op::Low(Low::Duplicate), &[atom])
                }
                None => atom,
            };
            let operands: Atoms = old.operands.iter().map(operand).collect();
            (self.builder.block, self.builder.place) = (body, old.place);
            values.insert(Atom::Var(old.results[0]), self.builder.compute(op, &operands));
        }
        let next =
            self.builder.compute(Op::Unchecked(Arithmetic::Add), &[new_counter, Atom::Int(2)]);
        self.builder.exit(ExitKind::Jump(header), &[next]);
        Some(header)
    }
}

/// What does an instruction for two rounds. Integers serve only as indices, so the first round's do.
#[expect(clippy::wildcard_enum_match_arm, reason = "any other operation keeps the loop as it is")]
fn paired(copier: &Copier, old: &Instruction) -> Option<Op> {
    let change = |atom| copier.changes.get(&atom).copied();
    let is_unit = |atom| copier.is_unit(atom);
    let is_linear = matches!(change(Atom::Var(*old.results.first()?)), Some(Change::Linear { .. }));
    Some(Op::Low(match old.op {
        Op::Unchecked(_) if is_linear => return Some(old.op),
        Op::Low(Low::Get(Repr::Float, Index::InRange)) if is_unit(old.operands[1]) => {
            Low::Get(Repr::Pair, Index::InRange)
        }
        Op::Low(Low::Set(Repr::Float, Index::InRange)) if is_unit(old.operands[1]) => {
            Low::Set(Repr::Pair, Index::InRange)
        }
        Op::Primitive(Primitive::Float(operation)) if operation != Arithmetic::Remainder => {
            Low::Pairs(operation)
        }
        Op::Primitive(Primitive::FloatNegate) => Low::NegatePair,
        Op::Primitive(Primitive::Builtin(Builtin::Sqrt)) => Low::SqrtPair,
        _ => return None,
    }))
}

/// The array and the index of each write, with those of each access that may lie next to it. It is
/// `None` if they are too many, or if the loop writes to an array that it uses at another index.
fn overlaps(instructions: &[Instruction]) -> Option<Vec<[(Atom, Atom); 2]>> {
    let places = |is_wanted: fn(Op) -> bool| {
        instructions
            .iter()
            .filter(move |it| is_wanted(it.op))
            .map(|it| (it.operands[0], it.operands[1]))
    };
    let mut overlaps = Vec::new();
    for write in places(|op| matches!(op, Op::Low(Low::Set(..)))) {
        for other in places(|op| matches!(op, Op::Low(Low::Get(..) | Low::Set(..)))) {
            if write.1 != other.1 && !overlaps.contains(&[write, other]) {
                (write.0 != other.0 && overlaps.len() < MAX_GUARDS).then_some(())?;
                overlaps.push([write, other]);
            }
        }
    }
    Some(overlaps)
}
