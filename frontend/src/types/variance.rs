//! How a type varies with one of its parts.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Unused,
    Covariant,
    Contravariant,
    Invariant,
    /// Invariant, and not even made of positive and negative occurrences, as an argument of an
    /// operator variable is. The ∧-encoding says that such an occurrence has *no polarity*.
    Fixed,
}

impl Variance {
    /// The variance of a position `inner` inside a position `self`.
    pub(crate) fn then(self, inner: Variance) -> Variance {
        match (self, inner) {
            (Variance::Unused, _) | (_, Variance::Unused) => Variance::Unused,
            (Variance::Fixed, _) | (_, Variance::Fixed) => Variance::Fixed,
            (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
            _ if self == inner => Variance::Covariant,
            _ => Variance::Contravariant,
        }
    }

    /// The variance of something that occurs in both ways.
    pub fn and(self, other: Variance) -> Variance {
        match (self, other) {
            (Variance::Unused, only) | (only, Variance::Unused) => only,
            (Variance::Fixed, _) | (_, Variance::Fixed) => Variance::Fixed,
            _ if self == other => self,
            _ => Variance::Invariant,
        }
    }
}
