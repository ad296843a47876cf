//! Explicitly typed programs: what the checker makes of a file.
//!
//! Names are resolved, and every annotation that inference chose is in place. F∧ has the terms of
//! FK-⊤ and differs only in their types, so the ∧-encoding maps these programs to these programs.

use std::sync::Arc;

use cranelift_entity::entity_impl;

use crate::names::Symbol;
use crate::primitive::{Arithmetic, Builtin, Comparison};
use crate::solver::Verdict;
use crate::source::Span;
use crate::system::System;
use crate::types::{AliasId, Base, Binder, ConstructorId, DataId, Type, TypeVar};

mod normal_form;
mod predefined;
mod traverse;

pub use normal_form::NormalForm;
pub use predefined::Predefined;
pub use traverse::Rewrite;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub system: System,
    /// In the order in which they run, with imported commands in the place of their import.
    pub commands: Vec<Command>,
}

#[derive(Clone, Debug)]
pub struct Command {
    pub span: Span,
    pub origin: Origin,
    /// Whether it depends on an assumed term, and so cannot run.
    pub is_open: bool,
    /// Whether an uncaught `error` ends only this command, as it does in a TAPL file.
    pub survives_error: bool,
    pub kind: CommandKind,
}

impl Command {
    /// One that can run, and that an `error` stops.
    pub fn new(span: Span, origin: Origin, kind: CommandKind) -> Command {
        Command { span, origin, is_open: false, survives_error: false, kind }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Written in the main file.
    Main,
    /// Brought in by this import in the main file.
    Import(Span),
    /// Made by the checker for another command, such as the function that an `==` calls, or the
    /// declaration of a type that a TAPL file uses without declaring it.
    Implied,
}

#[derive(Clone, Debug)]
pub enum CommandKind {
    Evaluate(Term, Type),
    Define(Definition),
    /// Definitions that all reach each other.
    DefineRecursive(Vec<Definition>),
    Assume(Assumption),
    Abbreviate(AliasId),
    Data(Vec<DataId>),
    Open(Opening),
    Judgment(Vec<Assumption>, Question),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub span: Span,
    pub var: TermVar,
    pub ty: Type,
    /// Whether `ty` was given, and so may be larger than the minimal type.
    pub is_declared: bool,
    pub value: Term,
}

#[derive(Clone, Copy, Debug)]
pub enum Assumption {
    Type(TypeVar),
    Term(TermVar, Type),
}

impl Assumption {
    pub fn as_term(self) -> Option<(TermVar, Type)> {
        if let Assumption::Term(var, ty) = self { Some((var, ty)) } else { None }
    }

    /// What an abstraction over this puts into its type.
    pub fn binder(self) -> Binder {
        match self {
            Assumption::Type(var) => Binder::Type(var),
            Assumption::Term(_, ty) => Binder::Term(ty),
        }
    }
}

/// A judgment with its answer. The checker leaves those of `#normalize` and `#equal` as `None`, for
/// the theory tools to fill in.
#[derive(Clone, Debug)]
pub enum Question {
    Subtype(Type, Type, Verdict),
    /// Unless the verdict is yes, the term may be ill typed.
    Check(Term, Type, Verdict),
    Type(Term, Type),
    /// The normal form is that of the source, even in the encoding of a program.
    Normalize(Term, Type, Option<Arc<NormalForm>>),
    Equal(Term, Term, Type, Option<Verdict>),
}

/// `{X, x} = package`
#[derive(Clone, Debug)]
pub struct Opening {
    pub type_var: TypeVar,
    pub var: TermVar,
    /// The type of `var`.
    pub contents: Type,
    pub package: Term,
    /// The existential type at which the package is opened.
    pub package_type: Type,
}

/// A term variable. Each binder has its own, except that `letrec` binds one twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermVar(u32);
entity_impl!(TermVar, "x");

#[derive(Clone, Debug)]
pub struct Term {
    pub span: Span,
    pub kind: Box<TermKind>,
}

impl Term {
    pub fn new(span: Span, kind: TermKind) -> Term {
        Term { span, kind: Box::new(kind) }
    }

    /// A term that stands in no source.
    pub fn made(kind: TermKind) -> Term {
        Term::new(Span::default(), kind)
    }

    /// `fail [ty] message`
    pub(crate) fn failure(span: Span, ty: Type, message: &str) -> Term {
        let at = |kind| Term::new(span, kind);
        let fail = at(TermKind::Predefined(Predefined::Builtin(Builtin::Fail)));
        let message = at(TermKind::Literal(Literal::String(message.into())));
        at(TermKind::Apply(at(TermKind::Instantiate(fail, ty)), message))
    }

