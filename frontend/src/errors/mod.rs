//! What can be wrong with a program.
//!
//! The parser and the checker report a [`Problem`], which holds types and not text. All wording is
//! in this module, which turns problems into [`Diagnostic`]s.

mod comparison;
mod diagnostic;
mod family;
mod habits;
mod hints;
mod mismatch;
mod modules;
mod report;
mod shapes;
mod syntax;
mod traps;
mod unknown_names;
mod wording;

pub use diagnostic::{Code, Diagnostic, Fix, Label, Severity};
pub(crate) use habits::misreading;
pub(crate) use modules::Hiding;

use crate::limits::Limit;
use crate::names::{Names, Symbol};
use crate::solver::Verdict;
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::typed::Operator;
use crate::types::{DataId, Kind, Shape, Type, TypeVar, Variance};

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    Syntax(SyntaxError),
    Limit(Limit),
    MisplacedSystem,
    Import {
        path: String,
        reason: String,
    },
    /// The files on the cycle, starting with the one imported again.
    ImportCycle(Vec<String>),

    UnknownName {
        kind: NameKind,
        name: Symbol,
        advice: Advice,
    },
    Repeated {
        what: Repeated,
        name: Symbol,
        first: Span,
    },
    TypeArity {
        name: Symbol,
        expected: usize,
        given: usize,
        /// The one that the name has, and the one that this use needs.
        kinds: [Kind; 2],
        is_variable: bool,
    },
    Kind {
        found: Kind,
        expected: Kind,
    },
    /// The type is the quantifier.
    NoPolarity(Type),
    /// In a TAPL file, an abbreviation mentions its own undeclared name.
    NotRecursive(Symbol),
    /// The span is that of an alternative which lacks this variable.
    UnboundInAlternative {
        name: Symbol,
        bound_at: Span,
    },
    /// This use comes after the end of the `let` that it seems to belong to.
    EndedLet {
        name: Symbol,
        bound_at: Span,
    },
    Trap(Trap),
    PatternArity {
        name: Symbol,
        expected: usize,
        given: usize,
    },
    Variance {
        parameter: Symbol,
        declared: Variance,
        found: Variance,
    },
    MeetOutsideWedge,
    BoundInWedge(Symbol),
    DecorationInWedge,

    Mismatch {
        found: Type,
        expected: Type,
        reason: Reason,
    },
    Undecided {
        found: Type,
        expected: Type,
    },
    /// FK-⊤ types it, and no derivation in F<:⊤ was found.
    UndecidedInTop,
    WrongShape {
        wanted: Shape,
        found: Type,
    },
    Incomparable(Incomparable),
    Escape {
        var: TypeVar,
        ty: Type,
    },
    MissingCase {
        example: String,
        site: MatchSite,
        has_guards: bool,
    },
    UnreachableArm,
    /// No value of this type matches the pattern.
    ImpossiblePattern(Type),
    /// `part` of `ty` has no η-expansion.
    UncompilableFix {
        ty: Type,
        part: Type,
    },

    /// An error that TAPL's checkers do not have, in one of their files. It becomes a failure at run time.
    Deferred(Box<Problem>),

    UndeterminedParameter(Symbol),
    UndeterminedTypeArgument {
        variables: Vec<Symbol>,
        position: usize,
    },
    Undetermined(Missing),
    ExplicitParameter(Symbol),
    ExplicitTypeArgument(Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameKind {
    Variable,
    Constructor,
    Type,
}

/// The likely cure for an unknown name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Advice {
    None,
    Spelling(Symbol),
    Import(&'static str),
    /// It is the `def` being defined, which has no result type.
    ResultType,
    /// It is the abbreviation being defined.
    NotRecursive,
    /// It is a parameter of the `def` before, which has ended.
    EndedDef,
    /// It is bound by a `let` in an earlier step of a sequence.
    EndedLet,
    /// It is the name being defined, by a form that is not recursive.
    NotRecursiveValue,
    /// It is the variable whose bound this is.
    FBound,
    IsAType,
    IsAConstructor(DataId),
    /// A qualified import has it, under this name.
    Qualified(Symbol),
    /// An imported file declares it here.
    Private(Span),
    /// It is a constructor of this type.
    Opaque(DataId),
}

/// What is legal, and seldom what was meant.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Trap {
    /// `x : T;` after the definition of `x` at this place.
    Signature(Symbol, Span),
    /// `X <: T;` where `X` is a type already.
    ForgottenQuestion(Symbol),
    /// `True;`
    CapitalisedValue(Symbol),
    /// This recursive value, which is no function, makes a cell.
    RecursiveState(Symbol),
    /// A `show` whose operand is known only to be a `Top`.
    ShownTop,
    /// An update adds this field, and the expected type hides it. The other is one that it resembles.
    HiddenField(Symbol, Option<Symbol>),
}

