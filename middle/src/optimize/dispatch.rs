//! Makes applications direct where the flow analysis knows which closures reach them.
//!
//! The application calls a dispatcher, which tests for each closure in turn and rebuilds it from its
//! captures. The simplifier then sees which function it calls, and the copy is never allocated. That
//! makes data which is encoded as functions into ordinary data again, and a fold over it into an
//! ordinary recursive function.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::{Flow, Kind, Layout};
use crate::lifted::{Builder, Census, Function, Instruction, Op, Program};
use crate::place::Place;
use crate::ssa::{Atom, Atoms, BlockId, FunctionId, Head, MAX_ARITY, Position, Repr, Variable};

/// With more captures, loading and passing them costs more than the indirect call.
const MAX_CAPTURES: usize = 6;
/// With more candidates, so does testing for them.
const MAX_CANDIDATES: usize = 5;
/// The most applications in a program that go through dispatchers.
const MAX_DISPATCHES: usize = 200;

/// Which applications get a dispatcher.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Callees {
    /// Closures that hold others of their own sort, as encoded lists and trees do. These go first:
    /// specialising a fold over them makes many of the other applications direct.
    Recursive,
    All,
}

/// Treats the applications with a few candidates, and says whether there were any.
pub(super) fn dispatch(program: &mut Program, callees: Callees) -> bool {
    let mut dispatchers = FxHashMap::default();
    let mut room = MAX_DISPATCHES;
    rewrite_applications(program, |program, flow, kind, builder, call| {
        let dispatcher = Dispatcher::plan(program, flow, kind, call.operands.len() - 1);
        let Some(dispatcher) =
            dispatcher.filter(|it| callees == Callees::All || it.is_recursive(program, flow))
        else {
            return false;
        };
        let Some(left) = room.checked_sub(1) else { return false };
        room = left;
        let partial = call.operands.len() <= dispatcher.arguments;
        if partial && let Some(arity) = kind.arity_fact() {
            builder.rely_on(call.operands[0], arity, program);
        }
        let id = *dispatchers.entry(dispatcher).or_insert_with_key(|dispatcher| {
            let function = dispatcher.build(program);
            program.functions.push(function)
        });
        (call.op, call.position) = if partial {
            (Op::Allocate(Head::Closure(id)), Position::Inner)
        } else {
            (Op::Call(id), call.position)
        };
        true
    })
}

/// Offers each application to `change`, with the kind of its callee.
fn rewrite_applications(
    program: &mut Program,
    mut change: impl FnMut(&mut Program, &Flow, Kind, &mut Builder, &mut Instruction) -> bool,
) -> bool {
    let census = Census::of(program);
    let applies = |function: &Function| function.instructions().any(|it| it.op == Op::Apply);
    let applying: Vec<_> =
        census.functions.iter().filter(|&&id| applies(&program.functions[id])).collect();
    if applying.is_empty() {
        return false;
    }
    let flow = Flow::of(program, &census);
    let mut progress = false;
    for &id in applying {
        let mut function = program.functions[id].clone();
        // What is applied after tests has been through a dispatcher already.
        let tests = function.instructions().filter(|it| matches!(it.op, Op::IsClosure(..)));
        let tested: FxHashSet<_> = tests.map(|test| test.operands[0]).collect();
        function.rewrite(|builder, mut instruction| {
            if instruction.op == Op::Apply && !tested.contains(&instruction.operands[0]) {
                let kind = flow.kind(id, instruction.operands[0]);
                progress |= change(program, &flow, kind, builder, &mut instruction);
            }
            builder.push(instruction);
        });
        program.functions[id] = function;
    }
    progress
}

/// A function that applies its first argument to the others.
#[derive(PartialEq, Eq, Hash)]
struct Dispatcher {
    candidates: Vec<(FunctionId, usize)>,
    /// No other function can arrive.
    complete: bool,
    arguments: usize,
}

impl Dispatcher {
    /// Where every function waits for more than the `given` arguments, the dispatcher does too.
    fn plan(program: &Program, flow: &Flow, kind: Kind, given: usize) -> Option<Dispatcher> {
        let arguments = given.max(kind.arities()?.0);
        let is_closure = |layout: &Layout| matches!(layout.head, Head::Closure(_));
        let all: Vec<_> = flow.layouts(kind).filter(is_closure).collect();
        let fitting = all.iter().filter_map(|layout| {
            let Head::Closure(code) = layout.head else { return None };
            let arity = program.functions[code].parameters().len() - layout.size;
            (arity <= arguments && layout.size <= MAX_CAPTURES).then_some((code, layout.size))
        });
        let mut candidates: Vec<_> = fitting.collect();
        // A closure with captures is more likely to be one of many, so it is tested for first.
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.1));
        let complete = kind.has_all_functions() && candidates.len() == all.len();
        let worthwhile = (1..=MAX_CANDIDATES).contains(&candidates.len()) && arguments <= MAX_ARITY;
        worthwhile.then_some(Dispatcher { candidates, complete, arguments })
    }

    fn is_recursive(&self, program: &Program, flow: &Flow) -> bool {
        self.candidates.iter().any(|&(code, size)| {
            let own = Layout { head: Head::Closure(code), size };
            let mut captures = program.functions[code].parameters()[..size].iter();
            captures.any(|&capture| {
                flow.layouts(flow.kind(code, Atom::Var(capture))).any(|it| it == own)
            })
        })
    }

    /// Many calls share it, so it has no place of its own.
    fn build(&self, program: &Program) -> Function {
        let mut builder = Builder::new(None, Place::default(), vec![Repr::Value]);
        let parameter = |_| Atom::Var(builder.parameter(BlockId::ENTRY, Variable::VALUE));
        let operands: Atoms = (0..=self.arguments).map(parameter).collect();
        let apply = |builder: &mut Builder, callee| {
            let mut operands = operands.clone();
            operands[0] = callee;
            builder.tail_call(Op::Apply, operands);
        };
        for (index, &(code, size)) in self.candidates.iter().enumerate() {
            let mut otherwise = None;
            if !self.complete || index + 1 < self.candidates.len() {
                let found = builder.compute(Op::IsClosure(code, size as u32), &operands[..1]);
                otherwise = Some(builder.test(found));
            }
            let head = Head::Closure(code);
            let captures = builder.take_apart(operands[0], head, size, program);
            let callee = builder.compute(Op::Allocate(head), &captures);
            apply(&mut builder, callee);
            let Some(next) = otherwise else { return builder.finish() };
            builder.block = next;
        }
        apply(&mut builder, operands[0]);
        builder.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_few_closures_are_tested_for() {
        let source = "r = ref (lambda x: Int. x + 1); r := lambda x: Int. x * 2; !r 1;";
        let all = |program: &mut Program| dispatch(program, Callees::All);
        Trial::resolved(source).rewrites(all, "apply v(1)", "v is closure f");
    }
}
