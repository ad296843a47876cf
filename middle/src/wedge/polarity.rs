//! The paper's mixed substitution, which treats positive and negative occurrences apart.

use fsub_frontend::stack::deep;
use fsub_frontend::types::{Node, Type, Types, Variance};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Polarity {
    Positive,
    Negative,
}

impl Polarity {
    fn flipped(self) -> Polarity {
        if self == Polarity::Positive { Polarity::Negative } else { Polarity::Positive }
    }
}

/// Replaces each variable that is bound around `body`, an F∧ type. `replace` gets its index and
/// its polarity, and gives a type as it reads directly under the binders.
pub fn substitute_by_polarity(
    types: &mut Types,
    body: Type,
    replace: impl FnMut(&mut Types, u32, Polarity) -> Type,
) -> Type {
    Substitution { types, replace, done: FxHashMap::default() }.apply(body, 0, Polarity::Positive)
}

struct Substitution<'a, Replace> {
    types: &'a mut Types,
    replace: Replace,
    done: FxHashMap<(Type, u32, Polarity), Type>,
}

impl<Replace: FnMut(&mut Types, u32, Polarity) -> Type> Substitution<'_, Replace> {
    fn apply(&mut self, ty: Type, depth: u32, polarity: Polarity) -> Type {
        if self.types.summary(ty).loose <= depth {
            return ty;
        } else if let Some(&known) = self.done.get(&(ty, depth, polarity)) {
            return known;
        }
        let result = if let Node::Bound(index) = *self.types.node(ty) {
            let replacement = (self.replace)(self.types, index - depth, polarity);
            self.types.shift(replacement, depth)
        } else {
            deep(|| self.apply_to_parts(ty, depth, polarity))
        };
        self.done.insert((ty, depth, polarity), result);
        result
    }

    fn apply_to_parts(&mut self, ty: Type, depth: u32, polarity: Polarity) -> Type {
        let mut parts = Vec::new();
        for part in self.types.parts(ty) {
            let own = if part.variance == Variance::Contravariant {
                polarity.flipped()
            } else {
                polarity
            };
            let replaced = self.apply(part.ty, depth + part.binders, own);
            // In F∧ only an abbreviation can use an argument both ways. It must then be unfolded.
            // Elsewhere a part without a polarity holds only variables that are replaced either way.
            if matches!(part.variance, Variance::Invariant | Variance::Fixed)
                && self.types.node(ty).is_reducible()
                && replaced != self.apply(part.ty, depth, own.flipped())
            {
                let unfolded = self.types.reduce_head(ty);
                return self.apply(unfolded, depth, polarity);
            }
            parts.push(replaced);
        }
        self.types.with_parts(ty, &parts)
    }
}