/// A type that was left out, and that nothing determines.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Missing {
    /// That of this `fold` or `unfold`.
    Recursive(Symbol),
    Package,
    /// That of the values for a `show` without its operand.
    Shown,
}

/// Why `==` cannot compare its operands.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Incomparable {
    /// With the type of the operand that holds it.
    Part(Type, IncomparablePart),
    /// Somewhere they have only `Top` in common.
    Unrelated([Type; 2]),
    DroppedField([Type; 2], Symbol),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct IncomparablePart {
    pub part: Type,
    /// The data type whose declaration has the part.
    pub within: Option<DataId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MatchSite {
    Let,
    Case,
    /// A `case` whose last arm is another `case`, without parentheses.
    AroundCase,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Repeated {
    Label,
    Parameter,
    Variable,
    Def,
    DataType,
    Constructor,
}

/// Why a type is expected. A span is where the expectation comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason {
    Annotation(Span),
    Result(Span),
    Argument(Span),
    Assignment(Span),
    Bound { variable: Symbol, is_inferred: bool },
    Operand(Operator),
    SecondOperand(Operator),
    Element(Span),
    Index,
    Condition,
    Guard,
    MissingElse,
    Sequence,
    Recursion,
}

impl Problem {
    pub(crate) fn is_error(&self) -> bool {
        !matches!(
            self,
            Problem::UnreachableArm
                | Problem::ImpossiblePattern(_)
                | Problem::NotRecursive(_)
                | Problem::EndedLet { .. }
                | Problem::Trap(_)
                | Problem::Deferred(_)
        )
    }

    /// Whether a further attempt at inference may resolve it.
    pub(crate) fn is_guess(&self) -> bool {
        matches!(
            self,
            Problem::UndeterminedParameter(_)
                | Problem::UndeterminedTypeArgument { .. }
                | Problem::Undetermined(_)
        )
    }

    /// Whether it matters only in a command that runs.
    pub(crate) fn concerns_running(&self) -> bool {
        matches!(self, Problem::UncompilableFix { .. })
            || matches!(self, Problem::Deferred(inner) if inner.concerns_running())
    }

    /// The answer that it gives to a `#check`, if it is about typing.
    #[expect(clippy::wildcard_enum_match_arm, reason = "any other problem stays an error")]
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        match self {
            Problem::Undecided { .. } | Problem::UndecidedInTop => Some(Verdict::Unknown),
            Problem::Mismatch { .. }
            | Problem::WrongShape { .. }
            | Problem::Incomparable(_)
            | Problem::Escape { .. }
            | Problem::MissingCase { .. }
            | Problem::ExplicitTypeArgument(_) => Some(Verdict::No),
            _ => None,
        }
    }
}

/// The one of `known` that `name` most likely misspells.
pub(crate) fn closest_name(
    names: &Names,
    name: Symbol,
    known: impl IntoIterator<Item = Symbol>,
) -> Option<Symbol> {
    let text = names[name].to_lowercase();
    let unqualified = text.rsplit('.').next().unwrap_or_default();
    let tolerance = (unqualified.chars().count() / 3).min(3);
    let is_capital = |name: Symbol| names[name].starts_with(char::is_uppercase);
    let near = known
        .into_iter()
        .filter(|&other| names[other].len().abs_diff(text.len()) <= 3 && text.len() < 100)
        .filter(|&other| {
            is_capital(other) == is_capital(name) || names[other].to_lowercase() == text
        });
    let scored = near.map(|other| {
        (strsim::osa_distance(&text, &names[other].to_lowercase()), &names[other], other)
    });
    scored.min().filter(|&(distance, ..)| distance <= tolerance).map(|(.., other)| other)
}
