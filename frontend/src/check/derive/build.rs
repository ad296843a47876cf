//! Short names for the terms that derived code is made of. None of them stands in any source.

use crate::names::Symbol;
use crate::primitive::Builtin;
use crate::typed::{Arm, Literal, Operator, Pattern, Predefined, Term, TermKind, TermVar};
use crate::types::{ConstructorId, Type};

/// One of the ways in which the values of a type are made.
#[derive(Clone, Copy)]
pub enum Form {
    Constructor(ConstructorId),
    /// With the whole variant type.
    Variant(Symbol, Type),
}

impl Form {
    pub fn pattern(self, fields: &[TermVar]) -> Pattern {
        match self {
            Form::Constructor(id) => {
                Pattern::Constructor(id, fields.iter().copied().map(Pattern::Var).collect())
            }
            Form::Variant(label, among) => {
                Pattern::Variant { label, payload: Box::new(Pattern::Var(fields[0])), among }
            }
        }
    }
}

pub fn var(var: TermVar) -> Term {
    Term::made(TermKind::Var(var))
}

pub fn unit() -> Term {
    Term::made(TermKind::Literal(Literal::Unit))
}

pub fn bool(value: bool) -> Term {
    Term::made(TermKind::Literal(Literal::Bool(value)))
}

pub fn nat(value: i64) -> Term {
    Term::made(TermKind::Literal(Literal::Nat(value)))
}

pub fn string(text: &str) -> Term {
    Term::made(TermKind::Literal(Literal::String(text.into())))
}

pub fn builtin(builtin: Builtin) -> Term {
    Term::made(TermKind::Predefined(Predefined::Builtin(builtin)))
}

pub fn call(function: Term, arguments: impl IntoIterator<Item = Term>) -> Term {
    arguments
        .into_iter()
        .fold(function, |function, argument| Term::made(TermKind::Apply(function, argument)))
}

pub fn instance(function: Term, ty: Type) -> Term {
    Term::made(TermKind::Instantiate(function, ty))
}

pub fn operate(operator: Operator, operands: impl Into<Vec<Term>>) -> Term {
    Term::made(TermKind::Operate(operator, operands.into()))
}

pub fn project(record: &Term, label: Symbol) -> Term {
    Term::made(TermKind::Project(record.clone(), label))
}

pub fn abstracted(parameters: &[(TermVar, Type)], body: Term) -> Term {
    parameters.iter().rfold(body, |body, &(var, ty)| Term::made(TermKind::Lambda(var, ty, body)))
}

pub fn lets(definitions: Vec<(TermVar, Term)>, body: Term) -> Term {
    definitions
        .into_iter()
        .rfold(body, |body, (var, value)| Term::made(TermKind::Let(var, value, body)))
}

/// `letrec name : ty = value in body`
pub fn letrec(name: TermVar, ty: Type, value: Term, body: Term) -> Term {
    lets(vec![(name, Term::made(TermKind::Fix(name, ty, value)))], body)
}

pub fn sequence(steps: impl Into<Vec<Term>>) -> Term {
    let whole = steps
        .into()
        .into_iter()
        .rev()
        .reduce(|rest, first| Term::made(TermKind::Sequence(first, rest)));
    whole.unwrap_or_else(unit)
}

pub fn conditional(condition: Term, consequent: Term, alternative: Term, ty: Type) -> Term {
    Term::made(TermKind::If { condition, consequent, alternative, ty })
}

pub fn when(condition: Term, action: Term) -> Term {
    conditional(condition, action, unit(), Type::UNIT)
}

pub fn case((subject, subject_type): (&Term, Type), arms: Vec<Arm>, ty: Type) -> Term {
    Term::made(TermKind::Case { subject: subject.clone(), subject_type, arms, ty })
}
