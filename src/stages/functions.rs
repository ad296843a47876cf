//! Which definition each function of the later stages comes from.
//!
//! The optimiser gives a copy the place of its original, and a local function lies within the text
//! of its definition. So places answer this, and no pass need keep track of it.

use fsub_frontend::names::Names;
use fsub_frontend::source::Span;
use fsub_middle::ssa::{Function, FunctionId, Program};

use super::definitions::Definition;

/// Those of the `functions` that come from the `selection`.
pub fn of<Op>(
    selection: &[Definition],
    program: &Program<Op>,
    functions: &[FunctionId],
) -> Vec<FunctionId> {
    let is_selected = |&id: &FunctionId| {
        selection.iter().any(|definition| comes_from(&program.functions[id], definition))
    };
    functions.iter().copied().filter(is_selected).collect()
}

/// A piece of the top level comes from each definition whose value it computes.
pub fn comes_from<Op>(function: &Function<Op>, definition: &Definition) -> bool {
    if definition.var.is_none() {
        false
    } else if is_top_level(function) {
        !definition.is_function && has_code_of(function, definition)
    } else if definition.is_derived() {
        function.place.span == Span::default() && function.name == definition.symbol
    } else {
        definition.covers(function.place.span)
    }
}

/// Whether any instruction comes from `definition`, as after inlining.
pub fn has_code_of<Op>(function: &Function<Op>, definition: &Definition) -> bool {
    let exits = function.blocks.values().map(|block| block.exit.place);
    let mut places = function.instructions().map(|instruction| instruction.place).chain(exits);
    places.any(|place| definition.covers(place.span))
}

/// Whether it is an entry, or a part of one that was too large to join the rest.
pub fn is_top_level<Op>(function: &Function<Op>) -> bool {
    function.name.is_none() && function.parameters().is_empty() && function.results.is_empty()
}

/// The definitions of terms, in the order of their text.
pub struct Owners(Vec<Definition>);

impl Owners {
    pub fn new(mut definitions: Vec<Definition>) -> Owners {
        definitions.retain(|definition| definition.var.is_some());
        definitions.sort_by_key(|definition| definition.span.start);
        Owners(definitions)
    }

    /// The name of the definition in whose text `function` lies.
    pub fn of<Op>(&self, function: &Function<Op>) -> Option<&str> {
        let span = function.place.span;
        let before = self.0.partition_point(|definition| definition.span.start <= span.start);
        let owner = self.0[..before].last().filter(|definition| definition.covers(span))?;
        Some(&owner.name)
    }

    /// What generated code calls a function: `sum.f1`, `sum.loop.f2`, `sum.lambda.f3` or `entry.f0`.
    pub fn label<Op>(&self, id: FunctionId, function: &Function<Op>, names: &Names) -> String {
        if is_top_level(function) {
            return format!("entry.{id}");
        }
        let own = match function.name {
            Some(name) => &names[name],
            None if function.place.span == Span::default() => "generated",
            None => "lambda",
        };
        match self.of(function).filter(|&owner| owner != own) {
            Some(owner) => format!("{owner}.{own}.{id}"),
            None => format!("{own}.{id}"),
        }
    }
}
