//! The order in which a `case` makes its tests.
//!
//! A decision tree, after Maranget, looks at no part of the value twice. For that it copies an arm
//! that ignores a choice into every branch of the choice, and so it can be exponential. Where it
//! would outgrow the patterns, the plan backtracks instead, which copies nothing.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::{Choice, Head, Matrix, Test};
use crate::stack::deep;
use crate::types::Types;

/// How many parts of patterns a tree may copy: this many for each part, beyond a fixed allowance.
const COPIES_PER_PART: usize = 8;
const COPIES: usize = 4_000;

pub enum Decision {
    /// If the arm has a guard and that is false, this fails.
    Arm(usize),
    /// Goes on to the next attempt of an enclosing [`Decision::FirstOf`]. Without one, no arm
    /// matches.
    Fail,
    Switch {
        choice: Choice,
        branches: Vec<(Test, Decision)>,
        /// Unless the branches take every head: one that they leave, and what is done with those.
        otherwise: Option<(Head, Box<Decision>)>,
    },
    /// Attempts each in turn until one does not fail.
    FirstOf(Vec<Decision>),
}

impl Decision {
    /// The arms at the leaves, each with the number of leaves that it has.
    pub fn leaves(&self) -> FxHashMap<usize, usize> {
        let (mut counts, mut pending) = (FxHashMap::default(), vec![self]);
        while let Some(decision) = pending.pop() {
            match decision {
                Decision::Arm(arm) => *counts.entry(*arm).or_insert(0) += 1,
                Decision::Fail => {}
                Decision::Switch { branches, otherwise, .. } => {
                    pending.extend(branches.iter().map(|branch| &branch.1));
                    pending.extend(otherwise.iter().map(|otherwise| &*otherwise.1));
                }
                Decision::FirstOf(attempts) => pending.extend(attempts),
            }
        }
        counts
    }
}

impl Matrix {
    /// A way to find the first arm that matches a value, of a size linear in the patterns.
    pub fn decision(&self, types: &Types) -> Decision {
        self.small_plan(types, Strategy::CopyUnguarded)
            .unwrap_or_else(|| Planner::new(self, types, Strategy::Backtrack).plan())
    }

    /// The decision tree, if it is small.
    pub(super) fn tree(&self, types: &Types) -> Option<Decision> {
        self.small_plan(types, Strategy::Copy)
    }

    fn small_plan(&self, types: &Types, strategy: Strategy) -> Option<Decision> {
        let mut planner = Planner::new(self, types, strategy);
        let tree = planner.plan();
        (planner.copied <= planner.allowance).then_some(tree)
    }
}

/// What becomes of the arms that ignore a choice.
#[derive(Clone, Copy)]
enum Strategy {
    Copy,
    /// A guard is code, and goes on differently from each leaf, so its arm gets only one.
    CopyUnguarded,
    Backtrack,
}

/// An arm that can still match.
#[derive(Clone, Copy)]
struct Row {
    arm: usize,
    /// The position of its first test that has not been made.
    next: usize,
}

struct Planner<'a> {
    matrix: &'a Matrix,
    types: &'a Types,
    strategy: Strategy,
    /// The choices made on the way to the current node.
    made: EntitySet<Choice>,
    copied: usize,
    allowance: usize,
}

impl<'a> Planner<'a> {
    fn new(matrix: &'a Matrix, types: &'a Types, strategy: Strategy) -> Self {
        let parts: usize = matrix.arms.iter().map(|arm| arm.size).sum();
        let allowance = COPIES + COPIES_PER_PART * parts;
        Planner { matrix, types, strategy, made: EntitySet::new(), copied: 0, allowance }
    }

    fn plan(&mut self) -> Decision {
        let rows: Vec<Row> = (0..self.matrix.arms.len()).map(|arm| Row { arm, next: 0 }).collect();
        self.decide(&rows)
    }

    fn decide(&mut self, mut rows: &[Row]) -> Decision {
        let mut attempts = Vec::new();
        while let Some(&first) = rows.first() {
            let Some(choice) = self.next_choice(first) else {
                attempts.push(Decision::Arm(first.arm));
                if !self.matrix.arms[first.arm].is_guarded {
                    break;
                }
                rows = &rows[1..];
                attempts.extend(rows.is_empty().then_some(Decision::Fail));
                continue;
            };
            let joins_block = |&&row: &&Row| match self.strategy {
                Strategy::Copy => true,
                Strategy::CopyUnguarded if !self.matrix.arms[row.arm].is_guarded => true,
                Strategy::CopyUnguarded | Strategy::Backtrack => self.test(row, choice).is_some(),
            };
            let (block, rest) = rows.split_at(rows.iter().take_while(joins_block).count());
            self.made.insert(choice);
            attempts.push(deep(|| self.switch(choice, block)));
            self.made.remove(choice);
            rows = rest;
        }
        match attempts.len() {
            0 | 1 => attempts.pop().unwrap_or(Decision::Fail),
            _ => Decision::FirstOf(attempts),
        }
    }

    fn switch(&mut self, choice: Choice, rows: &[Row]) -> Decision {
        let (mut groups, mut positions) = (Vec::new(), FxHashMap::default());
        for test in rows.iter().filter_map(|&row| self.test(row, choice)) {
            positions.entry(test).or_insert_with(|| {
                groups.push((test, Vec::new()));
                groups.len() - 1
            });
        }
        let mut others = Vec::new();
        for &row in rows {
            if let Some(test) = self.test(row, choice) {
                groups[positions[&test]].1.push(self.advanced(row));
                continue;
            }
            self.copied += groups.len() * self.matrix.arms[row.arm].size;
            if self.copied > self.allowance {
                // The tree will be thrown away.
                return Decision::Fail;
            }
            groups.iter_mut().for_each(|(_, group)| group.push(row));
            others.push(row);
        }
        let branches = groups.into_iter().map(|(test, rows)| (test, self.decide(&rows))).collect();
        let other = self.matrix.other_head(self.types, choice, |it| positions.contains_key(&it));
        let otherwise = other.map(|head| (head, Box::new(self.decide(&others))));
        Decision::Switch { choice, branches, otherwise }
    }

    fn test(&self, row: Row, choice: Choice) -> Option<Test> {
        self.matrix.test_of_arm.get(&(row.arm, choice)).copied()
    }

    fn next_choice(&self, row: Row) -> Option<Choice> {
        self.matrix.arms[row.arm].tests.get(row.next).map(|&test| self.matrix.choice(test))
    }

    fn advanced(&self, mut row: Row) -> Row {
        while self.next_choice(row).is_some_and(|choice| self.made.contains(choice)) {
            row.next += 1;
        }
        row
    }
}
