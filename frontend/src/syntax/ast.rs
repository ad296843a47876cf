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

pub type Type = Spanned<TypeKind>;
pub type Term = Spanned<TermKind>;
pub type Pattern = Spanned<PatternKind>;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub struct Command {
    pub span: Span,
    pub visibility: Visibility,
    pub kind: Box<CommandKind>,
}

/// What the importers of a file see of a declaration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Public,
    /// A data type, but not its constructors.
    Opaque,
    Private,
}

#[derive(Debug)]
pub enum CommandKind {
    System(System),
    /// The path, and the name after `as`.
    Import(String, Option<Name>),
    Evaluate(Term),
    Define(Name, Option<Type>, Term),
    /// `pattern = term`
    Destructure(Pattern, Option<Type>, Term),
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
    If(Term, Term, Option<Term>),
    Sequence(Term, Term),
    Record(Vec<(Name, Term)>),
    /// `{r with a = t}`
    Update(Term, Vec<(Name, Term)>),
    Project(Term, Name),
    /// `a.[i]`, with the value that is assigned to it if there is one.
    Index {
        array: Term,
        index: Term,
        value: Option<Term>,
    },
    Variant(Name, Term),
    Case(Term, Vec<Arm>),
    Pack {
        witness: Type,
        contents: Term,
        annotation: Option<Type>,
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
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Term>,
    pub body: Term,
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
    /// `x @ p`
    Named(Name, Pattern),
    /// `p | q`
    Alternatives(Vec<Pattern>),
}

impl Pattern {
    /// The patterns directly inside this one.
    pub fn parts(&self) -> Vec<&Pattern> {
        match &*self.kind {
            PatternKind::Name(_) | PatternKind::Literal(_) => Vec::new(),
            PatternKind::Constructor(_, parts) | PatternKind::Alternatives(parts) => {
                parts.iter().collect()
            }
            PatternKind::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            PatternKind::Variant(_, part) | PatternKind::Named(_, part) => vec![part],
        }
    }

    /// This pattern with `parts` in the place of its own.
    pub(crate) fn with_parts(&self, mut parts: Vec<Pattern>) -> Pattern {
        let kind = match &*self.kind {
            leaf @ (PatternKind::Name(_) | PatternKind::Literal(_)) => leaf.clone(),
            PatternKind::Constructor(name, _) => PatternKind::Constructor(*name, parts),
            PatternKind::Alternatives(_) => PatternKind::Alternatives(parts),
            PatternKind::Record(fields) => {
                PatternKind::Record(fields.iter().map(|field| field.0).zip(parts).collect())
            }
            PatternKind::Variant(label, _) => PatternKind::Variant(*label, parts.remove(0)),
            PatternKind::Named(name, _) => PatternKind::Named(*name, parts.remove(0)),
        };
        Pattern::new(self.span, kind)
    }

    /// This pattern and all those inside it, from left to right.
    pub(crate) fn walk(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let pattern = pending.pop()?;
            pending.extend(pattern.parts().into_iter().rev());
            Some(pattern)
        })
    }

    /// Each name that is written as a variable, even `_`, and once for each alternative.
    pub fn variables(&self) -> impl Iterator<Item = Name> {
        self.walk().filter_map(|part| {
            let (PatternKind::Name(name) | PatternKind::Named(name, _)) = *part.kind else {
                return None;
            };
            Some(name)
        })
    }
}

/// The constructors that the syntax of lists stands for.
pub const NIL: &str = "Nil";
pub const CONS: &str = "Cons";

/// Terms and patterns, in both of which a constructor can have fields.
pub(crate) trait Constructs: Sized {
    fn construct(span: Span, constructor: Name, fields: Vec<Spanned<Self>>) -> Spanned<Self>;
}

impl Constructs for TermKind {
    fn construct(span: Span, constructor: Name, fields: Vec<Term>) -> Term {
        if fields.is_empty() {
            return Term::new(span, TermKind::Name(constructor));
        }
        let head = Term::new(constructor.span, TermKind::Name(constructor));
        Term::new(span, TermKind::Apply(head, fields.into_iter().map(Argument::Term).collect()))
    }
}

impl Constructs for PatternKind {
    fn construct(span: Span, constructor: Name, fields: Vec<Pattern>) -> Pattern {
        Pattern::new(span, PatternKind::Constructor(constructor, fields))
    }
}
