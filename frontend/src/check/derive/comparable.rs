//! Which types `==` can compare.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Deriver;
use crate::errors::IncomparablePart;
use crate::names::Symbol;
use crate::types::{DataId, Node, Type, TypeVar, Types};

/// A type, with the data type whose declaration has it.
type Part = (Type, Option<DataId>);

/// A walk over the parts that the values of a type hold.
#[derive(Default)]
struct Walk {
    pending: Vec<Part>,
    seen: FxHashSet<Type>,
    held: FxHashMap<DataId, Vec<bool>>,
    /// The variables that stand for the parameters of those data types.
    parameters: FxHashMap<TypeVar, (DataId, usize)>,
    /// The variables of operators, which stand for arguments that are walked elsewhere.
    passed: FxHashSet<TypeVar>,
    /// The arguments for each parameter that has not been found to be held yet.
    waiting: FxHashMap<(DataId, usize), Vec<Part>>,
}

impl Deriver<'_> {
    /// A part of `ty` that cannot be compared, if it has one.
    pub fn incomparable_part(&mut self, ty: Type) -> Option<IncomparablePart> {
        let mut walk = Walk { pending: vec![(ty, None)], ..Walk::default() };
        while let Some((part, within)) = walk.pending.pop() {
            if walk.seen.insert(part) && !self.walk_into(&mut walk, part, within) {
                return Some(IncomparablePart { part, within });
            }
        }
        self.derived
            .held
            .extend(walk.held.into_iter().map(|(data, held)| ((data, self.viewer), held)));
        None
    }

    /// Says whether the outermost layer of `ty` can be compared.
    fn walk_into(&mut self, walk: &mut Walk, ty: Type, within: Option<DataId>) -> bool {
        let (ty, types) = (self.tables.types.unfold(ty), &mut self.tables.types);
        let mut parts: Vec<Type> = types.parts(ty).iter().map(|part| part.ty).collect();
        match types.node(ty).clone() {
            Node::Base(_) | Node::Bot | Node::Record(_) | Node::Variant(_) => {}
            Node::Meet(..)
                if let Some(fields) = types.all_fields(ty)
                    && types
                        .conjuncts(ty)
                        .iter()
                        .all(|&it| matches!(types.node(it), Node::Record(_))) =>
            {
                parts = fields.iter().map(|field| field.1).collect();
            }
            Node::Recursive(_, body) => parts = vec![types.instantiate(body, &[Type::BOT])],
            Node::Operator(operator) => {
                let own = types.declare_var(operator.name, operator.kind.top(), Default::default());
                walk.passed.insert(own);
                parts = vec![types.open(operator.body, own)];
            }
            Node::Var(_) | Node::Applied(..) => {
                let Some(own) = types.head_var(ty) else { return false };
                if let Some(&(data, position)) = walk.parameters.get(&own) {
                    walk.held.entry(data).or_default()[position] = true;
                    walk.pending.extend(walk.waiting.remove(&(data, position)).unwrap_or_default());
                } else if !walk.passed.contains(&own) {
                    return false;
                }
                parts = parts.into_iter().skip(1).collect();
            }
            Node::Data(data, _) if !self.is_hidden(data) => {
                let held = self.held_so_far(walk, data);
                for (position, argument) in parts.drain(..).enumerate() {
                    let list = if held[position] {
                        &mut walk.pending
                    } else {
                        walk.waiting.entry((data, position)).or_default()
                    };
                    list.push((argument, within));
                }
            }
            Node::Top
            | Node::Arrow(..)
            | Node::Quantified(_)
            | Node::Cell(..)
            | Node::Meet(..)
            | Node::Data(..)
            | Node::Bound(_)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => return false,
        }
        walk.pending.extend(parts.into_iter().rev().map(|part| (part, within)));
        true
    }

    /// The first time, this has the walk go through the fields of `data`.
    fn held_so_far(&mut self, walk: &mut Walk, data: DataId) -> Vec<bool> {
        if let Some(held) = self.derived.held.get(&(data, self.viewer)).or(walk.held.get(&data)) {
            return held.clone();
        }
        let (vars, arguments) = self.tables.types.open_data(data);
        walk.parameters
            .extend(vars.iter().enumerate().map(|(position, &own)| (own, (data, position))));
        for id in self.tables.types.constructors(data) {
            let fields = self.tables.types.field_types(id, &arguments);
            walk.pending.extend(fields.into_iter().map(|field| (field, Some(data))));
        }
        walk.held.entry(data).or_insert(vec![false; vars.len()]).clone()
    }
}

/// A label that some record in `ty` has, and its counterpart in the supertype `joined` lacks.
pub fn dropped_field(types: &mut Types, ty: Type, joined: Type) -> Option<Symbol> {
    let (mut pending, mut seen) = (vec![(ty, joined)], FxHashSet::default());
    while let Some(pair) = pending.pop() {
        let [own, other] = <[Type; 2]>::from(pair).map(|ty| {
            let inside = types.contents(ty);
            types.unfold(inside)
        });
        if own == other || !seen.insert((own, other)) {
            continue;
        }
        if let (Some(own), Some(other)) = (types.all_fields(own), types.all_fields(other)) {
            for &(label, ty) in own.iter() {
                let Some(counterpart) = other.get(label) else { return Some(label) };
                pending.push((ty, counterpart));
            }
            continue;
        }
        let aligned = types.align(own, other).into_iter().flatten();
        pending.extend(aligned.filter_map(|(part, counterpart)| Some((part.ty, counterpart?))));
    }
    None
}
