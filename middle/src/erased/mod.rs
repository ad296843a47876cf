//! The untyped lambda core that erasure produces.
//!
//! Evaluation is call by value, left to right. Every [`Var`] and [`Label`] is bound once in a
//! program. A value without parts is an integer, which a [`Nullary`] gives a name. A package is its
//! contents.

mod print;
mod verify;

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::{Arithmetic, Builtin, Comparison, Sort};
use fsub_frontend::source::Span;
use fsub_frontend::typed::TermVar;

use crate::place::Place;
pub(crate) use print::{Spelling, spelling};
pub use print::{print, print_definitions};
pub use verify::{Malformed, verify};
pub(crate) use verify::{Verdict, require};

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Run in order.
    pub items: Vec<Item>,
    pub vars: PrimaryMap<Var, Symbol>,
    /// Also names the globals of earlier programs in an [`Linkage::Open`] series.
    pub globals: PrimaryMap<Global, Symbol>,
    /// The definition in the source that each of this program's globals stands for, if any.
    pub definitions: SecondaryMap<Global, Option<TermVar>>,
    pub linkage: Linkage,
    /// The files of the standard library.
    pub library: Vec<Span>,
}

impl Program {
    pub(crate) fn place(&self, span: Span) -> Place {
        let is_own =
            span != Span::default() && !self.library.iter().any(|file| file.contains(span));
        Place { span, user: is_own.then_some(span) }
    }

    /// Removes the definitions that are not `needed`. Nothing that stays may use one of them.
    pub fn retain_definitions(&mut self, needed: impl Fn(TermVar) -> bool) {
        let stays = |global| self.definitions[global].is_none_or(&needed);
        self.items.retain(|item| matches!(item, Item::Report(..)) || item.globals().any(stays));
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Linkage {
    /// The program is all there is.
    #[default]
    Closed,
    /// One of a series that shares a heap, as in the REPL: it may use the globals of earlier
    /// programs, and later ones may use all of its own.
    Open,
}

#[derive(Clone, Debug)]
pub enum Item {
    Define(Global, Expr),
    /// Each expression is an [`ExprKind::Lambda`], and may use all the globals of the group.
    DefineRecursive(Vec<(Global, Expr)>),
    /// Evaluates the expression and hands its value to the host, under this number.
    Report(u32, Expr),
}

impl Item {
    /// Those that it defines.
    fn globals(&self) -> impl Iterator<Item = Global> {
        let (single, group) = match self {
            Item::Define(global, _) => (Some(*global), &[][..]),
            Item::DefineRecursive(group) => (None, &group[..]),
            Item::Report(..) => (None, &[][..]),
        };
        single.into_iter().chain(group.iter().map(|member| member.0))
    }
}

/// A local variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);
entity_impl!(Var, "v");

/// A variable defined by an [`Item`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Global(u32);
entity_impl!(Global, "g");

/// The name of a join point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);
entity_impl!(Label, "join");

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: Box<ExprKind>,
}

impl Expr {
    pub fn new(span: Span, kind: ExprKind) -> Expr {
        Expr { span, kind: Box::new(kind) }
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Var(Var),
    Global(Global),
    Int(i64),
    Nullary(Nullary),
    Float(f64),
    String(Arc<str>),
    Lambda(Var, Expr),
    Apply(Expr, Expr),
    /// A type abstraction whose body has work to do. One whose body is a function, a record, a
    /// constructor or a literal is erased to that body.
    Suspend(Expr),
    /// An instantiation: runs the body of a [`ExprKind::Suspend`], afresh each time, and returns
    /// any other value as it is.
    Force(Expr),
    Let(Var, Expr, Expr),
    /// Each bound expression is an [`ExprKind::Lambda`].
    LetRecursive(Vec<(Var, Expr)>, Expr),
    /// Fields are in the order of evaluation. A tuple's labels are `1`, `2` and so on.
    Record(Vec<(Symbol, Expr)>),
    /// The record may have any further fields, in any order.
    Project(Expr, Symbol),
    /// A constructor with at least one field, or a variant with its one field.
    Construct(Tag, Vec<Expr>),
    /// A field of a constructed value whose tag an enclosing [`ExprKind::Match`] has settled.
    Field(Var, u32),
    If(Expr, Expr, Expr),
    /// Chooses by integer value.
    Switch {
        subject: Var,
        cases: Vec<(i64, Expr)>,
        default: Expr,
    },
    /// Chooses by tag. Without a default, the cases cover every value that can arrive.
    Match {
        subject: Var,
        cases: Vec<(Tag, Expr)>,
        default: Option<Expr>,
    },
    /// Evaluates `body`, which may leave for `target` by a [`ExprKind::Jump`] in tail position.
    Join {
        label: Label,
        parameters: Vec<Var>,
        target: Expr,
        body: Expr,
    },
    Jump(Label, Vec<Var>),
    /// Evaluates `body`, which is in no tail position. If a `fail` stops it, evaluates `handler`.
    Try {
        body: Expr,
        message: Var,
        handler: Expr,
    },
    /// Has all its operands. The expression's span is where a failure is reported.
    Primitive(Primitive, Vec<Expr>),
}

/// A value without parts. It runs as an integer, and only listings tell it from one.
#[derive(Clone, Copy, Debug)]
pub enum Nullary {
    Top,
    Unit,
    Bool(bool),
    Constructor(Tag),
}

impl Nullary {
    pub fn number(self) -> i64 {
        match self {
            Nullary::Top | Nullary::Unit => 0,
            Nullary::Bool(value) => value.into(),
            Nullary::Constructor(tag) => tag.number.into(),
        }
    }
}

/// What tells one constructor, or one variant, from the others of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag {
    pub name: Symbol,
    /// For a constructor, its position among those of its type that also have fields, or also
    /// have none. For a variant, the [`Symbol::number`] of its label.
    pub number: u32,
    pub arity: u32,
    /// `None` for a variant.
    pub family: Option<Family>,
}

/// How many constructors a data type has without fields, and with fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    pub constants: u32,
    pub blocks: u32,
}

