//! The store of types: how they are represented, declared and substituted in. Questions such as
//! subtyping are for the [solver](crate::solver), of which the store knows nothing.
//!
//! Types form one shared graph, so a type that is exponential as a tree stays small, and every
//! operation is memoised over the graph. The representation is locally nameless: a variable under
//! its quantifier is an index, and a variable of the context is a [`TypeVar`] that knows its
//! bound. So no question about types needs a context beside them.

mod allowance;
mod declarations;
mod holes;
mod kind;
mod node;
mod occurrences;
mod operators;
mod parts;
mod recursive;
mod substitute;
mod variance;
mod view;

use std::cell::RefCell;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use declarations::{Alias, Constructor, ConstructorId, Data, TypeName, TypeParameter};
pub use kind::{Kind, Signature};
pub use node::{
    Access, Base, Cell, Container, Decoration, Fields, Node, Operator, Quantified, Quantifier,
};
pub use parts::Part;
pub use substitute::Binder;
pub use variance::Variance;
pub use view::Shape;

use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use allowance::Allowance;

/// A type in [`Types`]. Equal handles are equal types, but equal types may differ in the names of
/// their bound variables, in the order of their fields, and in what is abbreviated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);
entity_impl!(Type, "type");

impl Type {
    pub const TOP: Type = Type(0);
    /// A part that inference has not determined yet. It fits any type.
    pub const HOLE: Type = Type(1);
    /// The type of what an error was reported about. It fits any type.
    pub const ERROR: Type = Type(2);
    /// What is built past a limit on types. It is shown as an error is, but it fits no type, not
    /// even itself, and no type has it as a part.
    pub const TOO_LARGE: Type = Type(3);
    pub const BOT: Type = Type(4);
    pub const UNIT: Type = Type::base(Base::Unit);
    pub const BOOL: Type = Type::base(Base::Bool);
    pub const NAT: Type = Type::base(Base::Nat);
    pub const INT: Type = Type::base(Base::Int);
    pub(crate) const FLOAT: Type = Type::base(Base::Float);
    pub const STRING: Type = Type::base(Base::String);

    pub const fn base(base: Base) -> Type {
        Type(5 + base as u32)
    }

    /// Whether this is one of the two types that fit any other, so that nothing is reported of them.
    pub(crate) fn is_unknown(self) -> bool {
        self == Type::HOLE || self == Type::ERROR
    }
}

/// A type variable of some context. One that is declared later is called younger, and compares as
/// greater. A bound mentions only older variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeVar(u32);
entity_impl!(TypeVar, "X");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataId(u32);
entity_impl!(DataId, "data");

#[derive(Clone, Copy, Debug)]
pub struct TypeVarInfo {
    pub name: Symbol,
    pub bound: Type,
    /// Where it is bound; the default span if the checker made it to look under a quantifier.
    pub span: Span,
}

/// What is known of a type without walking it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// The number of nodes as a tree, with abbreviations folded. Saturates.
    pub size: u32,
    /// One more than the largest index that no quantifier of the type binds.
    pub loose: u32,
    /// Of the variables of the context that occur, the one declared last.
    pub youngest: Option<TypeVar>,
    /// Whether an `All` occurs, even inside an abbreviation.
    pub has_universal: bool,
    /// Whether a `Rec` occurs, even inside an abbreviation.
    pub has_recursive: bool,
    /// Whether a quantifier is decorated `^K`, outside abbreviations.
    pub has_kernel: bool,
    /// Whether `ArraySource` or `ArraySink` occurs, outside abbreviations.
    pub has_array_view: bool,
    pub has_hole: bool,
    pub has_error: bool,
}

impl Summary {
    /// Whether the type has no hole and no error, and so is a type of the calculus.
    pub(crate) fn is_complete(self) -> bool {
        !self.has_hole && !self.has_error
    }
}

/// Every type of a program, with its variables, abbreviations and data types.
#[derive(Clone)]
pub struct Types {
    nodes: PrimaryMap<Type, (Node, Summary)>,
    interned: FxHashMap<Node, Type>,
    vars: PrimaryMap<TypeVar, TypeVarInfo>,
    scratch_vars: FxHashMap<(Option<TypeVar>, Symbol, Type), TypeVar>,
    aliases: PrimaryMap<AliasId, Alias>,
    data: PrimaryMap<DataId, Data>,
    /// The results of [`Types::unfold`].
    unfolded: FxHashMap<Type, Type>,
    /// What `fill_holes` has given in this command. A join asks again at every depth.
    filled: FxHashMap<(Type, Type), Type>,
    /// What [`Types::apply`] has given in this command.
    applied: FxHashMap<(Type, SmallVec<[Type; 2]>), Type>,
    /// Whether a `Rec` has been built, and whether an operator has. Programs with neither
    /// are spared the walks that those call for.
    has_recursive: bool,
    has_operators: bool,
    /// The answers of `removes_polarity`.
    rigid: RefCell<FxHashMap<Type, bool>>,
    allowance: Allowance,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types {
            nodes: PrimaryMap::new(),
            interned: FxHashMap::default(),
            vars: PrimaryMap::new(),
            scratch_vars: FxHashMap::default(),
            aliases: PrimaryMap::new(),
            data: PrimaryMap::new(),
            unfolded: FxHashMap::default(),
            filled: FxHashMap::default(),
            applied: FxHashMap::default(),
            has_recursive: false,
            has_operators: false,
            rigid: RefCell::default(),
            allowance: Allowance::default(),
        };
        // In the order of the constants of `Type`.
        for node in [Node::Top, Node::Hole, Node::Error] {
            types.intern(node);
        }
        types.nodes.push((Node::Error, types.summary(Type::ERROR)));
        types.intern(Node::Bot);
        for base in Base::ALL {
            types.intern(Node::Base(base));
        }
        types
    }
}

