//! Coverage for patterns whose decision tree is too large.
//!
//! An arm is reachable if some value passes its tests and fails a test of each earlier arm. That is
//! a satisfiability problem, and it is solved as one. The search holds one candidate value, and
//! changes a choice of it whenever an earlier arm matches. Three things keep that fast:
//!
//! - The candidate is kept from one arm to the next, so it seldom needs much repair.
//! - Each earlier arm watches one test that the candidate fails, and is left alone while that lasts.
//! - A dead end names the choices that caused it, and no other choice is tried again.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashSet;

use super::{Choice, Head, Matrix, Test};
use crate::limits::{self, Limit};
use crate::stack::deep;
use crate::types::Types;

enum Outcome {
    /// No earlier arm matches the candidate.
    Escaped,
    /// Some earlier arm matches for as long as these choices stay as they are.
    Blocked(FxHashSet<Choice>),
}

pub(super) struct Search<'a> {
    matrix: &'a Matrix,
    /// For each choice, a head that passes none of its tests, if there is one.
    untested: PrimaryMap<Choice, Option<Head>>,
    /// The test that the candidate passes at each choice, or `None` for the untested head.
    candidate: PrimaryMap<Choice, Option<Test>>,
    /// The choices that may not change.
    fixed: EntitySet<Choice>,
    watchers: SecondaryMap<Test, Vec<usize>>,
    /// The earlier arms that watch no test, and so may match the candidate.
    suspects: Vec<usize>,
    steps: usize,
}

impl<'a> Search<'a> {
    pub fn new(matrix: &'a Matrix, types: &Types) -> Self {
        let untested: PrimaryMap<Choice, _> =
            matrix.choices.keys().map(|it| matrix.other_head(types, it, |_| true)).collect();
        let first = |choice| untested[choice].is_none().then(|| matrix.choices[choice].tests[0]);
        Search {
            matrix,
            candidate: matrix.choices.keys().map(first).collect(),
            untested,
            fixed: EntitySet::new(),
            watchers: SecondaryMap::new(),
            suspects: Vec::new(),
            steps: 0,
        }
    }

    /// Goes through the arms. Afterwards all that have no guard count as earlier arms.
    pub fn unreachable_arms(&mut self) -> Result<Vec<usize>, Limit> {
        let (matrix, mut unreachable) = (self.matrix, Vec::new());
        for (index, arm) in matrix.arms.iter().enumerate() {
            for &test in &arm.tests {
                self.set(matrix.choice(test), Some(test));
                self.fixed.insert(matrix.choice(test));
            }
            if let Outcome::Blocked(_) = self.escape()? {
                unreachable.push(index);
            }
            arm.tests.iter().for_each(|&test| _ = self.fixed.remove(matrix.choice(test)));
            self.suspects.extend((!arm.is_guarded).then_some(index));
        }
        Ok(unreachable)
    }

    /// Heads that keep every earlier arm from matching.
    pub fn unmatched_value(&mut self) -> Result<Option<Vec<(Choice, Head)>>, Limit> {
        let Outcome::Escaped = self.escape()? else { return Ok(None) };
        let mut heads = Vec::new();
        for arm in &self.matrix.arms {
            // The tests before the one that fails lead to its place.
            let passed = arm.tests.iter().take_while(|&&test| self.passes(test)).count();
            for choice in arm.tests.iter().take(passed + 1).map(|&test| self.matrix.choice(test)) {
                let tested = self.candidate[choice].map(|test| self.matrix.head(test));
                let head = tested.or(self.untested[choice].as_ref());
                heads.extend(head.map(|head| (choice, head.clone())));
            }
        }
        Ok(Some(heads))
    }

    /// Changes choices that are not fixed until no earlier arm matches the candidate.
    fn escape(&mut self) -> Result<Outcome, Limit> {
        let Some(arm) = self.tightest_match()? else { return Ok(Outcome::Escaped) };
        let free = self.choices_of(arm).filter(|&choice| !self.fixed.contains(choice));
        let Some(choice) = free.min_by_key(|&choice| self.untested[choice].is_none()) else {
            return Ok(Outcome::Blocked(self.choices_of(arm).collect()));
        };
        self.fixed.insert(choice);
        let outcome = deep(|| self.escape_by(choice));
        self.fixed.remove(choice);
        outcome
    }

    fn escape_by(&mut self, choice: Choice) -> Result<Outcome, Limit> {
        let tests = &self.matrix.choices[choice].tests;
        let current = self.candidate[choice].map_or(0, |test| self.matrix.tests[test].position);
        let (before, after) = tests.split_at(current + 1);
        // A head that passes no test escapes whatever another would, so it is the only one to try.
        let is_open = self.untested[choice].is_some();
        let answers = after.iter().chain(before).map(|&test| (!is_open).then_some(test));
        let mut causes = FxHashSet::default();
        for answer in answers.take(if is_open { 1 } else { tests.len() }) {
            self.set(choice, answer);
            match self.escape()? {
                Outcome::Blocked(own) if own.contains(&choice) => {
                    self.steps += own.len();
                    causes.extend(own);
                }
                settled @ (Outcome::Blocked(_) | Outcome::Escaped) => return Ok(settled),
            }
        }
        causes.remove(&choice);
        Ok(Outcome::Blocked(causes))
    }

    /// Of the earlier arms that match the candidate, one that leaves the fewest ways out.
    fn tightest_match(&mut self) -> Result<Option<usize>, Limit> {
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|&arm| {
            let tests = &self.matrix.arms[arm].tests;
            let passed = tests.iter().take_while(|&&test| self.passes(test)).count();
            self.steps += 1 + passed;
            tests.get(passed).map(|&failed| self.watchers[failed].push(arm)).is_none()
        });
        self.suspects = suspects;
        if self.steps > limits::COVERAGE_STEPS {
            return Err(Limit::Coverage);
        }
        let ways_out = |arm| self.choices_of(arm).filter(|&it| !self.fixed.contains(it)).count();
        Ok(self.suspects.iter().copied().min_by_key(|&arm| ways_out(arm)))
    }

    fn set(&mut self, choice: Choice, answer: Option<Test>) {
        self.candidate[choice] = answer;
        if let Some(test) = answer {
            self.suspects.append(&mut self.watchers[test]);
        }
    }

    fn passes(&self, test: Test) -> bool {
        self.candidate[self.matrix.choice(test)] == Some(test)
    }

    fn choices_of(&self, arm: usize) -> impl Iterator<Item = Choice> {
        self.matrix.arms[arm].tests.iter().map(|&test| self.matrix.choice(test))
    }
}
