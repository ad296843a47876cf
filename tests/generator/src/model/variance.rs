//! How a type varies with a variable, and where a variable has no polarity.

use super::{Cell, Decoration, Quantifier, Type, Var};

/// Whether something occurs positively, and whether it occurs negatively.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
    /// Whether some occurrence cannot be split into a positive and a negative one.
    pub lacks_polarity: bool,
}

impl Variance {
    pub const UNUSED: Variance =
        Variance { positive: false, negative: false, lacks_polarity: false };
    pub const COVARIANT: Variance = Variance { positive: true, ..Variance::UNUSED };
    pub const CONTRAVARIANT: Variance = Variance { negative: true, ..Variance::UNUSED };
    pub const INVARIANT: Variance = Variance { positive: true, ..Variance::CONTRAVARIANT };
    pub const NO_POLARITY: Variance = Variance { lacks_polarity: true, ..Variance::INVARIANT };

    pub fn is_invariant(self) -> bool {
        self.positive && self.negative
    }

    pub fn and(self, other: Variance) -> Variance {
        Variance {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
            lacks_polarity: self.lacks_polarity || other.lacks_polarity,
        }
    }

    /// The variance of a position `inner` inside a position `self`.
    pub fn then(self, inner: Variance) -> Variance {
        let positive = (self.positive && inner.positive) || (self.negative && inner.negative);
        let negative = (self.positive && inner.negative) || (self.negative && inner.positive);
        let lacks_polarity = positive && (self.lacks_polarity || inner.lacks_polarity);
        Variance { positive, negative, lacks_polarity }
    }
}

impl Cell {
    pub fn variance(self) -> Variance {
        match self {
            Cell::Source => Variance::COVARIANT,
            Cell::Sink => Variance::CONTRAVARIANT,
            Cell::Ref | Cell::Array => Variance::INVARIANT,
        }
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
    pub fn variance_in(&self, var: &Var) -> Variance {
        if !self.mentions(var) {
            return Variance::UNUSED;
        }
        let is_head = self.head().is_some_and(|head| head.name == var.name);
        let own = if is_head { Variance::COVARIANT } else { Variance::UNUSED };
        let inside = |(index, part): (usize, &Type)| {
            self.variance_of_part(index).then(part.variance_in(var))
        };
        self.parts().into_iter().enumerate().map(inside).fold(own, Variance::and)
    }

    /// How the type varies with the one of its [`parts`](Type::parts) at `index`.
    fn variance_of_part(&self, index: usize) -> Variance {
        match (self, index) {
            (Type::Arrow(..), 0) => Variance::CONTRAVARIANT,
            (Type::Quantified(_, _, var, body), 0) if body.variance_in(var).lacks_polarity => {
                Variance::NO_POLARITY
            }
            (Type::Quantified(quantifier, decoration, ..), 0) => {
                bound_variance(*quantifier, *decoration)
            }
            (Type::Cell(cell, _), _) => cell.variance(),
            (Type::Data(_, arguments), _) => arguments[index].0,
            (Type::Rec(var, body), _) if !body.is_merely_positive_in(var) => Variance::NO_POLARITY,
            (Type::Applied(..), _) => Variance::NO_POLARITY,
            _ => Variance::COVARIANT,
        }
    }

    /// Whether `var` is nowhere negative, in a bound, in a cell or without a polarity.
    pub fn is_merely_positive_in(&self, var: &Var) -> bool {
        let confines = |part: &Type| match part {
            Type::Quantified(_, _, inner, _) => inner.bound.mentions(var),
            Type::Cell(_, contents) => contents.mentions(var),
            _ => false,
        };
        !self.variance_in(var).negative && !self.any(&confines)
    }

    /// Whether this is a top quantifier with a bound, whose variable somewhere has no polarity.
    pub fn is_ill_formed(&self) -> bool {
        matches!(self, Type::Quantified(_, Decoration::Top, var, body)
            if var.is_bounded() && body.variance_in(var).lacks_polarity)
    }
}
