//! Subtypes, supertypes and near misses of a type.
//!
//! A type is moved up or down by steps that are usually right, and would be right in full F<:.
//! The model then says what the result really is.

use std::rc::Rc;

use super::Generator;
use super::declarations::Alias;
use super::types::{LABELS, LARGE, provides_samples};
use crate::model::{
    Base, Cell, Decoration, Fields, Quantifier, Type, Var, Variance, bound_variance,
};

pub const UP: Variance = Variance::COVARIANT;
pub const DOWN: Variance = Variance::CONTRAVARIANT;

impl Generator<'_> {
    pub(super) fn subtype(&mut self, ty: &Type) -> Type {
        let moved = self.moved(ty, DOWN);
        if moved.is_below(ty) && self.is_usable(&moved) { moved } else { ty.clone() }
    }

    pub(super) fn supertype(&mut self, ty: &Type) -> Type {
        let moved = self.moved(ty, UP);
        if ty.is_below(&moved) && self.is_usable(&moved) { moved } else { ty.clone() }
    }

    /// A type much like `ty` that is not below it.
    pub(super) fn near_miss(&mut self, ty: &Type) -> Option<Type> {
        [DOWN, DOWN, DOWN, UP, UP]
            .into_iter()
            .map(|way| self.moved(ty, way))
            .find(|moved| !moved.is_below(ty))
    }

    fn is_usable(&self, ty: &Type) -> bool {
        ty.size() < 2 * LARGE && (self.allows_empty_types || provides_samples(ty))
    }

    /// `ty` moved in the direction `way`, which is invariant where it ought to stay.
    pub(super) fn moved(&mut self, ty: &Type, way: Variance) -> Type {
        self.part(1, |this| {
            let is_slip = this.choices.percent(if way.is_invariant() { 20 } else { 3 });
            let way = if is_slip { this.choices.pick(&[UP, DOWN]) } else { way };
            if let Some(equivalent) = this.equivalent(ty) {
                return equivalent;
            } else if this.choices.are_simplest() || way.is_invariant() {
                return ty.clone();
            }
            let replaced =
                if way == UP { this.replaced_upwards(ty) } else { this.replaced_downwards(ty) };
            replaced.unwrap_or_else(|| this.moved_inside(ty, way))
        })
    }

    /// Sometimes `ty` with `Bot` for a variable below that. The two types are each below the other
    /// but not equal, which tells the rules that ask for the one from those that ask for the other.
    fn equivalent(&mut self, ty: &Type) -> Option<Type> {
        let is_empty = |var: &&Var| var.bound.is_below(&Type::Bot) && ty.mentions(var);
        let var = self.type_vars.iter().find(is_empty)?;
        self.choices.percent(25).then(|| ty.with(var, &Type::Bot))
    }

    fn replaced_upwards(&mut self, ty: &Type) -> Option<Type> {
        match ty.unfolded() {
            Type::Var(Var { bound, .. }) | Type::Applied(_, _, bound)
                if self.choices.percent(45) =>
            {
                Some(self.moved(bound, UP))
            }
            Type::Bot if self.choices.percent(50) => Some(self.ty(1)),
            // A near miss for a judgment. In a program, inference would mend it with a `fold`.
            Type::Rec(var, body) if self.allows_empty_types && self.choices.percent(3) => {
                Some(body.with(var, ty))
            }
            Type::Base(Base::Nat) if self.choices.percent(50) => Some(Type::Base(Base::Int)),
            Type::Cell(Cell::Ref, contents) if self.choices.percent(50) => {
                let cell = self.choices.pick(&[Cell::Source, Cell::Sink]);
                Some(self.moved_inside(&Type::Cell(cell, contents.clone()), UP))
            }
            _ => self.choices.percent(5).then(|| ty.kind().top()),
        }
    }

    fn replaced_downwards(&mut self, ty: &Type) -> Option<Type> {
        let is_lower = |var: &&Var| !ty.is_var(var) && var.bound.is_below(ty);
        let lower = self.type_vars.iter().rfind(is_lower).map(Var::ty);
        match (lower.or_else(|| self.lower_application(ty)), ty.unfolded()) {
            (Some(lower), _) if self.choices.percent(45) => Some(lower),
            (_, Type::Lambda(..)) if ty.equals(&ty.kind().top()) && self.choices.percent(85) => {
                Some(self.type_of_kind(&ty.kind(), 2))
            }
            _ if self.allows_empty_types && !ty.is_operator() && self.uses_family(6) => {
                Some(Type::Bot)
            }
            (_, Type::Top) if self.choices.percent(70) => Some(self.ty(1)),
            (_, Type::Base(Base::Int)) if self.choices.percent(50) => Some(Type::NAT),
            (_, Type::Cell(Cell::Source | Cell::Sink, contents)) if self.choices.percent(50) => {
                Some(Type::Cell(Cell::Ref, contents.clone()))
            }
            _ => None,
        }
    }

    /// An operator variable at a part of `ty`, if its bound puts that below `ty`.
    fn lower_application(&self, ty: &Type) -> Option<Type> {
        let part = match ty.unfolded() {
            // Their parts may mention the variable that they bind.
            Type::Quantified(..) | Type::Rec(..) | Type::Lambda(..) => return None,
            other => other.parts().pop()?,
        };
        let takes_it =
            |var: &&Var| var.bound.parameter().is_some_and(|it| it.kind() == part.kind());
        let mut all = self.type_vars.iter().filter(takes_it).map(|var| var.ty().applied_to(part));
        all.rfind(|lower| lower.is_below(ty) && !lower.equals(ty))
    }

    fn moved_inside(&mut self, ty: &Type, way: Variance) -> Type {
        match ty {
            Type::Top | Type::Bot | Type::Base(_) | Type::Var(_) | Type::Labelled(..) => ty.clone(),
            Type::Rec(var, body) if self.allows_empty_types => {
                Type::Rec(var.clone(), self.with_variable(var, |this| this.moved(body, way)).into())
            }
            // A new occurrence of the variable could leave the type without values.
            Type::Rec(var, body) => Type::Rec(var.clone(), self.moved(body, way).into()),
            Type::Lambda(var, body) => Type::Lambda(
                var.clone(),
                self.with_variable(var, |this| this.moved(body, way)).into(),
            ),
            Type::Applied(var, arguments, _) => {
                let moved = |argument| self.moved(argument, Variance::INVARIANT);
                var.ty().applied_to_all(arguments.iter().map(moved))
            }
            Type::Arrow(domain, result) => {
                Type::arrow(self.moved(domain, way.then(DOWN)), self.moved(result, way))
            }
            Type::Quantified(quantifier, decoration, var, body) => {
                self.moved_quantifier((*quantifier, *decoration), var, body, way)
            }
            Type::Record(fields) => Type::Record(self.moved_fields(fields, way, way == DOWN)),
            Type::Variant(cases) => Type::Variant(self.moved_fields(cases, way, way == UP)),
            Type::Cell(cell, contents) => {
                Type::Cell(*cell, Rc::new(self.moved(contents, way.then(cell.variance()))))
            }
            Type::Data(name, arguments) => {
                let moved = |(own, ty): &(Variance, Type)| (*own, self.moved(ty, way.then(*own)));
                Type::Data(*name, arguments.iter().map(moved).collect())
            }
            Type::Alias(_, _, meaning) if self.choices.percent(50) => self.moved(meaning, way),
            Type::Alias(name, arguments, meaning) => {
                let is_whole =
                    |it: &&Alias| it.name == *name && it.parameters.len() == arguments.len();
                match self.aliases.iter().find(is_whole).cloned() {
                    Some(alias) => {
                        alias.applied(arguments.iter().map(|ty| self.moved(ty, way)).collect())
                    }
                    None => self.moved(meaning, way),
                }
            }
        }
    }

    /// The body moves under the old bound or the new, and the rule decides which of them was right.
    fn moved_quantifier(
        &mut self,
        (quantifier, old): (Quantifier, Decoration),
        var: &Var,
        body: &Type,
        way: Variance,
    ) -> Type {
        let decoration = if self.choices.percent(50) { self.decoration() } else { old };
        let loosest = if old == Decoration::Top { old } else { decoration };
        let new = Var::fresh(self.moved(&var.bound, way.then(bound_variance(quantifier, loosest))));
        let assumed = match self.choices.below(3) {
            0 => var.unbounded(),
            1 => Var::fresh((*var.bound).clone()),
            _ => new.clone(),
        };
        let body = self.with_variable(&assumed, |this| {
            this.moved(&body.with(var, &assumed.ty()), way).with(&assumed, &new.ty())
        });
        self.well_formed(quantifier, decoration, new, body)
    }

    fn moved_fields(&mut self, fields: &Fields, way: Variance, grows: bool) -> Fields {
        let mut moved: Fields =
            fields.iter().map(|(label, ty)| (*label, self.moved(ty, way))).collect();
        if grows {
            self.add_field(&mut moved);
        } else if moved.len() > 1 && self.choices.percent(50) {
            moved.remove(self.choices.below(moved.len()));
        }
        if self.choices.percent(25) {
            moved.reverse();
        }
        moved
    }

    /// Usually adds a field with a new label.
    pub(super) fn add_field(&mut self, fields: &mut Fields) {
        let label = self.choices.pick(&LABELS);
        if fields.iter().all(|field| field.0 != label) && self.choices.percent(70) {
            fields.insert(self.choices.below(fields.len() + 1), (label, self.ty(0)));
        }
    }
}
