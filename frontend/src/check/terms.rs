//! Minimal typing, and checking against a known type.
//!
//! [`Checker::minimal_type`] is the paper's table of minimal typing rules. [`Checker::check`] is
//! that followed by subsumption, except that it takes the expected type into the term where it
//! can: errors then point at the part at fault, and branches need no join.

use super::Checker;
use crate::errors::{Problem, Reason};
use crate::names::Symbol;
use crate::solver::Verdict;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name, TermKind as Syntax};
use crate::typed::{Term, TermKind};
use crate::types::{Fields, Node, Shape, Type, Types};

#[derive(Clone)]
pub struct Typed {
    pub term: Term,
    pub ty: Type,
}

impl Typed {
    pub fn new(span: Span, kind: TermKind, ty: Type) -> Typed {
        Typed { term: Term::new(span, kind), ty }
    }
}

/// A type that a term must have, and why.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Type,
    pub reason: Reason,
}

impl Expected {
    pub fn part(self, ty: Type) -> Expected {
        Expected { ty, ..self }
    }
}

/// What the surroundings of a term say of its type. Only inference listens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    None,
    /// Probably this type, which may have holes.
    Like(Type),
    /// The caller will demand a subtype of this.
    Below(Type),
}

impl Hint {
    pub fn ty(self) -> Option<Type> {
        match self {
            Hint::None => None,
            Hint::Like(ty) | Hint::Below(ty) => Some(ty),
        }
    }

    /// The hint for a part of the term. `select` finds that part in a type.
    pub fn part(
        self,
        types: &mut Types,
        mut select: impl FnMut(&mut Types, Node) -> Option<Type>,
    ) -> Hint {
        match self.ty() {
            None => Hint::None,
            Some(ty) if ty.is_unknown() => Hint::Like(ty),
            Some(ty) => {
                let part = types.shapes(ty).into_iter().find_map(|shape| select(types, shape));
                part.map_or(Hint::None, Hint::Like)
            }
        }
    }
}

/// Which way types flow, for the constructs that only pass a type through.
#[derive(Clone, Copy)]
pub enum Mode {
    Synth(Hint),
    Check(Expected),
}

