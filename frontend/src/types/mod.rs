//! Interned types, and the judgments on them.
//!
//! Types form one shared graph, so a type that is exponential as a tree stays small, and every
//! operation is memoised over the graph. The representation is locally nameless: a variable under
//! its quantifier is an index, and a variable of the context is a [`TypeVar`] that knows its
//! bound. No judgment needs a context beside its types.

mod allowance;
mod constraints;
mod declarations;
mod holes;
mod join;
mod node;
mod parts;
mod substitute;
pub mod subtyping;
mod variance;
mod widen;

use std::sync::atomic::AtomicBool;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

pub use constraints::{Constraint, Range};
pub use declarations::{Alias, AliasId, Constructor, ConstructorId, Data, DataId, TypeParameter};
pub use node::{Access, Base, Cell, Container, Decoration, Fields, Node, Quantified, Quantifier};
pub use parts::Part;
pub use substitute::Binder;
pub use variance::Variance;

use crate::names::Symbol;
use crate::source::Span;
use allowance::Allowance;

/// A type in [`Types`]. Equal handles are equal types, but equal types may differ in the names of
/// their bound variables, in the order of their fields, and in what is abbreviated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);
entity_impl!(Type, "type");

impl Type {
    pub const TOP: Type = Type(0);
    pub const HOLE: Type = Type(1);
    pub const ERROR: Type = Type(2);
    pub const UNIT: Type = Type::base(Base::Unit);
    pub const BOOL: Type = Type::base(Base::Bool);
    pub const NAT: Type = Type::base(Base::Nat);
    pub const INT: Type = Type::base(Base::Int);
    pub const FLOAT: Type = Type::base(Base::Float);
    pub const STRING: Type = Type::base(Base::String);

    pub const fn base(base: Base) -> Type {
        Type(3 + base as u32)
    }

    /// Whether this is [`Node::Hole`] or [`Node::Error`], about which nothing is reported.
    pub fn is_unknown(self) -> bool {
        self == Type::HOLE || self == Type::ERROR
    }
}

/// A type variable of some context. Its bound mentions only older variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeVar(u32);
entity_impl!(TypeVar, "X");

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
    /// The youngest variable of the context that occurs.
    pub youngest: Option<TypeVar>,
    /// Whether an `All` occurs, even inside an abbreviation.
    pub has_universal: bool,
    pub has_kernel: bool,
    pub has_hole: bool,
    pub has_error: bool,
}

/// Every type of a program, with its variables, abbreviations and data types.
#[derive(Clone)]
pub struct Types {
    nodes: PrimaryMap<Type, (Node, Summary)>,
    interned: FxHashMap<Node, Type>,
    vars: PrimaryMap<TypeVar, TypeVarInfo>,
    scratch_vars: FxHashMap<(Option<TypeVar>, Symbol, Type), TypeVar>,
    twins: subtyping::Twins,
    aliases: PrimaryMap<AliasId, Alias>,
    data: PrimaryMap<DataId, Data>,
    unfolded: FxHashMap<Type, Type>,
    verdicts: subtyping::Memo,
    /// Steps taken so far, against which budgets are measured.
    work: u64,
    allowance: Allowance,
    /// While this flag is set, every search is out of budget and checking stops at the next command.
    /// Whoever lends the flag must then discard the result.
    pub interrupt: Option<&'static AtomicBool>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types {
            nodes: PrimaryMap::new(),
            interned: FxHashMap::default(),
            vars: PrimaryMap::new(),
            scratch_vars: FxHashMap::default(),
            twins: subtyping::Twins::default(),
            aliases: PrimaryMap::new(),
            data: PrimaryMap::new(),
            unfolded: FxHashMap::default(),
            verdicts: subtyping::Memo::default(),
            work: 0,
            interrupt: None,
            allowance: Allowance::default(),
        };
        // In the order of the constants of `Type`.
        for node in
            [Node::Top, Node::Hole, Node::Error].into_iter().chain(Base::ALL.map(Node::Base))
        {
            types.intern(node);
        }
        types
    }
}

impl Types {
    /// Past the limit on types this gives [`Type::ERROR`]; see [`Types::renew_allowance`].
    pub fn intern(&mut self, node: Node) -> Type {
        if let Some(&ty) = self.interned.get(&node) {
            return ty;
        }
        if !self.allowance.admits_type(self.nodes.len()) {
            return Type::ERROR;
        }
        let summary = self.summarise(&node);
        let ty = self.nodes.push((node.clone(), summary));
        self.interned.insert(node, ty);
        ty
    }

