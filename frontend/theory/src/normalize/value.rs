//! The values of normalisation. They live in arenas, so that a deep one is freed without recursion.

use cranelift_entity::{PrimaryMap, entity_impl};
use fsub_frontend::names::Symbol;
use fsub_frontend::typed::{Literal, Predefined, Term, TermVar};
use fsub_frontend::types::{ConstructorId, Type, TypeVar};

/// A value that is computed when it is first needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Thunk(u32);
entity_impl!(Thunk);

/// The innermost binding of an environment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link(u32);
entity_impl!(Link);

pub type Environment = Option<Link>;

#[derive(Clone, Copy)]
pub enum Binding {
    Term(TermVar, Thunk),
    Type(TypeVar, Type),
}

/// The last elimination of a spine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spine(u32);
entity_impl!(Spine);

/// A literal that evaluation has met or made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Constant(u32);
entity_impl!(Constant);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Parts(u32);
entity_impl!(Parts);

#[derive(Clone, Copy)]
pub enum State<'a> {
    Suspended(&'a Term, Environment),
    /// Another value, with something still to be done to it.
    Postponed(Thunk, Elimination),
    Forced(Value<'a>),
}

/// A weak head normal form.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Constant(Constant),
    /// An abstraction, with the environment of its body.
    Closure(&'a Term, Environment),
    /// A record, a variant, a package or a `fold`, with the values of its parts.
    Built(&'a Term, Environment, Parts),
    /// A constructor with its arguments, or something stuck with what is done to it.
    Rigid(Head<'a>, Option<Spine>),
}

#[derive(Clone, Copy)]
pub enum Head<'a> {
    Var(TermVar),
    Constructor(ConstructorId),
    Predefined(Predefined),
    /// A term whose own rule does not apply, with the values of the parts that decide that.
    Stuck(&'a Term, Environment, Parts),
}

#[derive(Clone, Copy)]
pub enum Elimination {
    Apply(Thunk),
    Instantiate(Type),
    Project(Symbol),
    Unfold(Type),
}

#[derive(Default)]
pub struct Heap<'a> {
    pub thunks: PrimaryMap<Thunk, State<'a>>,
    pub links: PrimaryMap<Link, (Binding, Environment)>,
    pub spines: PrimaryMap<Spine, (Elimination, Option<Spine>)>,
    pub constants: PrimaryMap<Constant, Literal>,
    pub parts: PrimaryMap<Parts, smallvec::SmallVec<[Thunk; 4]>>,
}

impl Heap<'_> {
    /// The eliminations of a spine, the first first.
    pub fn eliminations(&self, last: Option<Spine>) -> Vec<Elimination> {
        let spine = std::iter::successors(last, |&spine| self.spines[spine].1);
        let mut eliminations: Vec<_> = spine.map(|spine| self.spines[spine].0).collect();
        eliminations.reverse();
        eliminations
    }

    /// The arguments in a spine that are terms.
    pub fn arguments(&self, last: Option<Spine>) -> Vec<Thunk> {
        let argument = |elimination| {
            if let Elimination::Apply(thunk) = elimination { Some(thunk) } else { None }
        };
        self.eliminations(last).into_iter().filter_map(argument).collect()
    }
}
