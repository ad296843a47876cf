//! What is known at a point of the new function: ranges of integers, tags, and earlier results.
//!
//! A fact is stored with the block in which it was learnt, and holds wherever that block
//! dominates.

use cranelift_entity::SecondaryMap;
use fsub_frontend::primitive::{Arithmetic, Comparison, INT_MAX, INT_MIN};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Simplifier;
use crate::erased::{Primitive, Tag};
use crate::lifted::Op;
use crate::ssa::{Atom, Atoms, BlockId, Case, Head, Var};

/// How many of a variable's latest facts are searched.
const RECENT: usize = 8;

#[derive(Default)]
pub(super) struct Facts {
    values: SecondaryMap<Var, SmallVec<[(BlockId, Fact); 1]>>,
    results: FxHashMap<(Op, Atoms), (BlockId, Atom)>,
}

#[derive(Clone, Copy)]
enum Fact {
    Range(Range),
    Tag(Tag),
}

/// The integers from `low` to `high`, perhaps without zero.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Range {
    pub low: i64,
    pub high: i64,
    pub nonzero: bool,
}

impl Range {
    pub const ANY: Range = Range::new(INT_MIN, INT_MAX);
    pub const NATURAL: Range = Range::new(0, INT_MAX);

    /// No address space holds a longer array or string.
    pub const LENGTH: Range = Range::new(0, 1 << 57);

    pub const fn new(low: i64, high: i64) -> Range {
        Range { low, high, nonzero: false }
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i64) -> bool {
        self.low <= value && value <= self.high && !(self.nonzero && value == 0)
    }

    /// The intersection. An empty one arises only in code that never runs, where any will do.
    pub fn meet(self, other: Range) -> Range {
        let nonzero = self.nonzero || other.nonzero;
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let low = low + i64::from(nonzero && low == 0);
        if low <= high { Range { low, high, nonzero } } else { self }
    }

    /// The range of an operation's results, and whether it is sure not to fail.
    pub fn apply(self, operation: Arithmetic, other: Range) -> (Range, bool) {
        let [a, b, c, d] = [self.low, self.high, other.low, other.high].map(i128::from);
        let corners = match operation {
            Arithmetic::Add => [a + c, b + d, a + c, b + d],
            Arithmetic::Subtract => [a - d, b - c, a - d, b - c],
            Arithmetic::Multiply => [a * c, a * d, b * c, b * d],
            Arithmetic::Divide if c > 0 => [a / c, a / d, b / c, b / d],
            Arithmetic::Divide if a >= 0 && c == 0 => [0, b, 0, b],
            Arithmetic::Divide => return (Range::ANY, false),
            Arithmetic::Remainder => {
                let largest = (c.abs().max(d.abs()) - 1).max(0);
                [0, 0, a.clamp(-largest, 0), b.clamp(0, largest)]
            }
        };
        let fit = corners.map(|corner| corner.clamp(INT_MIN.into(), INT_MAX.into()) as i64);
        let range = fit.iter().fold(Range::new(fit[0], fit[0]), |range, &corner| {
            Range::new(range.low.min(corner), range.high.max(corner))
        });
        let divides = matches!(operation, Arithmetic::Divide | Arithmetic::Remainder);
        (range, !divides && fit.map(i128::from) == corners)
    }

    /// The outcome of a comparison, if it is the same for all members of the two ranges.
    pub fn compare(self, comparison: Comparison, other: Range) -> Option<bool> {
        [true, false].into_iter().find(|&outcome| {
            !self.admits(if outcome { comparison.negated() } else { comparison }, other)
        })
    }

    fn admits(self, comparison: Comparison, other: Range) -> bool {
        match (comparison, self.single(), other.single()) {
            (Comparison::Equal, Some(value), _) => other.contains(value),
            (Comparison::Equal, _, Some(value)) => self.contains(value),
            (Comparison::Equal, ..) => self.low <= other.high && other.low <= self.high,
            (Comparison::NotEqual, left, right) => left.is_none() || left != right,
            (Comparison::Less | Comparison::LessOrEqual, ..) => {
                comparison.holds(&self.low, &other.high)
            }
            _ => comparison.holds(&self.high, &other.low),
        }
    }