    /// The parameter and the body, if this is an abstraction over a term or a type.
    pub fn as_abstraction(&self) -> Option<(Assumption, &Term)> {
        if let TermKind::Lambda(var, ty, body) = &*self.kind {
            Some((Assumption::Term(*var, *ty), body))
        } else if let TermKind::TypeLambda(var, body) = &*self.kind {
            Some((Assumption::Type(*var), body))
        } else {
            None
        }
    }
}

/// The constructs with several branches carry their type, so that nothing later needs joins.
#[derive(Clone, Debug)]
pub enum TermKind {
    Var(TermVar),
    Literal(Literal),
    Predefined(Predefined),
    Constructor(ConstructorId),
    Lambda(TermVar, Type, Term),
    /// The variable knows its bound.
    TypeLambda(TypeVar, Term),
    Apply(Term, Term),
    Instantiate(Term, Type),
    Ascribe(Term, Type),
    Let(TermVar, Term, Term),
    /// `fix (lambda x:T. t)`, which has the type of `t`.
    Fix(TermVar, Type, Term),
    Sequence(Term, Term),
    If {
        condition: Term,
        consequent: Term,
        alternative: Term,
        ty: Type,
    },
    Record(Vec<(Symbol, Term)>),
    Project(Term, Symbol),
    Variant(Symbol, Term),
    Case {
        subject: Term,
        subject_type: Type,
        arms: Vec<Arm>,
        ty: Type,
    },
    Pack {
        witness: Type,
        contents: Term,
        ty: Type,
    },
    Unpack {
        opening: Opening,
        body: Term,
        ty: Type,
    },
    /// The type is the recursive one.
    Fold(Type, Term),
    Unfold(Type, Term),
    /// `error`
    Raise,
    Try {
        body: Term,
        message: Option<TermVar>,
        handler: Term,
        ty: Type,
    },
    Inert(Type),
    Operate(Operator, Vec<Term>),
    /// Stands for what an error was reported about.
    Error,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// If this is false, the next arm is tried.
    pub guard: Option<Term>,
    pub body: Term,
}

impl Arm {
    pub fn unguarded(pattern: Pattern, body: Term) -> Arm {
        Arm { pattern, guard: None, body }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.guard.iter().chain([&self.body])
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.guard.iter_mut().chain([&mut self.body])
    }

    /// The pattern, and whether it has a guard.
    pub fn head(&self) -> (&Pattern, bool) {
        (&self.pattern, self.guard.is_some())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Top,
    Unit,
    Bool(bool),
    Nat(i64),
    /// Written with a minus sign.
    Int(i64),
    Float(f64),
    String(Arc<str>),
}

impl Literal {
    /// Whether no program can tell the two apart.
    pub fn is_same_value(&self, other: &Literal) -> bool {
        match (self, other) {
            (Literal::Nat(own) | Literal::Int(own), Literal::Nat(other) | Literal::Int(other)) => {
                own == other
            }
            (Literal::Float(own), Literal::Float(other)) => own.to_bits() == other.to_bits(),
            _ => self == other,
        }
    }

    /// The type of the values that it can be matched against.
    pub fn matched_type(&self) -> Type {
        if let Literal::Nat(_) = self { Type::INT } else { self.ty() }
    }

    pub fn ty(&self) -> Type {
        match self {
            Literal::Top => Type::TOP,
            Literal::Unit => Type::UNIT,
            Literal::Bool(_) => Type::BOOL,
            Literal::Nat(_) => Type::NAT,
            Literal::Int(_) => Type::INT,
            Literal::Float(_) => Type::FLOAT,
            Literal::String(_) => Type::STRING,
        }
    }
}

/// An operator. An overloaded one has the type at which its operands are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Succ,
    Pred,
    IsZero,
    TimesFloat,
    Negate(Base),
    Arithmetic(Arithmetic, Base),
    Compare(Comparison, Base),
    Concat,
    And,
    Or,
    Dereference,
    Assign,
}

impl Operator {
    /// Whether the two do the same to operands that both accept.
    pub fn is_like(self, other: Operator) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
            && self.symbol() == other.symbol()
            && self
                .signature()
                .zip(other.signature())
                .is_none_or(|(own, other)| own.0.is_below(other.0) || other.0.is_below(own.0))
    }

    /// The type of each operand and that of the result; `None` for the operators on references.
    pub fn signature(self) -> Option<(Base, Base)> {
        Some(match self {
            Operator::Succ | Operator::Pred => (Base::Nat, Base::Nat),
            Operator::IsZero => (Base::Nat, Base::Bool),
            Operator::TimesFloat => (Base::Float, Base::Float),
            Operator::Negate(Base::Nat) | Operator::Arithmetic(Arithmetic::Subtract, Base::Nat) => {
                (Base::Nat, Base::Int)
            }
            Operator::Negate(base) | Operator::Arithmetic(_, base) => (base, base),
            Operator::Compare(_, base) => (base, Base::Bool),
            Operator::Concat => (Base::String, Base::String),
            Operator::And | Operator::Or => (Base::Bool, Base::Bool),
            Operator::Dereference | Operator::Assign => return None,
        })
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Operator::Succ => "succ",
            Operator::Pred => "pred",
            Operator::IsZero => "iszero",
            Operator::TimesFloat => "timesfloat",
            Operator::Negate(_) => "-",
            Operator::Arithmetic(arithmetic, _) => arithmetic.symbol(),
            Operator::Compare(comparison, _) => comparison.symbol(),
            Operator::Concat => "++",
            Operator::And => "&&",
            Operator::Or => "||",
            Operator::Dereference => "!",
            Operator::Assign => ":=",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    Var(TermVar),
    Literal(Literal),
    Constructor(ConstructorId, Vec<Pattern>),
    Record(Vec<(Symbol, Pattern)>),
    /// `among` is the variant type whose labels can arrive.
    Variant {
        label: Symbol,
        payload: Box<Pattern>,
        among: Type,
    },
    /// One for a value of `Bot`. None arrives, so it counts as matching, and its variables as `Bot`.
    Absurd(Box<Pattern>),
}
