//! Looking inside recursive types.

use rustc_hash::FxHashSet;

use super::{Node, Type, Types};

impl Types {
    /// Whether the program has any `Rec`.
    pub fn has_recursive(&self) -> bool {
        self.has_recursive
    }

    /// `T[ty/X]`, if `ty` is `Rec X. T`.
    pub fn unrolled(&mut self, ty: Type) -> Option<Type> {
        let Node::Recursive(_, body) = self.view(ty) else { return None };
        Some(self.instantiate(body, &[ty]))
    }

    /// The recursive type that `ty` exposes to, by the name that it was written with if it has one.
    pub(crate) fn recursive_above(&mut self, ty: Type) -> Option<Type> {
        if !self.has_recursive {
            return None;
        }
        let mut shapes = self.expose(ty).into_iter();
        let found = shapes.find(|&it| matches!(self.node(it), Node::Recursive(..)))?;
        let mut written = ty;
        while self.unfold(written) != found {
            let open = self.unfold(written);
            written = self.promote(open).map_or(found, |(_, bound)| bound);
        }
        Some(written)
    }

    /// The type at which a pattern or a printer sees a value of `ty`: with its outermost recursive
    /// types unrolled. That ends in `Top` for one such as `Rec X. X`, which has nothing inside.
    pub fn contents(&mut self, mut ty: Type) -> Type {
        let mut seen = FxHashSet::default();
        while let Some(recursive) = self.recursive_above(ty) {
            let open = self.unfold(recursive);
            let mut conjuncts = self.expose(ty);
            conjuncts.retain(|other| *other != open);
            conjuncts.extend(self.unrolled(recursive).filter(|_| seen.insert(open)));
            ty = self.meet_all(conjuncts).unwrap_or(Type::TOP);
        }
        ty
    }
}
