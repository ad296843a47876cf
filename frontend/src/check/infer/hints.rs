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

    /// The hint for a part of the term. `select` finds that part in a type. Each conjunct of a meet
    /// may have the part, and the term should suit them all.
    pub fn part(
        self,
        types: &mut Types,
        select: impl FnMut(&mut Types, Node) -> Option<Type>,
    ) -> Hint {
        let parts = self.parts(types, select);
        types.meet_all(parts).map_or(Hint::None, Hint::Like)
    }

    /// The types that the parameter of a function may be given, one for each conjunct.
    pub fn domains(self, types: &mut Types) -> Vec<Type> {
        self.parts(types, |_, shape| Some(shape.as_arrow()?.0))
    }

    fn parts(
        self,
        types: &mut Types,
        mut select: impl FnMut(&mut Types, Node) -> Option<Type>,
    ) -> Vec<Type> {
        match self.ty() {
            None => Vec::new(),
            Some(ty) if ty.is_unknown() => vec![ty],
            Some(ty) => {
                let inside = types.contents(ty);
                types.shapes(inside).into_iter().filter_map(|it| select(types, it)).collect()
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
