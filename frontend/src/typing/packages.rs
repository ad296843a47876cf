//! The rules for existential packages.

use super::Typing;
use super::derivation::{Judged, Obstacle};
use crate::typed::{Assumption, Opening, Term};
use crate::types::{Quantified, Quantifier, Shape, Type};

impl<'a> Typing<'_, 'a> {
    //  P = {Some X<:S', T}    Θ ⊢ S <: S'    t has the type T[S/X]
    //  ───────────────────────────────────────────────────────────
    //                    Θ ⊢ {*S, t} as P : P
    pub(super) fn pack(&mut self, witness: Type, t: &'a Term, package_type: Type) -> Judged {
        let some = self.existential(package_type)?;
        self.subtype(witness, some.bound)?;
        let inside = self.tables.types.instantiate(some.body, &[witness]);
        self.check(t, inside)?;
        self.complete(witness).and(Ok(package_type))
    }

    //  p has the type {Some X<:S, T}    under X<:S and x:T, t has the type U
    //  ─────────────────────────────────────────────────────────────────────  X is not in U
    //                     Θ ⊢ let {X, x} = p in t : U
    pub(super) fn unpack(&mut self, opening: &'a Opening, t: &'a Term, ty: Type) -> Judged {
        let assumptions = self.open(opening)?;
        self.branch(opening.package_type, &assumptions, t, ty)?;
        // Inference leaves an error as the annotation where the abstract type would escape.
        let types = &self.tables.types;
        let escapes = types.mentions(ty, opening.type_var) || !types.summary(ty).is_complete();
        if escapes { Err(Obstacle::Escape.into()) } else { Ok(ty) }
    }

    /// The first premise of the rule above. Gives `X<:S` and `x:T`.
    pub(super) fn open(&mut self, opening: &'a Opening) -> Judged<[Assumption; 2]> {
        let Opening { type_var, var, contents, ref package, package_type } = *opening;
        self.at_annotation(&[], package, package_type)?;
        let bound = self.tables.types.var_info(type_var).bound;
        if package_type != Type::BOT {
            // The two variables carry their own annotations, which must claim no more than is so.
            let some = self.existential(package_type)?;
            self.unrecorded(|typing| typing.subtype(some.bound, bound))?;
            let body = self.tables.types.open(some.body, type_var);
            self.unrecorded(|typing| typing.subtype(body, contents))?;
        }
        for annotation in [package_type, bound, contents] {
            self.complete(annotation)?;
        }
        Ok([Assumption::Type(type_var), Assumption::Term(var, contents)])
    }

    fn existential(&mut self, ty: Type) -> Judged<Quantified> {
        let some = self.tables.types.view(ty).as_quantified(Quantifier::Some);
        some.ok_or(Obstacle::Shape(Shape::Package).into())
    }
}
