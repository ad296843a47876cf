//! Type operators, and the values of an operator variable.
//!
//! Whoever must make an `M T` for a variable `M` is given an `All A. A -> M A` to do it with.

use std::rc::Rc;

use super::Generator;
use super::terms::Fit;
use super::types::sampled;
use crate::Feature;
use crate::model::{Cell, Kind, Quantifier, Type, Var};
use crate::names::Name;

impl Generator<'_> {
    /// The kind of a new operator variable. Only one of the kind `* => *` can have a sample.
    pub(super) fn operator_kind(&mut self) -> Kind {
        match self.choices.below(if self.allows_empty_types { 8 } else { 1 }) {
            0..5 => Kind::unary(),
            5 => Kind::operator(Kind::Proper, Kind::unary()),
            6 => Kind::operator(Kind::unary(), Kind::Proper),
            _ => Kind::operator(Kind::unary(), Kind::unary()),
        }
    }

    pub(super) fn operator_variable(&mut self) -> Var {
        let kind = self.operator_kind();
        Var::fresh(if self.choices.percent(55) { self.type_of_kind(&kind, 2) } else { kind.top() })
    }

    pub(super) fn type_of_kind(&mut self, kind: &Kind, fuel: u32) -> Type {
        let Kind::Operator(parameter, result) = kind else { return self.ty(fuel) };
        self.part(fuel, |this| {
            let named = if this.choices.percent(45) { this.named_operator(kind) } else { None };
            named.unwrap_or_else(|| {
                let parameter = Var::fresh(parameter.top());
                let body = this.with_variable(&parameter, |this| this.type_of_kind(result, fuel));
                Type::Lambda(parameter, Rc::new(body))
            })
        })
    }

    /// A type that `parameter` can stand for.
    pub(super) fn argument_for(&mut self, parameter: &Var) -> Type {
        self.type_of_kind(&parameter.kind(), self.choices.fuel() / 2)
    }

    /// `operator` with as many arguments as give it the kind `wanted`.
    pub(super) fn applied_until(&mut self, mut operator: Type, wanted: &Kind) -> Type {
        while let Some(parameter) = operator.parameter().filter(|_| operator.kind() != *wanted) {
            operator = operator.applied_to(&self.argument_for(parameter));
        }
        operator
    }

    /// A variable, an abbreviation, a data type or a cell, without its last arguments.
    fn named_operator(&mut self, kind: &Kind) -> Option<Type> {
        let variables = self.type_vars.iter().map(Var::ty);
        let aliases = self.aliases.iter().map(|it| named(it.name, &it.parameters, &it.body));
        let data = self.data.iter().map(|data| {
            let parameters: Vec<_> = data.parameters.iter().map(|it| it.1.clone()).collect();
            named(data.name, &parameters, &data.own_type())
        });
        let (name, cell) = self.choices.pick(&[("Ref", Cell::Ref), ("Array", Cell::Array)]);
        let contents = [Var::fresh(Type::Top)];
        let cell = named(Name::Fixed(name), &contents, &Type::Cell(cell, contents[0].ty().into()));
        let may_apply = self.choices.fuel() > 0;
        let suits = |it: &Type| it.kind() == *kind || (may_apply && it.kind().leads_to(kind));
        let all: Vec<_> =
            variables.chain(aliases).chain(data).chain([cell]).filter(suits).collect();
        let operator = (!all.is_empty()).then(|| self.choices.pick(&all))?;
        Some(self.applied_until(operator, kind))
    }

    /// The type of a value from which the values of `var` can be made.
    pub(super) fn sample_type(&mut self, var: &Var) -> Type {
        if var.kind() != Kind::unary() {
            return self.applied_until(var.ty(), &Kind::Proper);
        }
        let element = Var::fresh(Type::Top);
        let body = Type::arrow(element.ty(), var.ty().applied_to(&element.ty()));
        Type::Quantified(Quantifier::All, self.decoration(), element, Rc::new(body))
    }

    /// A term of the type `operator argument`, if the operator has a sample in scope.
    pub(super) fn abstract_value(&mut self, operator: &Var, argument: &Type) -> Option<String> {
        let makes = |ty: &Type| sampled(ty).is_some_and(|var| var.name == operator.name);
        let sample = self.values.iter().rfind(|each| makes(&each.1.ty))?.1.text.clone();
        self.note(Feature::AbstractOperator);
        Some(format!("({sample} [{argument}] {})", self.main_term(argument, Fit::Checked)))
    }
}

/// The operator that is written `name`.
fn named(name: Name, parameters: &[Var], body: &Type) -> Type {
    let lambda = |body, parameter: &Var| Type::Lambda(parameter.clone(), Rc::new(body));
    Type::Alias(name, Vec::new(), Rc::new(parameters.iter().rfold(body.clone(), lambda)))
}
