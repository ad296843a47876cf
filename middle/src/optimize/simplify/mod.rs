//! The simplifier: rebuilds a function in one forward walk, doing now what it can.
//!
//! It follows [`paths`] through the old blocks and writes new ones. On the way it inlines
//! [`calls`], [`fold`]s operations on what is known, and learns [`facts`] from each branch. It
//! leaves dead code behind for the next pass.

mod calls;
mod facts;
mod fold;
mod paths;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::budget::Allowance;
use super::summary::{Summaries, Summary};
use super::tidy::tidy;
use crate::erased::Global;
use crate::lifted::{Builder, Census, Definitions, Function, Op, Program};
use crate::ssa::{
    Atom, Atoms, BlockId, Constants, Dominators, ExitKind, FunctionId, Head, Position, Repr, Shapes,
};
use calls::Found;
use facts::Facts;

/// What outlasts the simplification of one function.
#[derive(Default)]
pub(super) struct Knowledge {
    pub summaries: Summaries,
    /// The globals that turned out to be constants.
    globals: SecondaryMap<Global, Option<Atom>>,
}

impl Knowledge {
    /// Summarises every reachable function.
    pub fn of(program: &Program) -> (Knowledge, Census) {
        let census = Census::of(program);
        let mut knowledge = Knowledge::default();
        census.functions.iter().for_each(|&id| knowledge.summaries[id] = Summary::of(program, id));
        (knowledge, census)
    }

    pub fn add(&mut self, program: &mut Program, function: Function) -> FunctionId {
        let id = program.functions.push(Function::default());
        self.replace(program, id, function);
        id
    }

    pub fn replace(&mut self, program: &mut Program, id: FunctionId, function: Function) {
        program.functions[id] = function;
        self.summaries[id] = Summary::of(program, id);
    }
}

/// Which calls to replace by the body of the callee.
pub(super) enum Inlining<'a> {
    Never,
    /// Those that look worthwhile, within the allowance. A function that is used only once leaves
    /// that set when it is inlined.
    Worthwhile {
        used_once: &'a mut EntitySet<FunctionId>,
        allowance: &'a mut Allowance,
    },
    /// The function's own calls to each key, by the body of the equivalent function given for it.
    Exactly(&'a FxHashMap<FunctionId, FunctionId>),
}

/// Gives a simpler, tidy body for the function. It and all that it reaches must have summaries.
pub(super) fn simplify(
    program: &mut Program,
    knowledge: &mut Knowledge,
    id: FunctionId,
    inlining: Inlining,
) -> Function {
    let old = &program.functions[id];
    let mut simplifier = Simplifier {
        functions: &program.functions,
        shapes: &program.shapes,
        constants: &mut program.constants,
        summaries: &knowledge.summaries,
        globals: &mut knowledge.globals,
        inlining,
        active: vec![id],
        new: Builder::new(old.name, old.place, old.results.clone()),
        dominators: Dominators::default(),
        definitions: Definitions::default(),
        facts: Facts::default(),
    };
    let parameter = |&var| Atom::Var(simplifier.new.parameter(BlockId::ENTRY, old.vars[var]));
    let arguments: Atoms = old.parameters().iter().map(parameter).collect();
    for (block, results) in simplifier.walk(id, &arguments, Position::Tail) {
        simplifier.new.block = block;
        simplifier.new.place = old.place;
        simplifier.new.exit(ExitKind::Return, &results);
    }
    let mut function = simplifier.new.finish();
    tidy(&mut function);
    function
}

struct Simplifier<'a, 'i> {
    functions: &'a PrimaryMap<FunctionId, Function>,
    shapes: &'a Shapes,
    constants: &'a mut Constants,
    summaries: &'a Summaries,
    globals: &'a mut SecondaryMap<Global, Option<Atom>>,
    inlining: Inlining<'i>,
    /// The function itself, then those that are being inlined into it.
    active: Vec<FunctionId>,
    new: Builder,
    dominators: Dominators,
    definitions: Definitions,
    facts: Facts,
}

/// The ways in which an operation can end: in which unfinished new block, with which results.
type Outcomes = SmallVec<[(BlockId, Atoms); 1]>;

impl Simplifier<'_, '_> {
    fn operation(&mut self, op: Op, operands: &[Atom], position: Position) -> Outcomes {
        if let Op::Call(function) = op {
            self.call(function, operands, position, Found::Direct)
        } else if op == Op::Catch {
            [(self.new.block, self.emit(op, operands, &[Repr::Value; 2], position))].into()
        } else if op.is_call() {
            self.apply(op, operands, position)
        } else if op == Op::FAIL {
            self.emit(op, operands, &[Repr::Value], Position::Inner);
            Outcomes::new()
        } else {
            self.fold(op, operands).map_or_else(Outcomes::new, |result| self.just(result))
        }
    }

    fn just(&self, result: Atom) -> Outcomes {
        [(self.new.block, Atoms::from_elem(result, 1))].into()
    }

    fn emit(&mut self, op: Op, operands: &[Atom], results: &[Repr], position: Position) -> Atoms {
        let results = self.new.emit(op, operands.into(), results, position);
        let instructions = &self.new.function.blocks[self.new.block].instructions;
        let index = instructions.len() - 1;
        self.definitions.record(&instructions[index], self.new.block, index);
        results
    }

    fn object(&self, atom: Atom) -> Option<(Head, &[Atom])> {
        self.definitions.object(&self.new.function, self.constants, atom)
    }

    /// Whether the atom is a literal or an object whose fields are at hand.
    fn is_known(&self, atom: Atom) -> bool {
        atom.var().is_none() || self.object(atom).is_some()
    }
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::{Trial, reduce};

    #[test]
    fn a_small_function_is_inlined_and_folded() {
        let source = "def double (k: Int) : Int = k + k; double 21;";
        Trial::resolved(source).rewrites(reduce, "double(21)", "report 3: 42");
    }

    #[test]
    fn a_known_record_is_not_built() {
        let source = "def first (r: {a: Nat}) : Nat = r.a; first {a = n, b = 2};";
        Trial::resolved(source).rewrites(reduce, "r[a]", "v = global n; report 3: v");
    }

    #[test]
    fn a_test_removes_a_check_for_overflow() {
        let source = "def f (k: Int) : Int = if k < 9 then k + 1 else 0; f;";
        Trial::lifted(source).rewrites(reduce, "v = k + 1", "v = unchecked k + 1");
    }

    #[test]
    fn arithmetic_that_may_fail_stays() {
        let source = "def f (k: Int) : Int = let unused = 1 / k in 0; f;";
        Trial::lifted(source).keeps(reduce, "1 / k");
    }
}
