//! The rules for `let`, `fix`, `;` and `if`.

use super::Typing;
use super::derivation::Judged;
use crate::typed::{Assumption, Term, TermVar};
use crate::types::Type;

impl<'a> Typing<'_, 'a> {
    //  Θ ⊢ s : S    Θ, x:S ⊢ t : T
    //  ───────────────────────────
    //    Θ ⊢ let x = s in t : T
    pub(super) fn binding(
        &mut self,
        x: TermVar,
        s: &'a Term,
        t: &'a Term,
        wanted: Option<Type>,
    ) -> Judged {
        let value = self.minimal_type(s)?;
        self.assuming(&[Assumption::Term(x, value)], |typing| typing.type_or_check(t, wanted))
    }

    //  Θ, x:S ⊢ t : T    Θ ⊢ T <: S
    //  ────────────────────────────
    //  Θ ⊢ fix (lambda x:S. t) : T
    pub(super) fn fixed_point(&mut self, x: TermVar, declared: Type, t: &'a Term) -> Judged {
        let ty = self.assuming(&[Assumption::Term(x, declared)], |it| it.minimal_type(t))?;
        self.subtype(ty, declared)?;
        self.complete(declared).and(Ok(ty))
    }

    //  s has the type Unit    Θ ⊢ t : T
    //  ────────────────────────────────
    //           Θ ⊢ (s; t) : T
    pub(super) fn sequence(&mut self, s: &'a Term, t: &'a Term) -> Judged {
        self.check(s, Type::UNIT)?;
        self.minimal_type(t)
    }

    //  c has the type Bool    s and t have the type T
    //  ──────────────────────────────────────────────  T is the annotation of the `if`
    //            Θ ⊢ if c then s else t : T
    pub(super) fn conditional(&mut self, c: &'a Term, [s, t]: [&'a Term; 2], ty: Type) -> Judged {
        self.check(c, Type::BOOL)?;
        self.at_annotation(&[], s, ty)?;
        self.at_annotation(&[], t, ty)
    }
}
