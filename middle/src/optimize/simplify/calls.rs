//! Makes applications of known closures direct, and inlines direct calls.

use fsub_frontend::stack::deep;
use smallvec::SmallVec;

use super::{Inlining, Outcomes, Simplifier};
use crate::lifted::Op;
use crate::optimize::summary::Summary;
use crate::ssa::{Atom, Atoms, FunctionId, Head, Position, Repr};

/// A callee up to this size, with one call at most, is about as large as a call.
const TINY: usize = 4;
/// A callee up to this size is always worth inlining.
const SMALL: usize = 28;
/// The limit where the callee inspects an argument that is known.
const PROMISING: usize = 90;
/// The limit where there is no other use of the callee.
const ONLY_USE: usize = 400;
/// A function this large takes in no further ones: register allocation is not linear.
const CROWDED: usize = 500;
const MAX_DEPTH: usize = 16;
/// How many functions are searched for a cycle of calls.
const MAX_CYCLE_SEARCH: usize = 16;
/// A function with more captures is better off reading them from its closure.
const MAX_PASSED_CAPTURES: usize = 64;

/// How a direct call came about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    Direct,
    /// It was an application until its closure became known.
    ThroughClosure,
}

impl Simplifier<'_, '_> {
    /// Applies the first operand to the others. To force is to apply to none.
    pub(super) fn apply(&mut self, op: Op, operands: &[Atom], position: Position) -> Outcomes {
        let (callee, arguments) = (operands[0], &operands[1..]);
        let Some((Head::Closure(function), captures)) = self.object(callee) else {
            return match (self.is_known(callee), op) {
                (true, Op::Force) => self.just(callee),
                // Only code that never runs can apply what is no function.
                (true, _) => Outcomes::new(),
                (false, _) => self.keep_call(op, operands, &[Repr::Value], position),
            };
        };
        if captures.len() > MAX_PASSED_CAPTURES {
            return self.keep_call(op, operands, &[Repr::Value], position);
        }
        let arity = self.functions[function].parameters().len() - captures.len();
        let (now, later) = arguments.split_at(arity.min(arguments.len()));
        let mut all: Atoms = captures.iter().chain(now).copied().collect();
        if arguments.is_empty() && arity > 0 {
            return self.just(callee);
        }
        if now.len() < arity {
            // The closure need not hold an argument that the function ignores. Once functions have
            // been inlined, a copy of its body might still read that.
            if let Inlining::Never = self.inlining {
                let held = all.len();
                let ignored = self.summaries[function].ignored.iter().filter(|&&it| it < held);
                ignored.for_each(|&position| all[position] = Atom::UNIT);
            }
            return self.operation(Op::Allocate(Head::Closure(function)), &all, Position::Inner);
        }
        if later.is_empty() {
            return self.call(function, &all, position, Found::ThroughClosure);
        }
        let place = self.new.place;
        let mut outcomes = Outcomes::new();
        for (block, mut operands) in
            self.call(function, &all, position.max(Position::Inner), Found::ThroughClosure)
        {
            (self.new.block, self.new.place) = (block, place);
            operands.extend_from_slice(later);
            outcomes.extend(deep(|| self.apply(Op::Apply, &operands, position)));
        }
        outcomes
    }

    pub(super) fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Atom],
        position: Position,
        found: Found,
    ) -> Outcomes {
        let Some(body) = self.body_to_inline(function, arguments, found) else {
            let results = &self.functions[function].results;
            return self.keep_call(Op::Call(function), arguments, results, position);
        };
        self.active.push(body);
        let outcomes = deep(|| self.walk(body, arguments, position));
        self.active.pop();
        outcomes
    }

    fn keep_call(
        &mut self,
        op: Op,
        operands: &[Atom],
        results: &[Repr],
        position: Position,
    ) -> Outcomes {
        [(self.new.block, self.emit(op, operands, results, position))].into()
    }

    fn body_to_inline(
        &mut self,
        function: FunctionId,
        arguments: &[Atom],
        found: Found,
    ) -> Option<FunctionId> {
        let own_call = self.active.len() == 1;
        let only_use = match &self.inlining {
            Inlining::Never => return None,
            Inlining::Exactly(bodies) => {
                return bodies.get(&function).copied().filter(|_| own_call);
            }
            Inlining::Worthwhile { used_once, allowance } => {
                let crowded = self.summaries[self.active[0]].size + allowance.moved > CROWDED;
                own_call && !crowded && used_once.contains(function)
            }
        };
        let summary @ &Summary { size, recursive, .. } = &self.summaries[function];
        // A combinator may be inlined within itself, as in `twice (twice f)`, but not without end.
        let entered = self.active.iter().filter(|&&other| other == function).count();
        let reentered =
            self.active[0] == function || entered > usize::from(found == Found::ThroughClosure);
        if recursive || reentered || self.active.len() > MAX_DEPTH {
            return None;
        }
        let tiny = if summary.calls > 1 { 0 } else { TINY };
        let limit = if only_use {
            ONLY_USE
        } else if !self.has_room() || summary.drives_calls() || summary.is_mostly_calls() {
            tiny
        } else if self.is_promising(function, arguments) {
            PROMISING
        } else if self.runs_once() {
            tiny
        } else {
            SMALL
        };
        if size > limit || self.would_unroll(function) {
            return None;
        }
        let Inlining::Worthwhile { allowance, used_once } = &mut self.inlining else { return None };
        allowance.work = allowance.work.checked_sub(size)?;
        if only_use {
            allowance.moved += size;
            used_once.remove(function);
        }
        Some(function)
    }

    /// Whether the function being simplified may still grow by copies.
    pub(super) fn has_room(&self) -> bool {
        let written = self.new.function.vars.len() + self.new.function.blocks.len();
        matches!(&self.inlining, Inlining::Worthwhile { allowance, .. } if written < allowance.room + allowance.moved)
    }

    /// Whether the function being simplified is an entry without loops.
    fn runs_once(&self) -> bool {
        self.new.function.parameters().is_empty()
            && self.new.function.results.is_empty()
            && self.summaries[self.active[0]].loop_headers.is_empty()
    }

    /// Whether the function is on a cycle of calls that inlining could follow for ever. A cycle
    /// through the function being simplified, or through one that is never copied, ends there.
    fn would_unroll(&self, function: FunctionId) -> bool {
        let mut reached = SmallVec::<[FunctionId; 8]>::from_elem(function, 1);
        for next in 0..MAX_CYCLE_SEARCH {
            let Some(&caller) = reached.get(next) else { break };
            for &callee in self.summaries[caller].callees.iter().take(MAX_CYCLE_SEARCH) {
                if callee == function {
                    return true;
                }
                let ends = callee == self.active[0] || self.summaries[callee].drives_calls();
                if !ends && reached.len() < MAX_CYCLE_SEARCH && !reached.contains(&callee) {
                    reached.push(callee);
                }
            }
        }
        false
    }

    fn is_promising(&self, function: FunctionId, arguments: &[Atom]) -> bool {
        let inspected = &self.summaries[function].inspected;
        let mut pairs = self.functions[function].parameters().iter().zip(arguments);
        pairs
            .any(|(&parameter, &argument)| inspected.contains(parameter) && self.is_known(argument))
    }
}
