//! The program as it was written: names are unresolved and annotations may be missing.

use crate::names::Symbol;
use crate::primitive::{Arithmetic, Comparison};
use crate::source::Span;
use crate::system::System;
use crate::typed::Literal;
use crate::types::{Base, Decoration, Quantifier, Variance};

/// A piece of syntax and the text it covers.
#[derive(Clone, Debug)]
pub struct Spanned<Kind> {
    pub span: Span,
    pub kind: Box<Kind>,
}

impl<Kind> Spanned<Kind> {
    pub(crate) fn new(span: Span, kind: Kind) -> Self {
        Spanned { span, kind: Box::new(kind) }
    }
}

pub type Command = Spanned<CommandKind>;
pub type Type = Spanned<TypeKind>;
pub type Term = Spanned<TermKind>;
pub type Pattern = Spanned<PatternKind>;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub enum CommandKind {
    System(System),
    Import(String),
    Evaluate(Term),
    Define(Name, Option<Type>, Term),
    Def(Def),
    /// `X;` is an expression instead where `X` is a constructor.
    Assume(Assumption),
    Abbreviate(Name, Vec<TypeBinder>, Type),
    Data(Data),
    Open(Opening),
    Judgment(Vec<Assumption>, Question),
    /// A command with a syntax error. What it would define is kept, to avoid follow-on errors.
    Broken(Broken),
}

#[derive(Debug, Default)]
pub struct Broken {
    pub terms: Vec<Name>,
    pub types: Vec<Name>,
    pub is_import: bool,
}

#[derive(Debug)]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Term,
}

#[derive(Debug)]
pub struct Data {
    pub name: Name,
    pub parameters: Vec<(TypeBinder, Option<Variance>)>,
    pub constructors: Vec<(Name, Vec<Type>)>,
}

#[derive(Debug)]
pub enum Assumption {
    Type(TypeBinder),
    Term(Name, Type),
}

#[derive(Debug)]
pub enum Question {
    Subtype(Type, Type),
    Check(Term, Type),
    Type(Term),
    Normalize(Term),
    Equal(Term, Term, Type),
}

/// `X` or `X <: T`. In `X :: K`, the bound is the greatest type of that kind.
#[derive(Clone, Debug)]
pub struct TypeBinder {
    pub name: Name,
    pub bound: Option<Type>,
}

#[derive(Clone, Debug)]
pub enum Parameter {
    Type(TypeBinder),
    Term(Name, Option<Type>),
}

impl Parameter {
    pub(crate) fn name(&self) -> Name {
        match self {
            Parameter::Type(TypeBinder { name, .. }) | Parameter::Term(name, _) => *name,
        }
    }
}

/// `{X, x} = package`
#[derive(Clone, Debug)]
pub struct Opening {
    pub type_name: Name,
    pub name: Name,
    pub package: Term,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Top,
    Base(Base),
    Named(Name, Vec<Type>),
    Arrow(Type, Type),
    Quantified(Quantifier, Option<Decoration>, TypeBinder, Type),
    Meet(Type, Type),
    Recursive(Name, Type),
    Operator(TypeBinder, Type),
    /// The head is in parentheses.
    Apply(Type, Vec<Type>),
    Record(Vec<(Name, Type)>),
    Variant(Vec<(Name, Type)>),
}

#[derive(Clone, Debug)]
pub enum TermKind {
    /// A variable or a constructor.
    Name(Name),
    Literal(Literal),
    Lambda(Parameter, Term),
    Apply(Term, Vec<Argument>),
    Ascribe(Term, Type),
    Let {
        pattern: Pattern,
        annotation: Option<Type>,
        value: Term,
        body: Term,
    },
    LetRec {
        name: Name,
        annotation: Type,
        value: Term,
        body: Term,
    },
    Fix(Term),
    If(Term, Term, Term),
    Sequence(Term, Term),
    Record(Vec<(Name, Term)>),
    Project(Term, Name),
    Variant(Name, Term),
    Case(Term, Vec<(Pattern, Term)>),
    Pack {
        witness: Type,
        contents: Term,
        annotation: Type,
    },
    Unpack(Opening, Term),
    Try {
        body: Term,
        message: Option<Name>,
        handler: Term,
    },
    Inert(Type),
    Unary(Unary, Term),
    Binary(Binary, Term, Term),
}

#[derive(Clone, Debug)]
pub enum Argument {
    /// With the span of its brackets.
    Type(Span, Type),
    Term(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Succ,
    Pred,
    IsZero,
    Negate,
    Dereference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Assign,
    Or,
    And,
    Compare(Comparison),
    Arithmetic(Arithmetic),
    Concat,
    TimesFloat,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    /// A variable, or `_`.
    Name(Name),
    Literal(Literal),
    Constructor(Name, Vec<Pattern>),
    Record(Vec<(Name, Pattern)>),
    Variant(Name, Pattern),
}
