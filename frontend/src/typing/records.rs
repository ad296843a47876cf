//! The rules for records and variants.

use super::Typing;
use super::derivation::{Judged, Obstacle};
use crate::names::Symbol;
use crate::typed::Term;
use crate::types::{Shape, Type};

impl<'a> Typing<'_, 'a> {
    //       Θ ⊢ ti : Ti  for each i
    //  ───────────────────────────────
    //  Θ ⊢ {li = ti, …} : {li : Ti, …}
    pub(super) fn record(&mut self, fields: &'a [(Symbol, Term)], wanted: Option<Type>) -> Judged {
        let wanted = wanted.map(|ty| self.tables.types.view(ty));
        let field = |(label, value): &'a (Symbol, Term)| {
            let wanted = wanted.as_ref().and_then(|shape| shape.field(*label));
            Ok((*label, self.type_or_check(value, wanted)?))
        };
        let fields = fields.iter().map(field).collect::<Judged<Vec<_>>>()?;
        Ok(self.tables.types.record(fields))
    }

    //  Θ ⊢ r : R    Θ*(R) = {l : T, …}
    //  ───────────────────────────────
    //            Θ ⊢ r.l : T
    pub(super) fn projection(&mut self, r: &'a Term, label: Symbol) -> Judged {
        let fields = self.eliminate(r, Shape::Field(label), |shape| shape.field(label))?;
        self.tables.types.meet_all(fields).ok_or(Obstacle::Shape(Shape::Field(label)).into())
    }

    //         Θ ⊢ t : T
    //  ─────────────────────
    //  Θ ⊢ <l = t> : <l : T>
    pub(super) fn injection(&mut self, label: Symbol, t: &'a Term, wanted: Option<Type>) -> Judged {
        let wanted = wanted.and_then(|ty| self.tables.types.view(ty).case(label));
        let payload = self.type_or_check(t, wanted)?;
        Ok(self.tables.types.variant([(label, payload)]))
    }
}
