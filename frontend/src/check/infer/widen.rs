//! Supertypes that inference prefers to the types that it finds.

use rustc_hash::FxHashMap;

use crate::stack::deep;
use crate::types::{Cell, Decoration, Node, Quantified, Summary, Type, Types, Variance};

/// Turns each `All^K` in a covariant position into `All^T`. Subtyping is decidable as long as the
/// `All^K` of minimal types stays in such positions, and an invented type may be used in any.
pub fn widen(types: &mut Types, ty: Type) -> Type {
    let step = |types: &mut Types, ty| match types.node(ty).as_universal() {
        Some(all) => {
            let wide =
                types.intern(Node::Quantified(Quantified { decoration: Decoration::Top, ..all }));
            if types.lacks_polarity(wide) { ty } else { wide }
        }
        None => ty,
    };
    Widening { concerns: |summary| summary.has_kernel, step, done: FxHashMap::default() }
        .of(types, ty)
}

/// Has each function in a covariant position take an `Array` in place of a view of one.
pub fn with_whole_arrays(types: &mut Types, ty: Type) -> Type {
    let step = |types: &mut Types, ty| {
        if let Some((domain, result)) = types.node(ty).as_arrow()
            && let Node::Cell(cell, element) = *types.node(domain)
            && cell.is_array_view()
        {
            let array = types.intern(Node::Cell(Cell::ARRAY, element));
            return types.arrow(array, result);
        }
        ty
    };
    Widening { concerns: |summary| summary.has_array_view, step, done: FxHashMap::default() }
        .of(types, ty)
}

/// One walk over the covariant positions of a type.
struct Widening {
    /// Whether a type has anything to widen.
    concerns: fn(Summary) -> bool,
    /// Widens the outermost layer of a type.
    step: fn(&mut Types, Type) -> Type,
    done: FxHashMap<Type, Type>,
}

impl Widening {
    fn of(&mut self, types: &mut Types, ty: Type) -> Type {
        if !(self.concerns)(types.summary(ty)) {
            return ty;
        } else if let Some(&known) = self.done.get(&ty) {
            return known;
        }
        let parts = types.polarised_parts(ty).into_iter().map(|part| {
            let is_covariant = part.variance == Variance::Covariant;
            if is_covariant { deep(|| self.of(types, part.ty)) } else { part.ty }
        });
        let parts: Vec<Type> = parts.collect();
        let inside = types.with_parts(ty, &parts);
        let widened = (self.step)(types, inside);
        self.done.insert(ty, widened);
        widened
    }
}
