//! Keeping the types that inference invents inside the fragment that is known to be decidable.

use rustc_hash::FxHashMap;

use crate::stack::deep;
use crate::types::{Decoration, Node, Quantified, Type, Types, Variance};

/// Turns each `All^K` in a covariant position into `All^T`. Subtyping is decidable as long as the
/// `All^K` of minimal types stays in such positions, and an invented type may be used in any.
pub fn widen(types: &mut Types, ty: Type) -> Type {
    widen_memoised(types, ty, &mut FxHashMap::default())
}

fn widen_memoised(types: &mut Types, ty: Type, done: &mut FxHashMap<Type, Type>) -> Type {
    if !types.summary(ty).has_kernel {
        return ty;
    } else if let Some(&known) = done.get(&ty) {
        return known;
    }
    let mut widened = types.map_parts(ty, |types, part| {
        let is_covariant = part.variance == Variance::Covariant;
        if is_covariant { deep(|| widen_memoised(types, part.ty, done)) } else { part.ty }
    });
    if let Some(all) = types.node(widened).as_universal() {
        widened = types.intern(Node::Quantified(Quantified { decoration: Decoration::Top, ..all }));
    }
    done.insert(ty, widened);
    widened
}