    fn summarise(&self, node: &Node) -> Summary {
        let has_kernel = matches!(node, Node::Quantified(q) if q.decoration == Decoration::Kernel);
        let has_universal = match node {
            Node::Alias(alias, _) => self.summary(self.aliases[*alias].body).has_universal,
            _ => node.as_universal().is_some(),
        };
        let mut summary = Summary { size: 1, has_universal, has_kernel, ..Summary::default() };
        match *node {
            Node::Var(var) => summary.youngest = Some(var),
            Node::Bound(index) => summary.loose = index + 1,
            Node::Hole => summary.has_hole = true,
            Node::Error => summary.has_error = true,
            _ => self.for_each_part(node, |part| {
                let inner = self.summary(part.ty);
                summary.size = summary.size.saturating_add(inner.size);
                summary.loose = summary.loose.max(inner.loose.saturating_sub(part.binders));
                summary.youngest = summary.youngest.max(inner.youngest);
                summary.has_universal |= inner.has_universal;
                summary.has_kernel |= inner.has_kernel;
                summary.has_hole |= inner.has_hole;
                summary.has_error |= inner.has_error;
            }),
        }
        summary
    }

    /// The outermost layer of `ty` as it was written.
    pub fn node(&self, ty: Type) -> &Node {
        &self.nodes[ty].0
    }

    pub fn summary(&self, ty: Type) -> Summary {
        self.nodes[ty].1
    }

    /// The outermost layer of what `ty` stands for: never [`Node::Alias`].
    pub fn view(&mut self, ty: Type) -> Node {
        let ty = self.unfold(ty);
        self.node(ty).clone()
    }

    /// Unfolds abbreviations until the outermost layer is none.
    #[inline]
    pub fn unfold(&mut self, ty: Type) -> Type {
        if matches!(self.node(ty), Node::Alias(..)) { self.unfold_alias(ty) } else { ty }
    }

    fn unfold_alias(&mut self, ty: Type) -> Type {
        let mut chain = SmallVec::<[Type; 4]>::new();
        let mut current = ty;
        while matches!(self.node(current), Node::Alias(..)) {
            chain.push(current);
            current = match self.unfolded.get(&current) {
                Some(&known) => known,
                None => self.unfold_once(current),
            };
        }
        self.unfolded.extend(chain.into_iter().map(|alias| (alias, current)));
        current
    }

    /// Unfolds the outermost abbreviation, if there is one.
    pub fn unfold_once(&mut self, ty: Type) -> Type {
        let Node::Alias(alias, arguments) = self.node(ty).clone() else { return ty };
        let (types, work) = (self.nodes.len(), self.work);
        let unfolded = self.instantiate(self.aliases[alias].body, &arguments);
        if self.nodes.len() > types {
            self.count_unfolding(self.work - work);
        }
        unfolded
    }

    /// The paper's Θ*: the least types above `ty` that are no variable. Only meets give several.
    pub fn expose(&mut self, ty: Type) -> SmallVec<[Type; 2]> {
        self.split(ty, true)
    }

    /// The types, none of them a meet or `Top`, whose meet is `ty`.
    pub fn conjuncts(&mut self, ty: Type) -> SmallVec<[Type; 2]> {
        self.split(ty, false)
    }

    fn split(&mut self, ty: Type, promotes: bool) -> SmallVec<[Type; 2]> {
        if matches!(
            self.node(ty),
            Node::Arrow(..) | Node::Quantified(_) | Node::Record(_) | Node::Data(..)
        ) {
            return smallvec![ty];
        }
        let mut found = SmallVec::new();
        let mut pending: SmallVec<[Type; 4]> = smallvec![ty];
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            let next = self.unfold(next);
            match *self.node(next) {
                Node::Var(var) if promotes => pending.push(self.vars[var].bound),
                Node::Meet(left, right) if seen.insert(next) => pending.extend([right, left]),
                Node::Meet(..) | Node::Top => {}
                _ if seen.is_empty() || seen.insert(next) => found.push(next),
                _ => {}
            }
        }
        found
    }

    /// The outermost layer of each type in [`Types::expose`].
    pub fn shapes(&mut self, ty: Type) -> SmallVec<[Node; 1]> {
        self.expose(ty).into_iter().map(|exposed| self.node(exposed).clone()).collect()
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

    pub fn var(&mut self, var: TypeVar) -> Type {
        self.intern(Node::Var(var))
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

    /// `left /\ right`, without a conjunct that says nothing.
    pub fn meet(&mut self, left: Type, right: Type) -> Type {
        match (left, right) {
            (only, Type::TOP) | (Type::TOP, only) => only,
            _ if left == right => left,
            _ => self.intern(Node::Meet(left, right)),
        }
    }

    /// The meet of all of `conjuncts`, if there is any.
    pub fn meet_all(&mut self, conjuncts: impl IntoIterator<Item = Type>) -> Option<Type> {
        conjuncts.into_iter().reduce(|left, right| self.meet(left, right))
    }
}
