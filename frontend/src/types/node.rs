//! The outermost layer of a type.

use std::sync::Arc;

use super::{AliasId, DataId, Kind, Type, TypeVar};
use crate::names::Symbol;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Top,
    Bot,
    Base(Base),
    /// A variable of the context.
    Var(TypeVar),
    /// A variable bound inside the type, as a de Bruijn index.
    Bound(u32),
    Arrow(Type, Type),
    Quantified(Quantified),
    /// `S /\ T`, the type of what has both types. Only F∧ has it.
    Meet(Type, Type),
    Record(Fields),
    Variant(Fields),
    Cell(Cell, Type),
    Data(DataId, Arc<[Type]>),
    /// `Rec X. T`. The name is only for printing.
    Recursive(Symbol, Type),
    Operator(Operator),
    /// A variable of a higher kind, with all its arguments.
    Applied(Type, Arc<[Type]>),
    /// An abbreviation stays folded until something looks inside it.
    Alias(AliasId, Arc<[Type]>),
    /// See [`Type::HOLE`].
    Hole,
    /// See [`Type::ERROR`] and [`Type::TOO_LARGE`].
    Error,
}

impl Node {
    /// Whether this stands for another type, which [`super::Types::view`] shows.
    pub fn is_reducible(&self) -> bool {
        matches!(self, Node::Alias(..))
    }

    /// The name of the variable that this binds.
    pub(crate) fn bound_name(&self) -> Option<Symbol> {
        let (Node::Quantified(Quantified { name, .. })
        | Node::Operator(Operator { name, .. })
        | Node::Recursive(name, _)) = *self
        else {
            return None;
        };
        Some(name)
    }

    /// The arguments, if this is an instance of `data`.
    pub fn instance_of(&self, data: DataId) -> Option<Arc<[Type]>> {
        let Node::Data(own, arguments) = self else { return None };
        (*own == data).then(|| arguments.clone())
    }

    /// The domain and the result, if this is an arrow.
    pub fn as_arrow(&self) -> Option<(Type, Type)> {
        if let Node::Arrow(domain, result) = *self { Some((domain, result)) } else { None }
    }

    pub fn as_quantified(&self, quantifier: Quantifier) -> Option<Quantified> {
        let Node::Quantified(quantified) = *self else { return None };
        (quantified.quantifier == quantifier).then_some(quantified)
    }

    pub fn as_universal(&self) -> Option<Quantified> {
        self.as_quantified(Quantifier::All)
    }

    /// The type of a field, if this is a record that has it.
    pub fn field(&self, label: Symbol) -> Option<Type> {
        if let Node::Record(fields) = self { fields.get(label) } else { None }
    }

    /// The contents, if this is a reference that allows `access`.
    pub(crate) fn reference(&self, access: Access) -> Option<Type> {
        let Node::Cell(cell, contents) = *self else { return None };
        cell.allows(Cell::REF.with(access)).then_some(contents)
    }

    pub fn as_variant(&self) -> Option<Fields> {
        if let Node::Variant(cases) = self { Some(cases.clone()) } else { None }
    }

    /// The type of a case, if this is a variant that has it.
    pub fn case(&self, label: Symbol) -> Option<Type> {
        self.as_variant()?.get(label)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Unit,
    Bool,
    Nat,
    Int,
    Float,
    String,
}

impl Base {
    pub(crate) const ALL: [Base; 6] =
        [Base::Unit, Base::Bool, Base::Nat, Base::Int, Base::Float, Base::String];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Base::Unit => "Unit",
            Base::Bool => "Bool",
            Base::Nat => "Nat",
            Base::Int => "Int",
            Base::Float => "Float",
            Base::String => "String",
        }
    }

    pub fn is_below(self, other: Base) -> bool {
        self == other || (self, other) == (Base::Nat, Base::Int)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantified {
    pub quantifier: Quantifier,
    pub decoration: Decoration,
    /// Only for printing.
    pub name: Symbol,
    /// Where the name is written, if it has a bound there. Only for printing.
    pub origin: Span,
    pub bound: Type,
    pub body: Type,
}

/// `lambda X::K. T`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    /// Only for printing.
    pub name: Symbol,
    pub kind: Kind,
    pub body: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Some,
}

impl Quantifier {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Quantifier::All => "All",
            Quantifier::Some => "Some",
        }
    }
}

/// Which subtyping rule a quantifier obeys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decoration {
    /// `^K`: ∀-Fun
    Kernel,
    /// `^T`: ∀-Top
    Top,
}

/// A mutable container and what may be done with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub container: Container,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Container {
    Ref,
    Array,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Both,
    Read,
    Write,
}

impl Access {
    pub(crate) fn allows(self, wanted: Access) -> bool {
        self == Access::Both || self == wanted
    }
}

impl Cell {
    pub const REF: Cell = Cell { container: Container::Ref, access: Access::Both };
    pub(crate) const ARRAY: Cell = Cell { container: Container::Array, access: Access::Both };

    pub(crate) fn all() -> impl Iterator<Item = Cell> {
        let accesses = [Access::Both, Access::Read, Access::Write];
        [Cell::REF, Cell::ARRAY].into_iter().flat_map(move |cell| accesses.map(|a| cell.with(a)))
    }

    pub fn with(self, access: Access) -> Cell {
        Cell { access, ..self }
    }

    pub(crate) fn is_array_view(self) -> bool {
        self.container == Container::Array && self.access != Access::Both
    }

    pub(crate) fn allows(self, wanted: Cell) -> bool {
        self.container == wanted.container && self.access.allows(wanted.access)
    }

    pub(crate) fn name(self) -> &'static str {
        match (self.container, self.access) {
            (Container::Ref, Access::Both) => "Ref",
            (Container::Ref, Access::Read) => "Source",
            (Container::Ref, Access::Write) => "Sink",
            (Container::Array, Access::Both) => "Array",
            (Container::Array, Access::Read) => "ArraySource",
            (Container::Array, Access::Write) => "ArraySink",
        }
    }
}

/// Distinct labels with their types, in the order in which they were written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fields(Arc<FieldTable>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct FieldTable {
    written: Box<[(Symbol, Type)]>,
    /// Empty where searching `written` is as fast.
    sorted: Box<[(Symbol, Type)]>,
}

impl Fields {
    pub fn get(&self, label: Symbol) -> Option<Type> {
        let FieldTable { written, sorted } = &*self.0;
        if sorted.is_empty() {
            return written.iter().find(|field| field.0 == label).map(|field| field.1);
        }
        sorted.binary_search_by_key(&label, |field| field.0).ok().map(|index| sorted[index].1)
    }
}

impl std::ops::Deref for Fields {
    type Target = [(Symbol, Type)];

    fn deref(&self) -> &Self::Target {
        &self.0.written
    }
}

impl FromIterator<(Symbol, Type)> for Fields {
    fn from_iter<I: IntoIterator<Item = (Symbol, Type)>>(fields: I) -> Self {
        let written: Box<[_]> = fields.into_iter().collect();
        let mut sorted = if written.len() > 16 { written.clone() } else { Box::default() };
        sorted.sort_unstable_by_key(|field| field.0);
        Fields(Arc::new(FieldTable { written, sorted }))
    }
}