impl Checker<'_> {
    pub(super) fn synth(&mut self, term: &ast::Term, hint: Hint) -> Typed {
        self.elaborate(term, Mode::Synth(hint))
    }

    pub(super) fn check(&mut self, term: &ast::Term, expected: Expected) -> Term {
        self.elaborate(term, Mode::Check(expected)).term
    }

    pub(super) fn elaborate(&mut self, term: &ast::Term, mode: Mode) -> Typed {
        let typed = deep(|| self.elaborate_here(term, mode));
        self.index_type(term.span, typed.ty);
        match mode {
            Mode::Synth(_) => typed,
            Mode::Check(expected) => Typed { term: self.subsume(typed, expected), ty: expected.ty },
        }
    }

    fn elaborate_here(&mut self, term: &ast::Term, mode: Mode) -> Typed {
        match (&*term.kind, mode) {
            (Syntax::Let { pattern, annotation, value, body }, _) => {
                self.binding(term.span, pattern, annotation.as_ref(), value, body, mode)
            }
            (Syntax::LetRec { name, annotation, value, body }, _) => {
                self.recursive_binding(term.span, *name, annotation, value, body, mode)
            }
            (Syntax::Sequence(first, rest), _) => self.sequence(term.span, first, rest, mode),
            (Syntax::If(condition, yes, no), _) => {
                self.conditional(term.span, condition, [yes, no], mode)
            }
            (Syntax::Case(subject, arms), _) => self.case(term.span, subject, arms, mode),
            (Syntax::Unpack(opening, body), _) => self.unpack(term.span, opening, body, mode),
            (_, Mode::Synth(hint)) => self.minimal_type(term, hint),
            (_, Mode::Check(expected)) => match self.check_introduction(term, expected) {
                Some(term) => Typed { term, ty: expected.ty },
                None => self.minimal_type(term, Hint::Below(expected.ty)),
            },
        }
    }

    fn minimal_type(&mut self, term: &ast::Term, hint: Hint) -> Typed {
        let span = term.span;
        match &*term.kind {
            // top, and the other constants
            Syntax::Literal(literal) => {
                Typed::new(span, TermKind::Literal(literal.clone()), literal.ty())
            }
            // var
            Syntax::Name(name) => {
                let typed = self.name(*name);
                self.instantiate_to_fit(typed, hint)
            }
            // →-i and ∀-i
            Syntax::Lambda(..) => self.abstraction(term, hint),
            // →-e and ∀-e
            Syntax::Apply(head, arguments) => self.application(span, head, arguments, hint),
            Syntax::Ascribe(inner, annotation) => self.ascription(span, inner, annotation),
            Syntax::Fix(function) => self.fix(span, function, hint),
            Syntax::Record(fields) => self.record(span, fields, hint),
            Syntax::Project(record, label) => {
                let typed = self.projection(span, record, *label);
                self.instantiate_to_fit(typed, hint)
            }
            Syntax::Variant(label, payload) => self.variant(span, label.symbol, payload, hint),
            Syntax::Pack { witness, contents, annotation } => {
                self.pack(span, witness, contents, annotation)
            }
            Syntax::Inert(syntax) => {
                self.met_inert = true;
                let ty = self.resolve_type(syntax);
                Typed::new(span, TermKind::Inert(ty), ty)
            }
            Syntax::Unary(operator, operand) => {
                let typed = self.unary(span, *operator, operand, hint);
                self.instantiate_to_fit(typed, hint)
            }
            Syntax::Binary(operator, left, right) => {
                self.binary(span, *operator, left, right, hint)
            }
            Syntax::Let { .. }
            | Syntax::LetRec { .. }
            | Syntax::Sequence(..)
            | Syntax::If(..)
            | Syntax::Case(..)
            | Syntax::Unpack(..) => self.synth(term, hint),
        }
    }

    /// Checks a term that builds a value part by part, if it has the form of the expected type.
    fn check_introduction(&mut self, term: &ast::Term, expected: Expected) -> Option<Term> {
        let kind = match (&*term.kind, self.tables.types.view(expected.ty)) {
            (Syntax::Lambda(parameter, body), shape) => {
                self.check_abstraction(parameter, body, shape, expected)?
            }
            (Syntax::Record(fields), Node::Record(wanted)) => {
                self.check_record(fields, &wanted, expected)?
            }
            (Syntax::Variant(label, payload), Node::Variant(cases)) => {
                let wanted = cases.get(label.symbol)?;
                TermKind::Variant(label.symbol, self.check(payload, expected.part(wanted)))
            }
            _ => return None,
        };
        Some(Term::new(term.span, kind))
    }

    /// The rule of subsumption.
    pub(super) fn subsume(&mut self, typed: Typed, expected: Expected) -> Term {
        self.require_subtype(typed.term.span, typed.ty, expected);
        typed.term
    }

    pub(super) fn require_subtype(&mut self, span: Span, found: Type, expected: Expected) {
        let Expected { ty: expected, reason } = expected;
        match self.tables.solver().subtype(found, expected) {
            Verdict::Yes => {}
            Verdict::No => self.report(span, Problem::Mismatch { found, expected, reason }),
            Verdict::Unknown => self.report(span, Problem::Undecided { found, expected }),
        }
    }

    /// What `select` finds in each conjunct of `ty`, after promoting variables. Where it finds
    /// nothing, the fault is reported and the error holds the type with which to go on.
    pub(super) fn eliminate<Part>(
        &mut self,
        span: Span,
        ty: Type,
        wanted: Shape,
        select: impl FnMut(Node) -> Option<Part>,
    ) -> Result<Vec<Part>, Type> {
        let shapes = self.tables.types.shapes(ty);
        let unknown = shapes.iter().find_map(|shape| match shape {
            Node::Hole => Some(Type::HOLE),
            Node::Error => Some(Type::ERROR),
            _ => None,
        });
        let parts: Vec<Part> = shapes.into_iter().filter_map(select).collect();
        if !parts.is_empty() {
            return Ok(parts);
        }
        Err(unknown.unwrap_or_else(|| {
            self.report(span, Problem::WrongShape { wanted, found: ty });
            Type::ERROR
        }))
    }

    /// As [`Checker::eliminate`], for a part that is the meet of what each conjunct gives.
    pub(super) fn component(
        &mut self,
        span: Span,
        ty: Type,
        wanted: Shape,
        select: impl FnMut(Node) -> Option<Type>,
    ) -> Type {
        match self.eliminate(span, ty, wanted, select) {
            Ok(parts) => self.tables.types.meet_all(parts).unwrap_or(Type::ERROR),
            Err(unknown) => unknown,
        }
    }

    pub(super) fn field_type(&mut self, label: Name, record: Type) -> Type {
        self.component(label.span, record, Shape::Field(label.symbol), |shape| {
            shape.field(label.symbol)
        })
    }

    pub(super) fn ascription(
        &mut self,
        span: Span,
        term: &ast::Term,
        annotation: &ast::Type,
    ) -> Typed {
        let ty = self.resolve_type(annotation);
        let term = self.check(term, Expected { ty, reason: Reason::Annotation(annotation.span) });
        Typed::new(span, TermKind::Ascribe(term, ty), ty)
    }

    fn sequence(&mut self, span: Span, first: &ast::Term, rest: &ast::Term, mode: Mode) -> Typed {
        let first = self.check(first, Expected { ty: Type::UNIT, reason: Reason::Sequence });
        let rest = self.elaborate(rest, mode);
        Typed::new(span, TermKind::Sequence(first, rest.term), rest.ty)
    }

    fn record(&mut self, span: Span, fields: &[(Name, ast::Term)], hint: Hint) -> Typed {
        let distinct = self.distinct_labels(fields);
        let field = |(label, value): &(Name, ast::Term)| {
            let hint = hint.part(&mut self.tables.types, |_, shape| shape.field(label.symbol));
            let Typed { term, ty } = self.synth(value, hint);
            ((label.symbol, term), (label.symbol, ty))
        };
        let (terms, types): (Vec<_>, Vec<_>) = fields.iter().map(field).unzip();
        let ty = if distinct { self.tables.types.record(types) } else { Type::ERROR };
        Typed::new(span, TermKind::Record(terms), ty)
    }

    fn check_record(
        &mut self,
        fields: &[(Name, ast::Term)],
        wanted: &Fields,
        expected: Expected,
    ) -> Option<TermKind> {
        let provided = fields.iter().filter(|(label, _)| wanted.get(label.symbol).is_some());
        if provided.count() != wanted.len() {
            return None;
        }
        self.distinct_labels(fields);
        let field = |(label, value): &(Name, ast::Term)| match wanted.get(label.symbol) {
            Some(ty) => (label.symbol, self.check(value, expected.part(ty))),
            None => (label.symbol, self.synth(value, Hint::None).term),
        };
        Some(TermKind::Record(fields.iter().map(field).collect()))
    }

    pub(super) fn distinct_labels<Field>(&mut self, fields: &[(Name, Field)]) -> bool {
        self.forbid_repeats(crate::errors::Repeated::Label, fields.iter().map(|field| field.0))
    }

    fn projection(&mut self, span: Span, record: &ast::Term, label: Name) -> Typed {
        let record = self.synth(record, Hint::None);
        let ty = self.field_type(label, record.ty);
        Typed::new(span, TermKind::Project(record.term, label.symbol), ty)
    }

    fn variant(&mut self, span: Span, label: Symbol, payload: &ast::Term, hint: Hint) -> Typed {
        let hint = hint.part(&mut self.tables.types, |_, shape| shape.case(label));
        let payload = self.synth(payload, hint);
        let ty = self.tables.types.variant([(label, payload.ty)]);
        Typed::new(span, TermKind::Variant(label, payload.term), ty)
    }
}
