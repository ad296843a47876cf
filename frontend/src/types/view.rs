//! Looking at a type for what it means, and not for how it was written.
//!
//! A type whose outermost layer is an abbreviation must be reduced before its shape shows.
//! [`Types::reduce_head`] is the one function that knows which types reduce, and to what.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{
    Access, Base, Cell, ConstructorId, Decoration, Fields, Kind, Node, Quantified, Quantifier,
    Type, Types,
};
use crate::names::Symbol;
use crate::source::Span;

/// What a use of a term needs its type to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Function,
    /// In a variable of this kind.
    Polymorphic(Kind),
    Recursive,
    Package,
    Field(Symbol),
    Case(Symbol),
    Constructor(ConstructorId),
    Literal,
    /// Any record, as the pattern `{}` needs.
    Record,
    /// Any record, as `{r with a = t}` needs.
    Updatable,
    Indexable(Access),
    Readable,
    Writable,
    Number,
    Comparable,
}

/// What becomes of a variable when a type is taken apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variables {
    Keep,
    ReplaceByBound,
}

impl Types {
    /// The outermost layer of what `ty` stands for: never [`Node::Alias`].
    pub fn view(&mut self, ty: Type) -> Node {
        let ty = self.unfold(ty);
        self.node(ty).clone()
    }

    /// Reduces `ty` until its outermost layer reduces no further.
    #[inline]
    pub fn unfold(&mut self, ty: Type) -> Type {
        if self.node(ty).is_reducible() { self.unfold_reducible(ty) } else { ty }
    }

    fn unfold_reducible(&mut self, ty: Type) -> Type {
        let mut chain = SmallVec::<[Type; 4]>::new();
        let mut current = ty;
        while self.node(current).is_reducible() {
            chain.push(current);
            current = match self.unfolded.get(&current) {
                Some(&known) => known,
                None => self.reduce_head(current),
            };
        }
        self.unfolded.extend(chain.into_iter().map(|reducible| (reducible, current)));
        current
    }

    /// Takes one step of reduction at the outermost layer, if there is one to take.
    pub fn reduce_head(&mut self, ty: Type) -> Type {
        let Node::Alias(alias, arguments) = self.node(ty).clone() else { return ty };
        let (types, work) = (self.nodes.len(), self.allowance.work);
        let reduced = self.instantiate(self.aliases[alias].body, &arguments);
        if self.nodes.len() > types {
            self.allowance.count_unfolding(self.allowance.work - work);
        }
        reduced
    }

    /// The paper's Θ*: `ty` with a variable replaced by its bound, until it is no variable. `Top`
    /// gives no type, and a meet gives one for each conjunct.
    pub fn expose(&mut self, ty: Type) -> SmallVec<[Type; 2]> {
        self.take_apart(ty, Variables::ReplaceByBound)
    }

    /// The outermost layer of each type in [`Types::expose`].
    pub fn shapes(&mut self, ty: Type) -> SmallVec<[Node; 1]> {
        self.expose(ty).into_iter().map(|exposed| self.node(exposed).clone()).collect()
    }

    /// Whether the outermost layer of `ty` is of the sort that the use `wanted` needs.
    pub(crate) fn has_shape(&mut self, ty: Type, wanted: Shape) -> bool {
        self.shapes(ty).into_iter().any(|shape| match (wanted, shape) {
            (Shape::Field(label), shape) => shape.field(label).is_some(),
            (Shape::Readable, shape) => shape.reference(Access::Read).is_some(),
            (Shape::Writable, shape) => shape.reference(Access::Write).is_some(),
            (Shape::Number, Node::Base(base)) => {
                matches!(base, Base::Nat | Base::Int | Base::Float)
            }
            (Shape::Indexable(access), Node::Cell(cell, _)) => {
                cell.allows(Cell::ARRAY.with(access))
            }
            (Shape::Package, Node::Quantified(own)) => own.quantifier == Quantifier::Some,
            (Shape::Function | Shape::Polymorphic(_), Node::Quantified(own)) => {
                own.quantifier == Quantifier::All
            }
            (Shape::Comparable | Shape::Literal, Node::Base(_))
            | (Shape::Function, Node::Arrow(..))
            | (Shape::Updatable | Shape::Record, Node::Record(_))
            | (Shape::Case(_), Node::Variant(_))
            | (Shape::Constructor(_), Node::Data(..)) => true,
            _ => false,
        })
    }

