//! Drives the local passes over the program, callees before their callers.
//!
//! A function is simplified until it asks for no more variants of others. Each new variant is
//! reduced at once, so that its caller sees how small it has become.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use fsub_frontend::stack::deep;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::cells::promote_cells;
use super::fuse::{Evidence, fuse};
use super::handlers::return_failures;
use super::loops::make_loop;
use super::prune::prune;
use super::simplify::{Inlining, Knowledge, simplify};
use super::specialise::specialise;
use super::tidy::tidy;
use super::variants::{Ancestors, Request, Variants};
use crate::lifted::{Census, Op, Program};
use crate::ssa::{Atom, ConstantId, FunctionId, Head};

/// How often one function is simplified in one round.
const MAX_ITERATIONS: usize = 6;

/// Makes known calls direct and self tail calls loops, and inlines nothing.
pub(super) fn resolve(program: &mut Program) {
    let (mut knowledge, census) = Knowledge::of(program);
    for id in census.functions {
        let mut function = simplify(program, &mut knowledge, id, Inlining::Never);
        make_loop(&mut function, id);
        tidy(&mut function);
        program.functions[id] = function;
    }
    prune(program);
}

/// Some counts by which a change to a function shows. Missing one only leaves it less optimised.
#[derive(Clone, Copy, PartialEq)]
struct Fingerprint {
    variables: usize,
    size: usize,
    calls: usize,
    /// The sum of the callees' numbers.
    callees: usize,
}

/// What one round of reduction leaves to the next.
pub(super) struct Reducer {
    pub evidence: Evidence,
    budget: Budget,
    ancestors: Ancestors,
    /// The functions that their last simplification left as they were. They are skipped until
    /// they, or the functions that they use, change.
    settled: SecondaryMap<FunctionId, Option<Fingerprint>>,
}

impl Reducer {
    pub fn new(program: &Program) -> Reducer {
        Reducer {
            evidence: Evidence::Types,
            budget: Budget::new(program),
            ancestors: Ancestors::new(),
            settled: SecondaryMap::new(),
        }
    }

    pub fn reduce(&mut self, program: &mut Program) {
        let (knowledge, census) = Knowledge::of(program);
        self.budget.recount(census.functions.iter().map(|&id| knowledge.summaries[id].size).sum());
        let mut used_once = EntitySet::new();
        used_once.extend(
            census
                .functions
                .iter()
                .copied()
                .filter(|&id| census.calls[id] == 1 && !census.enclosed.contains(id)),
        );
        let mut round = Round {
            program,
            reducer: self,
            census: &census,
            knowledge,
            variants: FxHashMap::default(),
            used_once,
            changed: EntitySet::new(),
            visited: EntitySet::new(),
            visited_constants: EntitySet::new(),
        };
        for entry in round.program.entries.clone() {
            round.visit(entry);
        }
        prune(program);
    }
}

struct Round<'a> {
    program: &'a mut Program,
    reducer: &'a mut Reducer,
    census: &'a Census,
    knowledge: Knowledge,
    variants: FxHashMap<(FunctionId, Request), FunctionId>,
    used_once: EntitySet<FunctionId>,
    changed: EntitySet<FunctionId>,
    visited: EntitySet<FunctionId>,
    visited_constants: EntitySet<ConstantId>,
}

impl Round<'_> {
    fn visit(&mut self, id: FunctionId) {
        if !self.visited.insert(id) {
            return;
        }
        for iteration in 1..=MAX_ITERATIONS {
            let references = self.references(id);
            for &other in &references {
                deep(|| self.visit(other));
            }
            let before = self.fingerprint(id);
            let news = |&other: &FunctionId| {
                self.changed.contains(other) || self.used_once.contains(other)
            };
            if self.reducer.settled[id] == Some(before) && !references.iter().any(news) {
                break;
            }
            let progress = self.improve(id, iteration == MAX_ITERATIONS);
            let after = self.fingerprint(id);
            // Simplifying renumbers the variables, which is no change.
            let same = !progress && after == Fingerprint { variables: after.variables, ..before };
            if !same {
                self.changed.insert(id);
            }
            self.reducer.settled[id] = same.then_some(after);
            if !progress {
                break;
            }
        }
    }

    fn fingerprint(&self, id: FunctionId) -> Fingerprint {
        let summary = &self.knowledge.summaries[id];
        let callees = summary.callees.iter().map(|callee| callee.index()).sum();
        let variables = self.program.functions[id].vars.len();
        Fingerprint { variables, size: summary.size, calls: summary.calls, callees }
    }

    /// Says whether another iteration would find more. The last one only cleans up.
    fn improve(&mut self, id: FunctionId, last: bool) -> bool {
        let Reducer { budget, ancestors, evidence, .. } = self.reducer;
        let size = self.knowledge.summaries[id].size;
        let mut allowance = budget.allowance(id, size);
        let inlining =
            Inlining::Worthwhile { used_once: &mut self.used_once, allowance: &mut allowance };
        let mut function = simplify(self.program, &mut self.knowledge, id, inlining);
        budget.settle(id, &allowance, size, function.size());

        let (program, knowledge, cache) =
            (&mut *self.program, &mut self.knowledge, &mut self.variants);
        let variants =
            &mut Variants { program, knowledge, budget, ancestors, cache, requester: id };
        let progress = make_loop(&mut function, id) | promote_cells(&mut function)
            || !last
                && (return_failures(&mut function, variants)
                    || fuse(&mut function, variants, *evidence)
                    || specialise(&mut function, variants, self.census));
        if progress {
            tidy(&mut function);
        }
        self.knowledge.replace(self.program, id, function);
        progress
    }

    /// The functions that a function calls or encloses, also through constants not yet seen.
    fn references(&mut self, id: FunctionId) -> Vec<FunctionId> {
        let function = &self.program.functions[id];
        let mut references = Vec::new();
        for instruction in function.instructions() {
            if let Op::Call(other) | Op::Allocate(Head::Closure(other)) = instruction.op {
                references.push(other);
            }
        }
        let constants = &self.program.constants;
        let mut pending: Vec<_> =
            function.operands().filter(|&it| constants.holds_closure(it)).collect();
        while let Some(atom) = pending.pop() {
            if matches!(atom, Atom::Constant(id) if self.visited_constants.insert(id))
                && let Some((head, fields)) = constants.view(atom)
            {
                if let Head::Closure(other) = head {
                    references.push(other);
                }
                pending.extend(fields);
            }
        }
        references
    }
}
