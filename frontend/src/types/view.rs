//! Looking at a type for what it means, and not for how it was written.
//!
//! A type whose outermost layer is an abbreviation must be reduced before its shape shows.
//! [`Types::reduce_head`] is the one function that knows which types reduce, and to what.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{ConstructorId, Node, Type, Types};
use crate::names::Symbol;

/// What a use of a term needs its type to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Function,
    Polymorphic,
    Package,
    Field(Symbol),
    Case(Symbol),
    Constructor(ConstructorId),
    Literal,
    /// Any record, as the pattern `{}` needs.
    Record,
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
            if let (Node::Var(var), Variables::ReplaceByBound) = (self.node(next), variables) {
                pending.push(self.vars[*var].bound);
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
