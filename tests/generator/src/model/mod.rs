//! The generator's own idea of types: plain trees with named variables.

mod data;
mod display;
mod subtyping;

use std::rc::Rc;

pub use data::{Constructor, Data};
pub use display::{fields, joined};

use crate::names::Name;

#[derive(Clone)]
pub enum Type {
    Top,
    Base(Base),
    Var(Var),
    Arrow(Rc<Type>, Rc<Type>),
    Quantified(Quantifier, Decoration, Var, Rc<Type>),
    Record(Fields),
    Variant(Fields),
    Cell(Cell, Rc<Type>),
    Data(Name, Vec<(Variance, Type)>),
    /// An abbreviation with its arguments, and what that stands for.
    Alias(Name, Vec<Type>, Rc<Type>),
}

pub type Fields = Vec<(&'static str, Type)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Nat,
    Int,
    Bool,
    Unit,
    Float,
    String,
}

impl Base {
    pub const ALL: [Base; 6] =
        [Base::Nat, Base::Int, Base::Bool, Base::Unit, Base::Float, Base::String];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Some,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decoration {
    Kernel,
    Top,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Ref,
    Source,
    Sink,
    Array,
}

#[derive(Clone)]
pub struct Var {
    pub name: Name,
    pub bound: Rc<Type>,
}

impl Var {
    pub fn fresh(bound: Type) -> Var {
        Var { name: Name::fresh('X'), bound: Rc::new(bound) }
    }

    pub fn ty(&self) -> Type {
        Type::Var(self.clone())
    }
}

/// Whether something occurs positively, and whether it occurs negatively.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

impl Variance {
    pub const UNUSED: Variance = Variance { positive: false, negative: false };
    pub const COVARIANT: Variance = Variance { positive: true, negative: false };
    pub const CONTRAVARIANT: Variance = Variance { positive: false, negative: true };
    pub const INVARIANT: Variance = Variance { positive: true, negative: true };

    pub fn and(self, other: Variance) -> Variance {
        Variance {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }

    /// The variance of a position `inner` inside a position `self`.
    pub fn then(self, inner: Variance) -> Variance {
        Variance {
            positive: (self.positive && inner.positive) || (self.negative && inner.negative),
            negative: (self.positive && inner.negative) || (self.negative && inner.positive),
        }
    }
}

impl Cell {
    pub fn variance(self) -> Variance {
        Variance { positive: self != Cell::Sink, negative: self != Cell::Source }
    }
}

/// How a quantified type varies with its bound.
pub fn bound_variance(quantifier: Quantifier, decoration: Decoration) -> Variance {
    match (decoration, quantifier) {
        (Decoration::Kernel, _) => Variance::INVARIANT,
        (Decoration::Top, Quantifier::All) => Variance::CONTRAVARIANT,
        (Decoration::Top, Quantifier::Some) => Variance::COVARIANT,
    }
}

impl Type {
    pub const NAT: Type = Type::Base(Base::Nat);
    pub const BOOL: Type = Type::Base(Base::Bool);
    pub const UNIT: Type = Type::Base(Base::Unit);

    pub fn arrow(domain: Type, result: Type) -> Type {
        Type::Arrow(Rc::new(domain), Rc::new(result))
    }

    /// A tuple of at most four parts.
    pub fn tuple(parts: Vec<Type>) -> Type {
        Type::Record(["1", "2", "3", "4"].into_iter().zip(parts).collect())
    }

    /// The type without abbreviations at its head.
    pub fn unfolded(&self) -> &Type {
        if let Type::Alias(_, _, meaning) = self { meaning.unfolded() } else { self }
    }

    /// The least type above this one that is no variable.
    pub fn exposed(&self) -> &Type {
        match self.unfolded() {
            Type::Var(var) => var.bound.exposed(),
            other => other,
        }
    }

    pub fn is_var(&self, var: &Var) -> bool {
        matches!(self.unfolded(), Type::Var(own) if own.name == var.name)
    }

    /// The immediate parts of what the type stands for.
    pub fn parts(&self) -> Vec<(Variance, &Type)> {
        fn covariant(ty: &Type) -> (Variance, &Type) {
            (Variance::COVARIANT, ty)
        }
        match self {
            Type::Top | Type::Base(_) | Type::Var(_) => Vec::new(),
            Type::Arrow(domain, result) => {
                vec![(Variance::CONTRAVARIANT, domain), covariant(result)]
            }
            Type::Quantified(quantifier, decoration, var, body) => {
                vec![(bound_variance(*quantifier, *decoration), &var.bound), covariant(body)]
            }
            Type::Record(fields) | Type::Variant(fields) => {
                fields.iter().map(|field| covariant(&field.1)).collect()
            }
            Type::Cell(cell, contents) => vec![(cell.variance(), contents)],
            Type::Data(_, arguments) => {
                arguments.iter().map(|(variance, ty)| (*variance, ty)).collect()
            }
            Type::Alias(_, _, meaning) => vec![covariant(meaning)],
        }
    }

    /// Whether `test` holds of the type or of any type inside it.
    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.1.any(test))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(|part| part.1.size()).sum::<usize>()
    }

    pub fn has_kernel_quantifier(&self) -> bool {
        self.any(&|ty| matches!(ty, Type::Quantified(_, Decoration::Kernel, ..)))
    }

    pub fn variance_in(&self, var: &Var) -> Variance {
        let own = if self.is_var(var) { Variance::COVARIANT } else { Variance::UNUSED };
        let inside = self.parts().into_iter().map(|(outer, ty)| outer.then(ty.variance_in(var)));
        inside.fold(own, Variance::and)
    }

    pub fn with(&self, var: &Var, replacement: &Type) -> Type {
        self.substitute(&[(var.name, replacement.clone())])
    }

    /// Replaces variables all at once. Every quantifier gets a new variable, so none captures.
    pub fn substitute(&self, replacements: &[(Name, Type)]) -> Type {
        let inside = |ty: &Type| ty.substitute(replacements);
        let labelled =
            |fields: &Fields| fields.iter().map(|(label, ty)| (*label, inside(ty))).collect();
        match self {
            Type::Top | Type::Base(_) => self.clone(),
            Type::Var(var) => replacements
                .iter()
                .rfind(|each| each.0 == var.name)
                .map_or(self, |each| &each.1)
                .clone(),
            Type::Arrow(domain, result) => Type::arrow(inside(domain), inside(result)),
            Type::Quantified(quantifier, decoration, var, body) => {
                let renamed = Var::fresh(inside(&var.bound));
                let body = body.substitute(&[replacements, &[(var.name, renamed.ty())]].concat());
                Type::Quantified(*quantifier, *decoration, renamed, Rc::new(body))
            }
            Type::Record(fields) => Type::Record(labelled(fields)),
            Type::Variant(cases) => Type::Variant(labelled(cases)),
            Type::Cell(cell, contents) => Type::Cell(*cell, Rc::new(inside(contents))),
            Type::Data(name, arguments) => Type::Data(
                *name,
                arguments.iter().map(|(variance, ty)| (*variance, inside(ty))).collect(),
            ),
            Type::Alias(name, arguments, meaning) => {
                Type::Alias(*name, arguments.iter().map(inside).collect(), Rc::new(inside(meaning)))
            }
        }
    }
}
