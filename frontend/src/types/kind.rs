//! Kinds, which are to types what types are to terms.

use smallvec::SmallVec;

use super::Type;
use crate::names::Symbol;

/// A kind, which is known by its greatest type: `*` by `Top`, and `* => *` by `lambda A. Top`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub(super) Type);

impl Kind {
    /// `*`, the kind of the types that terms have.
    pub const STAR: Kind = Kind(Type::TOP);

    /// The bound of a variable of which only the kind is known.
    pub fn top(self) -> Type {
        self.0
    }
}

/// The names and kinds of an operator's parameters, the outermost first.
pub type Signature = SmallVec<[(Symbol, Kind); 2]>;
