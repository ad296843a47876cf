//! Random types.

use std::rc::Rc;

use super::Generator;
use crate::Quantifiers;
use crate::model::{Base, Cell, Decoration, Fields, Kind, Quantifier, Type, Var, Variance};

pub const LABELS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
/// The field of a package that has a value of its hidden type.
pub const SAMPLE: &str = "sample";
/// Instantiation multiplies sizes, so larger types are not built upon.
pub const LARGE: usize = 24;

type Former<'a> = fn(&mut Generator<'a>) -> Option<Type>;

impl<'a> Generator<'a> {
    /// A type of the size that suits a variable.
    pub(super) fn some_type(&mut self) -> Type {
        let fuel = self.choices.pick(&[0, 1, 1, 2, 3, 5]);
        self.ty(fuel)
    }

    pub(super) fn ty(&mut self, fuel: u32) -> Type {
        self.part(fuel, |this| {
            let grows = usize::from(this.choices.fuel() > 0);
            let extended = usize::from(!this.settings.core_only);
            let family = usize::from(this.settings.family);
            let formers: [(usize, Former<'a>); 13] = [
                (3, |this| Some(this.base_type())),
                (5 - 2 * extended, Self::variable_type),
                (1, Self::known_type),
                (6 * grows, Self::function_type),
                (5 * grows, |this| Some(this.quantified_type(Quantifier::All))),
                (2 * grows * extended, |this| Some(this.quantified_type(Quantifier::Some))),
                (4 * grows * extended, Self::record_type),
                (2 * grows * extended, |this| Some(Type::Variant(this.labelled(&LABELS, 1)))),
                (2 * grows * extended, Self::cell_type),
                (7 * grows * extended, Self::declared_type),
                (7 * grows * family, |this| Some(this.recursive_type())),
                (grows * family, |this| Some(this.type_with_bot())),
                (family * usize::from(this.allows_empty_types), |_| Some(Type::Bot)),
            ];
            this.choices.weighted(&formers)(this).unwrap_or_else(|| this.base_type())
        })
    }

    pub(super) fn inner_type(&mut self) -> Type {
        self.ty(self.choices.fuel() / 2)
    }

    fn base_type(&mut self) -> Type {
        use Base::{Bool, Float, Int, Nat, String, Unit};
        if self.settings.core_only || self.choices.percent(6) {
            return Type::Top;
        }
        Type::Base(self.choices.weighted(&[
            (6, Nat),
            (5, Int),
            (2, Bool),
            (1, Unit),
            (3, Float),
            (2, String),
        ]))
    }

    fn variable_type(&mut self) -> Option<Type> {
        let age = self.choices.weighted(&[(5, 0), (2, 1), (1, 2), (1, 3)]);
        let var = self.type_vars.iter().rev().cycle().nth(age)?;
        Some(self.applied_until(var.ty(), &Kind::Proper))
    }

    /// The type of a value in scope, which makes it likely that the value is passed around.
    fn known_type(&mut self) -> Option<Type> {
        let ty = self.choices.pick_stably(self.values.iter(), |each| each.0)?.1.ty.clone();
        (self.may_write(&ty) && ty.size() < LARGE / 2).then_some(ty)
    }

    /// The type of an abstraction has `All^K` even in a program that may not write it.
    pub(super) fn may_write(&self, ty: &Type) -> bool {
        self.settings.quantifiers != Quantifiers::Top || !ty.has_kernel_quantifier()
    }

    fn function_type(&mut self) -> Option<Type> {
        let result = self.inner_type();
        if self.settings.core_only || !self.choices.percent(20) {
            return Some(Type::arrow(self.inner_type(), result));
        }
        let count = 2 + self.choices.below(8);
        Some((0..count).fold(result, |result, _| Type::arrow(self.ty(0), result)))
    }

    pub(super) fn decoration(&mut self) -> Decoration {
        match self.settings.quantifiers {
            Quantifiers::Kernel => Decoration::Kernel,
            Quantifiers::Top => Decoration::Top,
            Quantifiers::Mixed => self.choices.pick(&[Decoration::Top, Decoration::Kernel]),
        }
    }

    pub(super) fn type_variable(&mut self) -> Var {
        if self.uses_family(35) {
            return self.operator_variable();
        } else if self.allows_empty_types && self.uses_family(20) {
            return Var::fresh(Type::Bot);
        }
        let fuel = self.choices.below(2) as u32;
        Var::fresh(if self.choices.percent(70) { self.ty(fuel) } else { Type::Top })
    }

    /// Unless empty types are allowed, whoever must make an `X` is given one to start from.
    pub(super) fn quantified_type(&mut self, quantifier: Quantifier) -> Type {
        let (decoration, var) = (self.decoration(), self.type_variable());
        let is_unused = self.choices.percent(12);
        let rest = self.scoped(|this| {
            this.type_vars.extend((!is_unused).then(|| var.clone()));
            this.ty(this.choices.fuel() * 2 / 3)
        });
        let body = match quantifier {
            _ if is_unused || (self.allows_empty_types && self.choices.percent(60)) => rest,
            Quantifier::All => Type::arrow(self.sample_type(&var), rest),
            Quantifier::Some => {
                let method = Type::arrow(self.applied_until(var.ty(), &Kind::Proper), self.ty(0));
                Type::Record(vec![(SAMPLE, self.sample_type(&var)), ("a", rest), ("b", method)])
            }
        };
        self.well_formed(quantifier, decoration, var, body)
    }

    /// A quantified type. If the rule of polarity forbids it, it loses its decoration or its bound.
    pub(super) fn well_formed(
        &self,
        quantifier: Quantifier,
        decoration: Decoration,
        var: Var,
        body: Type,
    ) -> Type {
        let body = Rc::new(body);
        let wanted = Type::Quantified(quantifier, decoration, var.clone(), body.clone());
        if !wanted.is_ill_formed() {
            return wanted;
        } else if self.settings.quantifiers != Quantifiers::Top {
            return Type::Quantified(quantifier, Decoration::Kernel, var, body);
        }
        let unbounded = var.unbounded();
        let body = body.with(&var, &unbounded.ty());
        Type::Quantified(quantifier, decoration, unbounded, Rc::new(body))
    }

    pub(super) fn record_type(&mut self) -> Option<Type> {
        if !self.choices.percent(30) {
            return Some(Type::Record(self.labelled(&LABELS, 0)));
        }
        let count = 2 + self.choices.below(3);
        Some(Type::tuple((0..count).map(|_| self.inner_type()).collect()))
    }

    pub(super) fn labelled(&mut self, labels: &[&'static str], fewest: usize) -> Fields {
        let count = self.choices.pick(&[fewest, 1, 2, 2, 2, 3, 3, 4]);
        let (first, stride) = (self.choices.below(labels.len()), self.choices.pick(&[1, 5]));
        let label = |index| labels[(first + index * stride) % labels.len()];
        (0..count).map(|index| (label(index), self.inner_type())).collect()
    }

    fn cell_type(&mut self) -> Option<Type> {
        let cells = [(4, Cell::Ref), (3, Cell::Array), (1, Cell::Source), (1, Cell::Sink)];
        Some(Type::Cell(self.choices.weighted(&cells), Rc::new(self.inner_type())))
    }

    fn declared_type(&mut self) -> Option<Type> {
        let ty = if self.choices.percent(30) { self.abbreviated_type() } else { self.data_type() };
        ty.filter(|ty| ty.size() < LARGE)
    }

    fn abbreviated_type(&mut self) -> Option<Type> {
        let alias = self.choices.pick_stably(self.aliases.iter(), |alias| alias.key)?.clone();
        let arguments = alias.parameters.iter().map(|it| self.argument_for(it)).collect();
        Some(alias.applied(arguments))
    }

    pub(super) fn data_type(&mut self) -> Option<Type> {
        let data = self.choices.pick_stably(self.data.iter(), |data| data.key)?.clone();
        let argument = |(variance, var): &(Variance, Var)| (*variance, self.argument_for(var));
        Some(Type::Data(data.name, data.parameters.iter().map(argument).collect()))
    }
}

/// The variable of which `ty` is the type of a sample: `X` itself, or `All A. A -> X A`.
pub fn sampled(ty: &Type) -> Option<&Var> {
    match ty.unfolded() {
        Type::Var(var) => Some(var),
        Type::Quantified(Quantifier::All, _, element, body) if !element.is_bounded() => {
            let Type::Arrow(domain, result) = body.unfolded() else { return None };
            let Type::Applied(var, arguments, _) = result.unfolded() else { return None };
            let wraps = matches!(&arguments[..], [only] if only.is_var(element));
            (wraps && domain.is_var(element)).then_some(var)
        }
        _ => None,
    }
}

/// Whether each quantifier in `ty` either ignores its variable or provides a sample of it.
pub fn provides_samples(ty: &Type) -> bool {
    !ty.any(&|part| {
        let Type::Quantified(quantifier, _, var, body) = part else { return false };
        let is_sample = |ty| sampled(ty).is_some_and(|own| own.name == var.name);
        let provides = match (quantifier, body.unfolded()) {
            (Quantifier::All, Type::Arrow(domain, _)) => is_sample(domain),
            (Quantifier::Some, Type::Record(fields)) => {
                fields.iter().any(|field| field.0 == SAMPLE && is_sample(&field.1))
            }
            _ => false,
        };
        !provides && body.mentions(var)
    })
}
