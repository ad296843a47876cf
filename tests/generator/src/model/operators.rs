//! Kinds, and the application of operators.
//!
//! Applying reduces at once, so every type is β-normal. No kind is stored: a variable has that of
//! its bound, which is at most the greatest type of some kind.

use std::rc::Rc;

use super::{Type, Var};

#[derive(Clone, PartialEq, Eq)]
pub enum Kind {
    /// `*`
    Proper,
    Operator(Rc<Kind>, Rc<Kind>),
}

impl Kind {
    pub fn operator(parameter: Kind, result: Kind) -> Kind {
        Kind::Operator(Rc::new(parameter), Rc::new(result))
    }

    /// `* => *`
    pub fn unary() -> Kind {
        Kind::operator(Kind::Proper, Kind::Proper)
    }

    /// The greatest type of the kind.
    pub fn top(&self) -> Type {
        match self {
            Kind::Proper => Type::Top,
            Kind::Operator(parameter, result) => {
                Type::Lambda(Var::fresh(parameter.top()), Rc::new(result.top()))
            }
        }
    }

    /// Whether some arguments, or none, take an operator of this kind to the kind `wanted`.
    pub fn leads_to(&self, wanted: &Kind) -> bool {
        self == wanted || matches!(self, Kind::Operator(_, result) if result.leads_to(wanted))
    }
}

impl Var {
    pub fn kind(&self) -> Kind {
        self.bound.kind()
    }

    pub fn is_bounded(&self) -> bool {
        !self.bound.equals(&self.kind().top())
    }

    /// A new variable of the same kind, without a bound.
    pub fn unbounded(&self) -> Var {
        Var::fresh(self.kind().top())
    }
}

impl Type {
    pub fn kind(&self) -> Kind {
        match self.exposed() {
            Type::Lambda(parameter, body) => Kind::operator(parameter.kind(), body.kind()),
            _ => Kind::Proper,
        }
    }

    /// The parameter of an operator.
    pub fn parameter(&self) -> Option<&Var> {
        if let Type::Lambda(parameter, _) = self.exposed() { Some(parameter) } else { None }
    }

    pub fn is_operator(&self) -> bool {
        self.parameter().is_some()
    }

    pub fn applied_to(&self, argument: &Type) -> Type {
        let extended = |earlier: &[Type]| earlier.iter().chain([argument]).cloned().collect();
        let applied = |operator: &Type| Rc::new(operator.applied_to(argument));
        match self {
            Type::Lambda(parameter, body) => body.with(parameter, argument),
            Type::Var(var) => Type::Applied(var.clone(), extended(&[]), applied(&var.bound)),
            Type::Applied(var, earlier, bound) => {
                Type::Applied(var.clone(), extended(earlier), applied(bound))
            }
            Type::Alias(name, earlier, meaning) => {
                Type::Alias(*name, extended(earlier), applied(meaning))
            }
            _ => unreachable!("{self} is no operator"),
        }
    }

    pub fn applied_to_all(&self, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(self.clone(), |operator, each| operator.applied_to(&each))
    }
}