impl Family {
    pub(crate) fn is_single(self) -> bool {
        self.constants + self.blocks == 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Fails on overflow and on division by zero.
    Int(Arithmetic),
    /// As [`Primitive::Int`], on operands known not to be negative.
    Nat(Arithmetic),
    Float(Arithmetic),
    FloatNegate,
    /// One less, but `pred 0` is 0.
    Pred,
    CompareInts(Comparison),
    CompareFloats(Comparison),
    /// By code points, as in a dictionary.
    CompareStrings(Comparison),
    Concat,
    RefNew,
    RefGet,
    RefSet,
    Builtin(Builtin),
}

/// What a primitive does with the contents of a reference or an array.
pub(crate) enum CellAccess {
    /// Its result holds its last operand.
    Make,
    /// Its result comes from its first operand.
    Read,
    /// It puts its last operand in its first.
    Write,
}

impl Primitive {
    pub(crate) fn cell_access(self) -> Option<CellAccess> {
        match self {
            Primitive::RefNew => Some(CellAccess::Make),
            Primitive::RefGet => Some(CellAccess::Read),
            Primitive::RefSet => Some(CellAccess::Write),
            Primitive::Builtin(builtin) => match (builtin.parameters(), builtin.result()) {
                ([.., Sort::Element], Sort::Array) => Some(CellAccess::Make),
                ([Sort::Array, .., Sort::Element], _) => Some(CellAccess::Write),
                ([Sort::Array, ..], Sort::Element) => Some(CellAccess::Read),
                _ => None,
            },
            Primitive::Int(_) | Primitive::Nat(_) | Primitive::Pred | Primitive::Concat => None,
            Primitive::Float(_) | Primitive::FloatNegate | Primitive::CompareFloats(_) => None,
            Primitive::CompareInts(_) | Primitive::CompareStrings(_) => None,
        }
    }
}
