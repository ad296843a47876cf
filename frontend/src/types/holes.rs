//! Types that inference has determined only in part: making holes, and filling them.

use super::{Part, Type, Types};
use crate::stack::deep;

impl Types {
    /// `ty` with a hole for each part that an error has left unknown.
    pub(crate) fn without_errors(&mut self, ty: Type) -> Type {
        if !self.summary(ty).has_error {
            return ty;
        }
        self.rewrite(ty, |types, part, _| match part {
            Type::ERROR => Some(Type::HOLE),
            _ => (!types.summary(part).has_error).then_some(part),
        })
    }

    pub(crate) fn with_holes_as(&mut self, ty: Type, filler: Type) -> Type {
        self.rewrite(ty, |types, part, _| match part {
            Type::HOLE => Some(filler),
            _ => (!types.summary(part).has_hole).then_some(part),
        })
    }

    /// `ty` with a hole for each polymorphic part.
    pub(crate) fn without_universals(&mut self, ty: Type) -> Type {
        self.rewrite(ty, |types, part, _| match types.summary(part).has_universal {
            true => types.view(part).as_universal().map(|_| Type::HOLE),
            false => Some(part),
        })
    }

    /// `ty` with each hole replaced by what `model` has in the same place.
    pub(crate) fn fill_holes(&mut self, ty: Type, model: Type) -> Type {
        let key = (ty, model);
        if ty == Type::HOLE {
            return model;
        } else if !self.summary(ty).has_hole || ty == model {
            return ty;
        } else if let Some(&known) = self.filled.get(&key) {
            return known;
        }
        // Two uses of one abbreviation align as they are, and so stay folded.
        let is_aligned = self.align(ty, model).is_some();
        let (open, model) =
            if is_aligned { (ty, model) } else { (self.unfold(ty), self.unfold(model)) };
        let Some(pairs) = self.align(open, model) else { return ty };
        let fill = |(part, model): (Part, Option<Type>)| {
            model.map_or(part.ty, |model| deep(|| self.fill_holes(part.ty, model)))
        };
        let parts: Vec<Type> = pairs.into_iter().map(fill).collect();
        let filled = Some(self.with_parts(open, &parts)).filter(|&filled| filled != open);
        *self.filled.entry(key).or_insert(filled.unwrap_or(ty))
    }
}
