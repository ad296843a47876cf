//! Copies of functions, adapted to the way they are called.
//!
//! A variant starts as the function with a little code before or after it, which the simplifier
//! later works in. Equal requests get the same variant, so a recursive call finds its way back to
//! the variant that it is in.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::simplify::Knowledge;
use super::summary::Summary;
use crate::lifted::{
    Atom, Atoms, Builder, Function, FunctionId, Head, Op, Program, Substitution, Variable,
};

/// No larger function is copied.
const MAX_SIZE: usize = 600;
/// The total size of all copies may exceed that of the program by this much.
const EXTRA_FUEL: usize = 12_000;
/// How long a chain of variants asking for variants may get, and how often one function may be
/// in it. Without these, a recursion that builds ever larger closures would use up all the fuel.
const MAX_GENERATIONS: usize = 12;
const MAX_REPEATS: usize = 3;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Request {
    /// The first arguments have these forms, and only their unknown parts are passed.
    Specialised(Vec<Pattern>),
    /// The result is applied to so many further arguments.
    Applied(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Pattern {
    Unknown,
    Constant(Atom),
    Object(Head, Vec<Pattern>),
}

/// How each variant came about, and how much more may be copied. This outlasts a round.
pub(super) struct Lineages {
    /// The originals of the variants that led to each variant, with its own last.
    chains: SecondaryMap<FunctionId, SmallVec<[FunctionId; 4]>>,
    fuel: usize,
}

impl Lineages {
    pub fn new(program: &Program) -> Lineages {
        let size: usize = program.functions.values().map(Function::size).sum();
        Lineages { chains: SecondaryMap::new(), fuel: size + EXTRA_FUEL }
    }

    fn original(&self, function: FunctionId) -> FunctionId {
        self.chains[function].last().copied().unwrap_or(function)
    }
}

/// The variants made in one round.
pub(super) struct Variants<'a> {
    lineages: &'a mut Lineages,
    made: FxHashMap<(FunctionId, Request), FunctionId>,
}

/// Serves the requests of one function, the client.
pub(super) struct Workshop<'w, 'a> {
    pub program: &'w mut Program,
    knowledge: &'w mut Knowledge,
    variants: &'w mut Variants<'a>,
    client: FunctionId,
}

impl<'a> Variants<'a> {
    pub fn new(lineages: &'a mut Lineages) -> Self {
        Variants { lineages, made: FxHashMap::default() }
    }

    pub fn workshop<'w>(
        &'w mut self,
        program: &'w mut Program,
        knowledge: &'w mut Knowledge,
        client: FunctionId,
    ) -> Workshop<'w, 'a> {
        Workshop { program, knowledge, variants: self, client }
    }
}

impl Workshop<'_, '_> {
    pub fn summary(&self, function: FunctionId) -> &Summary {
        &self.knowledge.summaries[function]
    }

    /// Whether the function and the client are copies of the same one.
    pub fn is_relative(&self, function: FunctionId) -> bool {
        self.variants.lineages.original(function) == self.variants.lineages.original(self.client)
    }

    /// Gives `None` if the budget does not allow the variant.
    pub fn variant(&mut self, function: FunctionId, request: Request) -> Option<FunctionId> {
        let key = (function, request);
        if let Some(&variant) = self.variants.made.get(&key) {
            return Some(variant);
        }
        let size = self.summary(function).size;
        let lineages = &mut *self.variants.lineages;
        let original = lineages.original(function);
        let mut chain = lineages.chains[self.client].clone();
        let repeats = chain.iter().filter(|&&other| other == original).count();
        if size > MAX_SIZE || chain.len() >= MAX_GENERATIONS || repeats >= MAX_REPEATS {
            return None;
        }
        lineages.fuel = lineages.fuel.checked_sub(size)?;
        let mut copy = self.program.functions[function].clone();
        match &key.1 {
            Request::Specialised(patterns) => assume_arguments(&mut copy, patterns),
            Request::Applied(count) => apply_results(&mut copy, *count),
        }
        let variant = self.knowledge.add(self.program, copy);
        chain.push(original);
        lineages.chains[variant] = chain;
        self.variants.made.insert(key, variant);
        Some(variant)
    }
}

fn assume_arguments(function: &mut Function, patterns: &[Pattern]) {
    let mut substitution = Substitution::new();
    function.rewrite_blocks(|builder, block| {
        if builder.block == Function::ENTRY {
            builder.function.blocks[Function::ENTRY].parameters.clear();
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
        Pattern::Unknown => Atom::Var(builder.parameter(Function::ENTRY, variable)),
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
