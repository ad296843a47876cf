//! Types built around one occurrence of a variable, in the places that decide its polarity.

use std::rc::Rc;

use super::Generator;
use crate::model::{Cell, Kind, Quantifier, Type, Var};

type Layer<'a> = fn(&mut Generator<'a>, Type) -> Type;

impl<'a> Generator<'a> {
    /// A type that mentions `var`, and may have no values.
    pub(super) fn type_around(&mut self, var: &Var) -> Type {
        self.with_variable(var, |this| {
            let occurrence = this.applied_until(var.ty(), &Kind::Proper);
            this.surrounded(occurrence)
        })
    }

    /// `inner` under a few constructors.
    pub(super) fn surrounded(&mut self, inner: Type) -> Type {
        let fuel = self.choices.fuel() / 2;
        let layers: [(usize, Layer<'a>); 8] = [
            (2, |this, inner| Type::arrow(this.ty(0), inner)),
            (4, |this, inner| Type::arrow(inner, this.ty(0))),
            (2, |this, inner| Type::Record(vec![("a", inner), ("b", this.inner_type())])),
            (2, Self::in_cell),
            (3, Self::in_bound),
            (3, Self::in_argument),
            (2, Self::in_data),
            (5 * usize::from(self.choices.fuel() > 0), Self::in_recursive_type),
        ];
        (0..self.choices.pick(&[0, 1, 1, 1, 2, 2, 3])).fold(inner, |inner, _| {
            let layer = self.choices.weighted(&layers);
            self.part(fuel, |this| layer(this, inner))
        })
    }

    fn in_cell(&mut self, inner: Type) -> Type {
        Type::Cell(
            self.choices.pick(&[Cell::Ref, Cell::Source, Cell::Sink, Cell::Array]),
            inner.into(),
        )
    }

    fn in_bound(&mut self, inner: Type) -> Type {
        let var = Var::fresh(inner);
        let body = if self.choices.percent(60) { self.type_around(&var) } else { self.ty(0) };
        let quantifier = self.choices.pick(&[Quantifier::All, Quantifier::Some]);
        let decoration = self.decoration();
        self.well_formed(quantifier, decoration, var, body)
    }

    fn in_argument(&mut self, inner: Type) -> Type {
        let variable = self.type_vars.iter().rfind(|var| var.kind() == Kind::unary()).map(Var::ty);
        let variable = variable.filter(|_| self.choices.percent(70));
        variable.unwrap_or_else(|| self.type_of_kind(&Kind::unary(), 1)).applied_to(&inner)
    }

    fn in_data(&mut self, inner: Type) -> Type {
        let Some(Type::Data(name, mut arguments)) = self.data_type() else { return inner };
        let Some(argument) = arguments.iter_mut().rfind(|it| !it.1.is_operator()) else {
            return inner;
        };
        argument.1 = inner;
        Type::Data(name, arguments)
    }

    fn in_recursive_type(&mut self, inner: Type) -> Type {
        let var = Var::fresh(Type::Top);
        let body = Type::Record(vec![("a", inner), ("b", self.type_around(&var))]);
        Type::Rec(var, Rc::new(body))
    }
}
