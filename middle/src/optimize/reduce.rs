//! Drives the local passes over the program, callees before their callers.
//!
//! A function is simplified until it asks for no more variants of others. Each new variant is
//! reduced at once, so that its caller sees how small it has become.

use cranelift_entity::EntitySet;
use fsub_frontend::stack::deep;

use super::cells::promote_cells;
use super::fuse::fuse;
use super::loops::make_loop;
use super::prune::prune;
use super::simplify::{Inlining, Knowledge, simplify};
use super::specialise::specialise;
use super::tidy::tidy;
use super::variants::{Lineages, Variants};
use crate::lifted::{Atom, Census, ConstantId, FunctionId, Head, Op, Program};

/// How often one function is simplified in one round.
const MAX_ITERATIONS: usize = 6;
/// The inlining that one round may do beyond what is proportional to the program's size, and the
/// most of that which one simplification may take.
const SHARED_FUEL: usize = 60_000;
const MAX_DRAW: usize = 1500;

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

struct Round<'a> {
    program: &'a mut Program,
    census: &'a Census,
    knowledge: Knowledge,
    variants: Variants<'a>,
    visited: EntitySet<FunctionId>,
    visited_constants: EntitySet<ConstantId>,
    fuel: usize,
}

pub(super) fn reduce(program: &mut Program, lineages: &mut Lineages) {
    let (knowledge, census) = Knowledge::of(program);
    let mut round = Round {
        program,
        census: &census,
        knowledge,
        variants: Variants::new(lineages),
        visited: EntitySet::new(),
        visited_constants: EntitySet::new(),
        fuel: SHARED_FUEL,
    };
    for entry in round.program.entries.clone() {
        round.visit(entry);
    }
    prune(program);
}

impl Round<'_> {
    fn visit(&mut self, id: FunctionId) {
        if !self.visited.insert(id) {
            return;
        }
        for iteration in 1..=MAX_ITERATIONS {
            for callee in self.references(id) {
                deep(|| self.visit(callee));
            }
            if !self.improve(id, iteration == MAX_ITERATIONS) {
                break;
            }
        }
    }

    /// Says whether another iteration would find more. The last one only cleans up.
    fn improve(&mut self, id: FunctionId, last: bool) -> bool {
        let draw = self.fuel.min(MAX_DRAW);
        let mut fuel = draw + 2 * self.knowledge.summaries[id].size + 16;
        let inlining = Inlining::Worthwhile { census: self.census, fuel: &mut fuel };
        let mut function = simplify(self.program, &mut self.knowledge, id, inlining);
        self.fuel -= draw.saturating_sub(fuel);
        let mut progress = make_loop(&mut function, id) | promote_cells(&mut function);
        if !last {
            let mut workshop = self.variants.workshop(self.program, &mut self.knowledge, id);
            progress = progress
                || fuse(&mut function, &mut workshop)
                || specialise(&mut function, &mut workshop, self.census);
        }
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
