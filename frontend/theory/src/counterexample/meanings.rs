//! What the type variables of an equation stand for in a counterexample.
//!
//! Each means the most informative type within its bound. One that a made-up term binds stays abstract,
//! so that made-up functions are parametric.

use fsub_frontend::tables::Tables;
use fsub_frontend::types::{Node, Type, TypeVar};
use smallvec::SmallVec;

/// `ty`, or its meaning if it is a variable that is not `abstracted`.
pub fn meaning(tables: &mut Tables, mut ty: Type, abstracted: &[TypeVar]) -> Type {
    let mut was_variable = false;
    while let Node::Var(var) = tables.types.view(ty)
        && !abstracted.contains(&var)
    {
        (ty, was_variable) = (tables.types.var_info(var).bound, true);
    }
    if was_variable { informative(tables, ty) } else { ty }
}

/// A subtype of `bound` whose values can be told apart, where there is an obvious one.
pub fn informative(tables: &mut Tables, bound: Type) -> Type {
    let node = tables.types.view(bound);
    if node == Node::Top {
        Type::NAT
    } else if let Node::Record(fields) = &node {
        let mut label = "own".to_owned();
        while fields.get(tables.names.intern(&label)).is_some() {
            label.push('\'');
        }
        let witness = tables.names.intern(&label);
        tables.types.record(fields.iter().copied().chain([(witness, Type::NAT)]))
    } else if let Node::Arrow(domain, result) = node
        && tables.types.unfold(result) == Type::TOP
    {
        tables.types.arrow(domain, Type::NAT)
    } else {
        bound
    }
}

/// What is known of the values of `ty`, given the meanings of the variables.
pub fn model_shapes(tables: &mut Tables, ty: Type, abstracted: &[TypeVar]) -> SmallVec<[Node; 1]> {
    let mut shapes = SmallVec::new();
    for conjunct in tables.types.conjuncts(ty) {
        let meaning = meaning(tables, conjunct, abstracted);
        shapes.extend(tables.types.shapes(meaning));
    }
    shapes
}
