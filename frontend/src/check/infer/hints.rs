//! What flows up from a term, and what flows down to it from its surroundings.

use crate::errors::Reason;
use crate::source::Span;
use crate::typed::{Term, TermKind};
use crate::types::{Node, Type, Types};

#[derive(Clone)]
pub struct Typed {
    pub term: Term,
    pub ty: Type,
}

impl Typed {
    pub fn new(span: Span, kind: TermKind, ty: Type) -> Typed {
        Typed { term: Term::new(span, kind), ty }
    }
}

/// A type that a term must have, and why.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Type,
    pub reason: Reason,
}

impl Expected {
    pub fn part(self, ty: Type) -> Expected {
        Expected { ty, ..self }
    }
}

/// What the surroundings of a term say of its type. A hint guides guesses, and demands nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    None,
    /// Probably this type, which may have holes.
    Like(Type),
    /// The caller will demand a subtype of this.
    Below(Type),
}

impl Hint {
    pub fn ty(self) -> Option<Type> {
        match self {
            Hint::None => None,
            Hint::Like(ty) | Hint::Below(ty) => Some(ty),
        }
    }

    /// The hint for a part of the term. `select` finds that part in a type.
    pub fn part(
        self,
        types: &mut Types,
        mut select: impl FnMut(&mut Types, Node) -> Option<Type>,
    ) -> Hint {
        match self.ty() {
            None => Hint::None,
            Some(ty) if ty.is_unknown() => Hint::Like(ty),
            Some(ty) => {
                let part = types.shapes(ty).into_iter().find_map(|shape| select(types, shape));
                part.map_or(Hint::None, Hint::Like)
            }
        }
    }
}

/// Which way the type of a term flows.
#[derive(Clone, Copy)]
pub enum Mode {
    /// The term gives its type.
    Synth(Hint),
    /// The term is given a type, which it must have.
    Check(Expected),
}

impl Mode {
    pub fn hint(self) -> Hint {
        match self {
            Mode::Synth(hint) => hint,
            Mode::Check(expected) => Hint::Below(expected.ty),
        }
    }
}