    /// What is left of this range where the comparison with a member of `other` holds.
    fn given(self, comparison: Comparison, other: Range) -> Range {
        self.meet(match (comparison, other.single()) {
            (Comparison::Equal, _) => other,
            (Comparison::NotEqual, Some(0)) => Range { nonzero: true, ..Range::ANY },
            (Comparison::NotEqual, Some(value)) if value == self.low => {
                Range::new(value + 1, INT_MAX)
            }
            (Comparison::NotEqual, _) => Range::ANY,
            (Comparison::Less, _) => Range::new(INT_MIN, other.high - 1),
            (Comparison::LessOrEqual, _) => Range::new(INT_MIN, other.high),
            (Comparison::Greater, _) => Range::new(other.low + 1, INT_MAX),
            (Comparison::GreaterOrEqual, _) => Range::new(other.low, INT_MAX),
        })
    }
}

impl Simplifier<'_, '_> {
    fn fact(&self, atom: Atom) -> Option<Fact> {
        let mut recent = self.facts.values[atom.var()?].iter().rev().take(RECENT);
        recent.find(|fact| self.dominators.dominates(fact.0, self.new.block)).map(|fact| fact.1)
    }

    fn record(&mut self, atom: Atom, fact: Fact) {
        if let Atom::Var(var) = atom {
            self.facts.values[var].push((self.new.block, fact));
        }
    }

    pub(super) fn range(&self, atom: Atom) -> Range {
        match (atom, self.fact(atom)) {
            (Atom::Int(value), _) => Range::new(value, value),
            (_, Some(Fact::Range(range))) => range,
            _ => Range::ANY,
        }
    }

    pub(super) fn narrow(&mut self, atom: Atom, range: Range) {
        let before = self.range(atom);
        if before.meet(range) != before {
            self.record(atom, Fact::Range(before.meet(range)));
        }
    }

    /// The result of doing the same operation earlier on every path to here.
    pub(super) fn recall(&self, key: &(Op, Atoms)) -> Option<Atom> {
        let &(block, result) = self.facts.results.get(key)?;
        self.dominators.dominates(block, self.new.block).then_some(result)
    }

    pub(super) fn remember(&mut self, key: (Op, Atoms), result: Atom) {
        self.facts.results.insert(key, (self.new.block, result));
    }

    /// The cases that a branch on `subject` can take.
    pub(super) fn possible_cases(
        &self,
        subject: Atom,
        cases: &[(Case, BlockId)],
    ) -> Vec<(Case, BlockId)> {
        let range = self.range(subject);
        let tag = match (self.object(subject), self.fact(subject)) {
            (Some((Head::Constructor(tag), _)), _) | (_, Some(Fact::Tag(tag))) => Some(tag),
            _ => None,
        };
        let fits = |case| match (case, tag) {
            (Case::Bool(value), _) => range.contains(value.into()),
            (Case::Int(value), _) => range.contains(value),
            (Case::Tag(case), Some(tag)) => case.arity > 0 && case.number == tag.number,
            (Case::Tag(case), None) => {
                range.single().is_none_or(|it| case.arity == 0 && it == case.number.into())
            }
            (Case::Default, _) => true,
        };
        let certain = tag.is_some() || range.single().is_some();
        let possible = cases.iter().copied().filter(|case| fits(case.0));
        possible.take(if certain { 1 } else { cases.len() }).collect()
    }

    /// Records what follows from having taken one of the `cases` of a branch.
    pub(super) fn learn(&mut self, subject: Atom, taken: Case, cases: &[(Case, BlockId)]) {
        let exactly = |value| Range::new(value, value);
        match taken {
            Case::Bool(outcome) => {
                self.narrow(subject, exactly(outcome.into()));
                self.learn_comparison(subject, outcome);
            }
            Case::Int(value) => self.narrow(subject, exactly(value)),
            Case::Tag(tag) if tag.arity == 0 => self.narrow(subject, exactly(tag.number.into())),
            Case::Tag(tag) => self.record(subject, Fact::Tag(tag)),
            Case::Default if cases.iter().any(|case| case.0 == Case::Int(0)) => {
                self.narrow(subject, Range { nonzero: true, ..Range::ANY });
            }
            Case::Default => {}
        }
    }

    fn learn_comparison(&mut self, condition: Atom, outcome: bool) {
        let Some(test) = self.definitions.get(&self.new.function, condition) else { return };
        let (Op::Primitive(Primitive::CompareInts(comparison)), &[left, right]) =
            (test.op, &test.operands[..])
        else {
            return;
        };
        let comparison = if outcome { comparison } else { comparison.negated() };
        let (left_range, right_range) = (self.range(left), self.range(right));
        self.narrow(left, left_range.given(comparison, right_range));
        self.narrow(right, right_range.given(comparison.mirrored(), left_range));
    }
}