    /// The fields of a record type, or of all the records in a meet.
    pub(crate) fn all_fields(&mut self, ty: Type) -> Option<Fields> {
        let fields = |shape| if let Node::Record(fields) = shape { Some(fields) } else { None };
        let records: Vec<Fields> = self.shapes(ty).into_iter().filter_map(fields).collect();
        (!records.is_empty()).then(|| self.merged_fields(&records))
    }

    /// Whether `ty` is below `Bot`, so that no term of it gives a value.
    pub fn is_empty(&mut self, ty: Type) -> bool {
        self.expose(ty).contains(&Type::BOT)
    }

    /// As [`Types::expose`], but `Bot` gives the least type that allows the use `wanted`.
    pub(crate) fn expose_for(&mut self, ty: Type, wanted: Shape) -> SmallVec<[Type; 2]> {
        let exposed = self.expose(ty);
        if !exposed.contains(&Type::BOT) {
            return exposed;
        }
        let least = match wanted {
            Shape::Function => Node::Arrow(Type::TOP, Type::BOT),
            Shape::Polymorphic(kind) => Node::Quantified(Quantified {
                quantifier: Quantifier::All,
                decoration: Decoration::Kernel,
                name: Symbol::unnamed(),
                origin: Span::default(),
                bound: kind.top(),
                body: Type::BOT,
            }),
            Shape::Field(label) => Node::Record([(label, Type::BOT)].into_iter().collect()),
            Shape::Case(label) => Node::Variant([(label, Type::BOT)].into_iter().collect()),
            Shape::Record | Shape::Updatable => Node::Record([].into_iter().collect()),
            Shape::Indexable(Access::Write) => {
                Node::Cell(Cell::ARRAY.with(Access::Write), Type::TOP)
            }
            Shape::Indexable(access) => Node::Cell(Cell::ARRAY.with(access), Type::BOT),
            Shape::Readable => Node::Cell(Cell::REF.with(Access::Read), Type::BOT),
            Shape::Writable => Node::Cell(Cell::REF.with(Access::Write), Type::TOP),
            Shape::Recursive | Shape::Package | Shape::Constructor(_) => Node::Bot,
            Shape::Literal | Shape::Number | Shape::Comparable => Node::Bot,
        };
        smallvec![self.intern(least)]
    }

    /// The fields of the meet of `records`.
    pub(crate) fn merged_fields(&mut self, records: &[Fields]) -> Fields {
        if let [only] = records {
            return only.clone();
        }
        let mut seen = FxHashSet::default();
        let labels = records.iter().flat_map(|fields| fields.iter().map(|field| field.0));
        let field =
            |label| Some((label, self.meet_all(records.iter().filter_map(|it| it.get(label)))?));
        labels.filter(|&label| seen.insert(label)).filter_map(field).collect()
    }

    /// The types, none of them a meet or `Top`, whose meet is `ty`.
    pub fn conjuncts(&mut self, ty: Type) -> SmallVec<[Type; 2]> {
        self.take_apart(ty, Variables::Keep)
    }

    fn take_apart(&mut self, ty: Type, variables: Variables) -> SmallVec<[Type; 2]> {
        // The commonest types need no walk.
        if let Node::Arrow(..) | Node::Quantified(_) | Node::Record(_) | Node::Data(..) =
            self.node(ty)
        {
            return smallvec![ty];
        }
        let mut found = SmallVec::new();
        let mut pending: SmallVec<[Type; 4]> = smallvec![ty];
        // Only a meet can lead to one type twice, so this stays empty until one is met.
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            let next = self.unfold(next);
            if variables == Variables::ReplaceByBound
                && let Some((_, bound)) = self.promote(next)
            {
                pending.push(bound);
            } else if let Node::Meet(left, right) = *self.node(next) {
                if seen.insert(next) {
                    pending.extend([right, left]);
                }
            } else if next != Type::TOP && (seen.is_empty() || seen.insert(next)) {
                found.push(next);
            }
        }
        found
    }
}
