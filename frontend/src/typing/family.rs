//! The rules for recursive types and exceptions.

use super::Typing;
use super::derivation::{Judged, Obstacle};
use crate::typed::{Assumption, Term, TermVar};
use crate::types::{Shape, Type};

impl<'a> Typing<'_, 'a> {
    //  R = Rec X. T    t has the type T[R/X]
    //  ─────────────────────────────────────
    //          Θ ⊢ fold [R] t : R
    pub(super) fn fold(&mut self, recursive: Type, t: &'a Term) -> Judged {
        let inside = self.unrolled(recursive)?;
        self.check(t, inside).and(Ok(recursive))
    }

    //  R = Rec X. T    t has the type R
    //  ────────────────────────────────
    //     Θ ⊢ unfold [R] t : T[R/X]
    pub(super) fn unfold(&mut self, recursive: Type, t: &'a Term) -> Judged {
        let inside = self.unrolled(recursive)?;
        self.check(t, recursive).and(Ok(inside))
    }

    fn unrolled(&mut self, recursive: Type) -> Judged {
        self.complete(recursive)?;
        self.tables.types.unrolled(recursive).ok_or(Obstacle::Shape(Shape::Recursive).into())
    }

    //  s has the type T    under m:String, t has the type T
    //  ────────────────────────────────────────────────────  T is the annotation of the `try`
    //              Θ ⊢ try s with m => t : T
    pub(super) fn handling(
        &mut self,
        s: &'a Term,
        m: Option<TermVar>,
        t: &'a Term,
        ty: Type,
    ) -> Judged {
        self.at_annotation(&[], s, ty)?;
        self.at_annotation(m.map(|m| Assumption::Term(m, Type::STRING)).as_slice(), t, ty)
    }
}
