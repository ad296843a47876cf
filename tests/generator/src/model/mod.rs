//! The generator's own idea of types: plain trees with named variables.

mod constant;
mod data;
mod display;
mod operators;
mod subtyping;
mod variance;

use std::rc::Rc;

pub use constant::Constant;
pub use data::{Constructor, Data};
pub use display::{fields, joined, parameters};
pub use operators::Kind;
pub use variance::{Variance, bound_variance};

use crate::names::Name;

#[derive(Clone)]
pub enum Type {
    Top,
    Bot,
    Base(Base),
    Var(Var),
    Arrow(Rc<Type>, Rc<Type>),
    Quantified(Quantifier, Decoration, Var, Rc<Type>),
    Record(Fields),
    Variant(Fields),
    Cell(Cell, Rc<Type>),
    Data(Name, Vec<(Variance, Type)>),
    /// A name with some or all of its arguments, and what that stands for.
    Alias(Name, Vec<Type>, Rc<Type>),
    Rec(Var, Rc<Type>),
    /// Arises only while two recursive types are compared.
    Labelled(Name, Rc<Type>),
    Lambda(Var, Rc<Type>),
    /// An operator variable with its arguments, and its bound at those.
    Applied(Var, Vec<Type>, Rc<Type>),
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

    /// The least type above this one that has no variable at its head.
    pub fn exposed(&self) -> &Type {
        match self.unfolded() {
            Type::Var(Var { bound, .. }) | Type::Applied(_, _, bound) => bound.exposed(),
            other => other,
        }
    }

    pub fn is_var(&self, var: &Var) -> bool {
        matches!(self.unfolded(), Type::Var(own) if own.name == var.name)
    }

    /// The variable that the type is, or applies.
    fn head(&self) -> Option<&Var> {
        if let Type::Var(var) | Type::Applied(var, ..) = self { Some(var) } else { None }
    }

    /// The immediate parts of what the type stands for.
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Top | Type::Bot | Type::Base(_) | Type::Var(_) => Vec::new(),
            Type::Arrow(domain, result) => vec![domain, result],
            Type::Quantified(_, _, var, body) => vec![&var.bound, body],
            Type::Record(fields) | Type::Variant(fields) => {
                fields.iter().map(|field| &field.1).collect()
            }
            Type::Data(_, arguments) => arguments.iter().map(|argument| &argument.1).collect(),
            Type::Applied(_, arguments, _) => arguments.iter().collect(),
            Type::Cell(_, part)
            | Type::Alias(_, _, part)
            | Type::Rec(_, part)
            | Type::Labelled(_, part)
            | Type::Lambda(_, part) => vec![part],
        }
    }

    /// Whether `test` holds of the type or of any type inside it.
    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(|part| part.size()).sum::<usize>()
    }

    pub fn has_kernel_quantifier(&self) -> bool {
        self.any(&|ty| matches!(ty, Type::Quantified(_, Decoration::Kernel, ..)))
    }

    pub fn mentions(&self, var: &Var) -> bool {
        self.any(&|part| part.head().is_some_and(|head| head.name == var.name))
    }

    pub fn with(&self, var: &Var, replacement: &Type) -> Type {
        self.substitute(&[(var.name, replacement.clone())])
    }

    /// Replaces variables all at once. Every binder gets a new variable, so none captures.
    pub fn substitute(&self, replacements: &[(Name, Type)]) -> Type {
        let inside = |ty: &Type| ty.substitute(replacements);
        let labelled =
            |fields: &Fields| fields.iter().map(|(label, ty)| (*label, inside(ty))).collect();
        let binding = |var: &Var, body: &Type| {
            let renamed = Var::fresh(inside(&var.bound));
            let body = body.substitute(&[replacements, &[(var.name, renamed.ty())]].concat());
            (renamed, Rc::new(body))
        };
        match self {
            Type::Top | Type::Bot | Type::Base(_) => self.clone(),
            Type::Var(var) => replacements
                .iter()
                .rfind(|each| each.0 == var.name)
                .map_or(self, |each| &each.1)
                .clone(),
            Type::Arrow(domain, result) => Type::arrow(inside(domain), inside(result)),
            Type::Quantified(quantifier, decoration, var, body) => {
                let (var, body) = binding(var, body);
                Type::Quantified(*quantifier, *decoration, var, body)
            }
            Type::Rec(var, body) => {
                let (var, body) = binding(var, body);
                Type::Rec(var, body)
            }
            Type::Lambda(var, body) => {
                let (var, body) = binding(var, body);
                Type::Lambda(var, body)
            }
            Type::Labelled(label, ty) => Type::Labelled(*label, Rc::new(inside(ty))),
            Type::Applied(var, arguments, _) => {
                inside(&var.ty()).applied_to_all(arguments.iter().map(inside))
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
