//! Keeps the user's frame during a call of the standard library, so that an error can show the call.
//!
//! Such a call stops being a tail call unless the library function may itself end by calling a
//! function that it was given. Otherwise no loop of tail calls can pass through it.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::lifted::{Block, Census, Program};
use crate::ssa::{FunctionId, Position};

pub(super) fn keep_callers(program: &mut Program) {
    let functions = Census::of(program).functions.into_iter();
    let (library, own): (Vec<_>, Vec<_>) =
        functions.partition(|&id| program.functions[id].place.user.is_none());
    let returning = returning(program, &library);
    for id in own {
        let blocks = program.functions[id].blocks.values_mut();
        for last in blocks.filter_map(|block| block.instructions.last_mut()) {
            if last.op.callee().is_some_and(|callee| returning.contains(callee)) {
                last.position = last.position.max(Position::Inner);
            }
        }
    }
}

/// The library functions from which no chain of tail calls leads to an unknown function.
fn returning(program: &Program, library: &[FunctionId]) -> EntitySet<FunctionId> {
    let mut returning = EntitySet::new();
    returning.extend(library.iter().copied());
    let mut tail_callers = SecondaryMap::<FunctionId, Vec<FunctionId>>::new();
    let mut leaving = Vec::new();
    for &id in library {
        for call in program.functions[id].blocks.values().filter_map(Block::tail_call) {
            match call.op.callee() {
                Some(callee) => tail_callers[callee].push(id),
                None => leaving.push(id),
            }
        }
    }
    while let Some(id) = leaving.pop() {
        if returning.remove(id) {
            leaving.extend(&tail_callers[id]);
        }
    }
    returning
}

#[cfg(test)]
mod tests {
    use super::keep_callers;
    use crate::lifted::Program;
    use crate::optimize::tests::Trial;

    /// Runs the pass as if the first function in the source were the library's.
    fn with_library(program: &mut Program) {
        let named = program.functions.values_mut().filter(|function| function.name.is_some());
        named.min_by_key(|function| function.place.span).unwrap().place.user = None;
        keep_callers(program);
    }

    #[test]
    fn a_call_of_the_library_keeps_its_frame() {
        let source =
            "def library (k: Int) : Int = 1 / k; def own (k: Int) : Int = library k; own n;";
        Trial::resolved(source).rewrites(
            with_library,
            "tail library(k)",
            "v = library(k); return v",
        );
    }

    #[test]
    fn a_library_function_that_ends_in_its_argument_is_still_a_tail_call() {
        let source =
            "def library (f: Int -> Int) : Int = f 1; def own (f: Int -> Int) : Int = library f;
            own (lambda k. k);";
        Trial::resolved(source).keeps(with_library, "tail library(f)");
    }
}
