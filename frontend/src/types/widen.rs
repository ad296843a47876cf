//! Keeping invented types inside the decidable fragment.

use rustc_hash::FxHashMap;

use super::{Decoration, Node, Quantified, Quantifier, Type, Types, Variance};
use crate::stack::deep;

impl Types {
    /// Turns each positive `All^K` into `All^T`. Subtyping is decidable as long as the `All^K` of
    /// minimal types stays positive, and an invented type may be used in any position.
    pub fn widen(&mut self, ty: Type) -> Type {
        widen(self, ty, &mut FxHashMap::default())
    }
}

fn widen(types: &mut Types, ty: Type, done: &mut FxHashMap<Type, Type>) -> Type {
    if !types.summary(ty).has_kernel {
        return ty;
    } else if let Some(&known) = done.get(&ty) {
        return known;
    }
    let mut widened = types.map_parts(ty, |types, part| match part.variance {
        Variance::Covariant => deep(|| widen(types, part.ty, done)),
        _ => part.ty,
    });
    if let Node::Quantified(all @ Quantified { quantifier: Quantifier::All, .. }) =
        *types.node(widened)
    {
        widened = types.intern(Node::Quantified(Quantified { decoration: Decoration::Top, ..all }));
    }
    done.insert(ty, widened);
    widened
}