impl Types {
    /// Past the limit on types this gives [`Type::TOO_LARGE`]; see [`Types::renew_allowance`].
    pub fn intern(&mut self, node: Node) -> Type {
        if let Some(&ty) = self.interned.get(&node) {
            return ty;
        }
        let is_admitted = self.allowance.admits_type(self.nodes.len());
        let Some(summary) = self.summarise(&node).filter(|_| is_admitted) else {
            return Type::TOO_LARGE;
        };
        self.has_recursive |= summary.has_recursive;
        self.has_operators |= matches!(node, Node::Operator(_) | Node::Applied(..));
        let ty = self.nodes.push((node.clone(), summary));
        self.interned.insert(node, ty);
        ty
    }

    /// `None` if a part is too large.
    fn summarise(&self, node: &Node) -> Option<Summary> {
        let mut summary = Summary { size: 1, ..Summary::default() };
        match *node {
            Node::Var(var) => summary.youngest = Some(var),
            Node::Bound(index) => summary.loose = index + 1,
            Node::Hole => summary.has_hole = true,
            Node::Error => summary.has_error = true,
            Node::Quantified(quantified) => {
                summary.has_universal = quantified.quantifier == Quantifier::All;
                summary.has_kernel = quantified.decoration == Decoration::Kernel;
            }
            Node::Alias(alias, _) => {
                let Summary { has_universal, has_recursive, .. } =
                    self.summary(self.aliases[alias].body);
                (summary.has_universal, summary.has_recursive) = (has_universal, has_recursive);
            }
            Node::Recursive(..) => summary.has_recursive = true,
            Node::Cell(cell, _) => summary.has_array_view = cell.is_array_view(),
            Node::Top
            | Node::Base(_)
            | Node::Arrow(..)
            | Node::Meet(..)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Bot
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Data(..) => {}
        }
        let mut is_too_large = false;
        self.for_each_part(node, |part| {
            let inner = self.summary(part.ty);
            is_too_large |= part.ty == Type::TOO_LARGE;
            summary.size = summary.size.saturating_add(inner.size);
            summary.loose = summary.loose.max(inner.loose.saturating_sub(part.binders));
            summary.youngest = summary.youngest.max(inner.youngest);
            summary.has_universal |= inner.has_universal;
            summary.has_recursive |= inner.has_recursive;
            summary.has_kernel |= inner.has_kernel;
            summary.has_array_view |= inner.has_array_view;
            summary.has_hole |= inner.has_hole;
            summary.has_error |= inner.has_error;
        });
        (!is_too_large).then_some(summary)
    }

    /// The outermost layer of `ty` as it was written.
    pub fn node(&self, ty: Type) -> &Node {
        &self.nodes[ty].0
    }

    pub fn summary(&self, ty: Type) -> Summary {
        self.nodes[ty].1
    }

    pub fn declare_var(&mut self, name: Symbol, bound: Type, span: Span) -> TypeVar {
        self.vars.push(TypeVarInfo { name, bound, span })
    }

    /// A variable with this bound that is younger than every variable in `types`.
    ///
    /// The same request gets the same variable, so that what is found out under a quantifier is
    /// remembered for the next time.
    pub fn scratch_var(&mut self, name: Symbol, bound: Type, types: &[Type]) -> TypeVar {
        let youngest = types.iter().chain([&bound]).filter_map(|&ty| self.summary(ty).youngest);
        let key = (youngest.max(), name, bound);
        let next = TypeVar::new(self.vars.len());
        let var = *self.scratch_vars.entry(key).or_insert(next);
        if var == next {
            self.declare_var(name, bound, Span::default());
        }
        var
    }

    pub fn var_info(&self, var: TypeVar) -> TypeVarInfo {
        self.vars[var]
    }

    pub fn arrow(&mut self, domain: Type, result: Type) -> Type {
        self.intern(Node::Arrow(domain, result))
    }

    pub fn record(&mut self, fields: impl IntoIterator<Item = (Symbol, Type)>) -> Type {
        self.intern(Node::Record(fields.into_iter().collect()))
    }

    pub fn variant(&mut self, cases: impl IntoIterator<Item = (Symbol, Type)>) -> Type {
        self.intern(Node::Variant(cases.into_iter().collect()))
    }

    /// `Source T` and `Sink T`, whose meet is `Ref T`; likewise for arrays.
    pub fn halves(&mut self, cell: Cell, contents: Type) -> [Type; 2] {
        [Access::Read, Access::Write].map(|half| self.intern(Node::Cell(cell.with(half), contents)))
    }

    /// `left /\ right`, without a conjunct that says nothing. Operators meet pointwise.
    pub fn meet(&mut self, left: Type, right: Type) -> Type {
        match (left, right) {
            (only, Type::TOP) | (Type::TOP, only) => only,
            _ if left == right => left,
            _ if let (&Node::Operator(s), &Node::Operator(t)) =
                (self.node(left), self.node(right)) =>
            {
                let body = deep(|| self.meet(s.body, t.body));
                self.intern(Node::Operator(Operator { body, ..s }))
            }
            _ => self.intern(Node::Meet(left, right)),
        }
    }

    /// The meet of all of `conjuncts`, if there is any.
    pub fn meet_all(&mut self, conjuncts: impl IntoIterator<Item = Type>) -> Option<Type> {
        conjuncts.into_iter().reduce(|left, right| self.meet(left, right))
    }
}
