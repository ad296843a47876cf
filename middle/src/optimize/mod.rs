//! The optimiser: from the erased core to a fast first-order program.
//!
//! Every pass keeps a program's output and errors, and the order of growth of its time, stack and
//! live data; docs/optimiser.md says what that takes. Each has a budget, so that the whole takes
//! near-linear time.

mod budget;
mod callers;
mod cells;
mod chunk;
mod dispatch;
mod floats;
mod forces;
mod fuse;
mod handlers;
mod hoist;
mod lift;
mod linear;
mod loops;
mod prune;
mod reduce;
mod simplify;
mod sink;
mod specialise;
mod speculate;
mod summary;
#[cfg(test)]
mod tests;
mod tidy;
mod unbox;
mod unroll;
mod variants;
mod version;

use crate::erased;
use crate::lifted::{self, Program};
use dispatch::Callees;
use reduce::Reducer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Only what every program deserves: direct calls, loops, and no unused definitions.
    None,
    #[default]
    Full,
    /// As `Full`, but the program checks each fact of the flow analysis where it relies on it.
    /// This is for testing the compiler.
    Asserting,
}

/// How often what the flow analysis finds is fed back into the local passes.
const MAX_ROUNDS: usize = 4;

pub fn optimize(source: &erased::Program, level: Level) -> Program {
    let mut lifted = lift::lift(source);
    let program = &mut lifted;
    program.asserts_facts = level == Level::Asserting;
    run(program, "prune", prune::prune);
    run(program, "remove forces", forces::remove_forces);
    run(program, "resolve", reduce::resolve);
    run(program, "keep callers", callers::keep_callers);
    if level != Level::None {
        improve(program);
    }
    run(program, "chunk", chunk::chunk);
    run(program, "expand forces", forces::expand_forces);
    lifted
}

fn improve(program: &mut Program) {
    let reducer = &mut Reducer::new(program);
    settle(program, reducer);
    for callees in [Callees::Recursive, Callees::All] {
        if run(program, "dispatch", |program| dispatch::dispatch(program, callees)) {
            settle(program, reducer);
        }
    }
    if run(program, "unbox in heap", floats::unbox_in_heap) {
        settle(program, reducer);
    }
    let recursive = run(program, "loop", linear::loop_linear_recursion);
    run(program, "unroll", |program| unroll::unroll(program, &recursive));
    run(program, "speculate", speculate::speculate);
    run(program, "hoist", hoist::hoist);
    run(program, "sink", sink::sink);
    run(program, "version", version::version);
}

/// Alternates between the local passes and those that use the flow analysis.
fn settle(program: &mut Program, reducer: &mut Reducer) {
    for _ in 0..2 {
        run(program, "reduce", |program| reducer.reduce(program));
    }
    reducer.evidence = fuse::Evidence::Flow;
    for _ in 0..MAX_ROUNDS {
        let mut progress = run(program, "remove forces", forces::remove_forces);
        progress |= run(program, "unbox", unbox::unbox);
        if !progress {
            break;
        }
        run(program, "reduce", |program| reducer.reduce(program));
    }
}

/// Runs a pass, and verifies its output in a debug build.
fn run<T>(program: &mut Program, name: &str, pass: impl FnOnce(&mut Program) -> T) -> T {
    let outcome = pass(program);
    debug_assert_eq!(lifted::verify(program), Ok(()), "after the pass `{name}`");
    outcome
}
