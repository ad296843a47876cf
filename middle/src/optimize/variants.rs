//! Copies of functions, adapted to the way they are called.
//!
//! A variant starts as the function with a little code before or after it, which the simplifier
//! later works in. Equal requests get the same variant, so a recursive call finds its way back to
//! the variant that it is in.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::budget::Budget;
use super::simplify::Knowledge;
use super::summary::Summary;
use crate::lifted::{Builder, Function, Op, Program};
use crate::ssa::{
    Atom, Atoms, BlockId, ExitKind, FunctionId, Head, Position, Repr, Substitution, Variable,
};

/// No larger function is copied. The limit is lower where no loop or recursion would gain.
const MAX_SIZE: usize = 600;
const MAX_STRAIGHT_SIZE: usize = 120;
/// How long a chain of variants asking for variants may get, and how often one function may be
/// in it. Without these, a recursion that builds ever larger closures would use up the budget.
const MAX_GENERATIONS: usize = 12;
const MAX_REPEATS: usize = 3;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Request {
    /// The first arguments have these forms, and only their unknown parts are passed.
    Specialised(Vec<Pattern>),
    /// The result is applied to so many further arguments.
    Applied(usize),
    /// Failures are [returned](super::handlers), and so are those of these callees by these variants.
    Returning(Vec<(FunctionId, FunctionId)>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Pattern {
    Unknown,
    Constant(Atom),
    Object(Head, Vec<Pattern>),
}

/// For each variant, the chain of requests that led to it: the original of each variant asked for,
/// with its own original last.
pub(super) type Ancestors = SecondaryMap<FunctionId, SmallVec<[FunctionId; 4]>>;

/// Makes the variants that one function, the requester, asks for.
pub(super) struct Variants<'w> {
    pub program: &'w mut Program,
    pub knowledge: &'w mut Knowledge,
    pub budget: &'w mut Budget,
    pub ancestors: &'w mut Ancestors,
    /// The variants made in this round. Between rounds, the signatures of functions change.
    pub cache: &'w mut FxHashMap<(FunctionId, Request), FunctionId>,
    pub requester: FunctionId,
}

impl Variants<'_> {
    pub fn summary(&self, function: FunctionId) -> &Summary {
        &self.knowledge.summaries[function]
    }

    fn original(&self, function: FunctionId) -> FunctionId {
        self.ancestors[function].last().copied().unwrap_or(function)
    }

    /// Gives `None` if the budget does not allow the variant.
    pub fn request(&mut self, function: FunctionId, request: Request) -> Option<FunctionId> {
        let key = (function, request);
        if let Some(&variant) = self.cache.get(&key) {
            return Some(variant);
        }
        let (size, original) = (self.summary(function).size, self.original(function));
        let mut chain = self.ancestors[self.requester].clone();
        let repeats = chain.iter().filter(|&&other| other == original).count();
        let limit =
            if self.summary(function).drives_calls() { MAX_SIZE } else { MAX_STRAIGHT_SIZE };
        let allowed = size <= limit && chain.len() < MAX_GENERATIONS && repeats < MAX_REPEATS;
        if !(allowed && self.budget.buy_variant(size)) {
            return None;
        }
        let mut copy = self.program.functions[function].clone();
        match &key.1 {
            Request::Specialised(patterns) => assume_arguments(&mut copy, patterns),
            Request::Returning(callees) => add_message(&mut copy, callees),
            Request::Applied(count) => apply_results(&mut copy, *count),
        }
        let variant = self.knowledge.add(self.program, copy);
        self.budget.inherit(variant, function);
        chain.push(original);
        self.ancestors[variant] = chain;
        self.cache.insert(key, variant);
        Some(variant)
    }
}

fn assume_arguments(function: &mut Function, patterns: &[Pattern]) {
    let mut substitution = Substitution::new();
    function.rewrite_blocks(|builder, block| {
        if builder.block == BlockId::ENTRY {
            builder.function.blocks[BlockId::ENTRY].parameters.clear();
            for (index, &old) in block.parameters.iter().enumerate() {
                let pattern = patterns.get(index).unwrap_or(&Pattern::Unknown);
                substitution[old] = Some(build(builder, pattern, builder.function.vars[old]));
            }
        }
        builder.append(block);
    });
    function.substitute(&substitution);
}

/// Builds a value of the pattern's form from new parameters.
fn build(builder: &mut Builder, pattern: &Pattern, variable: Variable) -> Atom {
    match pattern {
        Pattern::Unknown => Atom::Var(builder.parameter(BlockId::ENTRY, variable)),
        Pattern::Constant(constant) => *constant,
        Pattern::Object(head, fields) => {
            let fields: Atoms =
                fields.iter().map(|it| build(builder, it, Variable::VALUE)).collect();
            builder.compute(Op::Allocate(*head), &fields)
        }
    }
}

/// A tail call stops being one here, until it is fused with the application that follows it. If it
/// never is, it calls an original, which has no tail call back to a variant.
fn apply_results(function: &mut Function, count: usize) {
    let extra: Atoms = (0..count).map(|_| function.add_parameter()).collect();
    function.rewrite_blocks(|builder, block| {
        builder.append_then(block, |builder, results| {
            builder.tail_call(Op::Apply, results.iter().chain(&extra).copied().collect());
        });
    });
}

/// Gives a function the message as a last result. `callees` has such variants for its calls that may fail.
fn add_message(function: &mut Function, callees: &[(FunctionId, FunctionId)]) {
    let zero = |&repr| if repr == Repr::Float { Atom::Float(0) } else { Atom::UNIT };
    let nothing: Atoms = function.results.iter().map(zero).collect();
    let leave = |builder: &mut Builder, results: &[Atom], message| {
        builder.exit(ExitKind::Return, &[results, &[message]].concat());
    };
    function.results.push(Repr::Value);
    function.rewrite_blocks(|builder, block| {
        for mut instruction in block.instructions {
            builder.place = instruction.place;
            instruction.position = instruction.position.within(Position::Inner);
            if instruction.op == Op::FAIL {
                return leave(builder, &nothing, instruction.operands[0]);
            }
            let Some(&(_, variant)) = callees.iter().find(|it| instruction.op == Op::Call(it.0))
            else {
                builder.push(instruction);
                continue;
            };
            let message = builder.function.new_var(Repr::Value);
            instruction.op = Op::Call(variant);
            instruction.results.push(message);
            builder.push(instruction);
            let failed = builder.test_for_failure(Atom::Var(message));
            let done = std::mem::replace(&mut builder.block, failed);
            leave(builder, &nothing, Atom::Var(message));
            builder.block = done;
        }
        builder.place = block.exit.place;
        if let ExitKind::Return = block.exit.kind {
            leave(builder, &block.exit.operands, Atom::UNIT);
        } else {
            builder.function.blocks[builder.block].exit = block.exit;
        }
    });
    function.reorder();
}
