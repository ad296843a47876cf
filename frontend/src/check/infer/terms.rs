//! The walk over a term's syntax.
//!
//! Where a type is expected, it is taken into the term as far as it can be. Errors then point at the
//! part at fault, parameters get their types, and branches need no join.

use super::Inference;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::check::scope::TermMeaning;
use crate::errors::{Problem, Reason};
use crate::names::Symbol;
use crate::solver::Verdict;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name, TermKind as Syntax};
use crate::system::Fragment;
use crate::typed::{Literal, Term, TermKind};
use crate::types::{Node, Shape, Type};

impl Inference<'_> {
    pub(super) fn synth(&mut self, term: &ast::Term, hint: Hint) -> Typed {
        self.elaborate(term, Mode::Synth(hint))
    }

    /// A term that is about to be taken apart.
    pub(super) fn used(&mut self, term: &ast::Term, wanted: Shape) -> Typed {
        let typed = self.synth(term, Hint::None);
        self.unfolded(typed, wanted)
    }

    pub(super) fn check(&mut self, term: &ast::Term, expected: Expected) -> Term {
        self.elaborate(term, Mode::Check(expected)).term
    }

    pub(super) fn elaborate(&mut self, term: &ast::Term, mode: Mode) -> Typed {
        let views = self.findings.library_views;
        let typed = deep(|| self.elaborate_here(term, mode));
        self.count_library_views(views, &typed, mode);
        self.index_type(term.span, typed.ty);
        match mode {
            Mode::Synth(_) => typed,
            Mode::Check(expected) => Typed { term: self.subsume(typed, expected), ty: expected.ty },
        }
    }

    fn elaborate_here(&mut self, term: &ast::Term, mode: Mode) -> Typed {
        if let Mode::Check(expected) = mode
            && let Some(kind) = self.check_introduction(term, expected)
        {
            return Typed::new(term.span, kind, expected.ty);
        }
        let (span, hint) = (term.span, mode.hint());
        match &*term.kind {
            Syntax::Literal(literal) => {
                Typed::new(span, TermKind::Literal(literal.clone()), literal.ty())
            }
            Syntax::Name(_) if let Some(word) = self.as_word(term) => {
                self.word(span, word, &[], hint).0
            }
            Syntax::Name(name) => {
                let typed = self.name(*name);
                self.instantiate_to_fit(typed, hint)
            }
            Syntax::Lambda(..) => self.abstraction(term, hint),
            Syntax::Apply(head, arguments) => self.application(span, head, arguments, hint),
            Syntax::Ascribe(inner, annotation) => self.ascription(span, inner, annotation),
            Syntax::Fix(function) => self.fix(span, function, hint),
            Syntax::Record(fields) => self.record(span, fields, hint),
            Syntax::Update(record, changes) => self.update(span, record, changes, mode),
            Syntax::Index { array, index, value } => {
                let typed = self.element(span, array, index, value.as_ref());
                self.instantiate_to_fit(typed, hint)
            }
            Syntax::If(condition, consequent, None) => {
                self.if_without_else(span, condition, consequent)
            }
            Syntax::Project(record, label) => {
                let typed = self.projection(span, record, *label);
                self.instantiate_to_fit(typed, hint)
            }
            Syntax::Variant(label, payload) => self.variant(span, label.symbol, payload, hint),
            Syntax::Pack { witness, contents, annotation } => {
                self.pack(span, witness, contents, annotation.as_ref(), hint)
            }
            Syntax::Inert(syntax) => {
                self.findings.has_inert = true;
                let ty = self.resolver().resolve_type(syntax);
                Typed::new(span, TermKind::Inert(ty), ty)
            }
            Syntax::Unary(operator, operand) => {
                let typed = self.unary(span, *operator, operand, hint);
                self.instantiate_to_fit(typed, hint)
            }
            Syntax::Binary(operator, left, right) => {
                self.binary(span, *operator, left, right, hint)
            }
            // These have the type of one of their parts, so the mode passes to that part.
            Syntax::Let { pattern, annotation, value, body } => {
                self.binding(span, pattern, annotation.as_ref(), value, body, mode)
            }
            Syntax::LetRec { name, annotation, value, body } => {
                self.recursive_binding(span, *name, annotation, value, body, mode)
            }
            Syntax::Sequence(first, rest) => self.sequence(span, first, rest, mode),
            Syntax::If(condition, yes, Some(no)) => {
                self.conditional(span, condition, [yes, no], mode)
            }
            Syntax::Case(subject, arms) => self.case(span, subject, arms, mode),
            Syntax::Try { body, message, handler } => {
                self.handling(span, body, *message, handler, mode)
            }
            Syntax::Unpack(opening, body) => self.unpack(span, opening, body, mode),
        }
    }

    /// Checks a term that builds a value part by part, if it has the form of the expected type.
    fn check_introduction(&mut self, term: &ast::Term, expected: Expected) -> Option<TermKind> {
        if let Some(folded) = self.check_folded(term, expected) {
            return Some(folded);
        }
        let types = &mut self.tables.types;
        if let Syntax::Lambda(parameter, body) = &*term.kind {
            let shape = types.view(expected.ty);
            self.check_abstraction(parameter, body, shape, expected)
        } else if let Syntax::Record(fields) = &*term.kind {
            let Node::Record(wanted) = types.view(expected.ty) else { return None };
            self.check_record(fields, &wanted, expected)
        } else if let Syntax::Variant(label, payload) = &*term.kind {
            let wanted = types.view(expected.ty).case(label.symbol)?;
            Some(TermKind::Variant(label.symbol, self.check(payload, expected.part(wanted))))
        } else {
            None
        }
    }

    /// A variable or a constructor as a term.
    fn name(&mut self, name: Name) -> Typed {
        let decoration = self.file.system.abstraction_decoration();
        let meaning = self.resolver().term_meaning(name);
        let (kind, ty) = match meaning {
            TermMeaning::Var(var, ty) => (TermKind::Var(var), ty),
            TermMeaning::Constructor(id) => {
                (TermKind::Constructor(id), self.tables.types.constructor_type(id, decoration))
            }
            TermMeaning::Predefined(id) => {
                (TermKind::Predefined(id), self.tables.predefined_type(id, decoration))
            }
            TermMeaning::Top => (TermKind::Literal(Literal::Top), Type::TOP),
            TermMeaning::Raise => {
                (self.findings.has_raise, self.findings.fragment) = (true, Fragment::Extended);
                (TermKind::Raise, Type::BOT)
            }
            TermMeaning::Word(_) | TermMeaning::Broken => (TermKind::Error, Type::ERROR),
        };
        self.note_library_view(meaning, ty);
        Typed::new(name.span, kind, ty)
    }

    /// The type that an annotation demands.
    pub fn annotation(&mut self, syntax: &ast::Type) -> Expected {
        Expected {
            ty: self.resolver().resolve_type(syntax),
            reason: Reason::Annotation(syntax.span),
        }
    }

    /// The term, with an error reported if its type is no subtype of the expected one, however it is folded.
    pub(super) fn subsume(&mut self, typed: Typed, expected: Expected) -> Term {
        if let Some(conversion) = self.conversion(typed.ty, expected.ty).filter(|it| !it.is_none())
        {
            self.pass.note_fold();
            return self.converted(typed.term, conversion);
        }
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
        let exposed = self.tables.types.expose_for(ty, wanted);
        let unknown = exposed
            .iter()
            .copied()
            .find(|&it| it.is_unknown() || it == Type::BOT || it == Type::TOO_LARGE);
        let unknown = unknown.map(|it| if it == Type::TOO_LARGE { Type::ERROR } else { it });
        let shapes = exposed.into_iter().map(|it| self.tables.types.node(it).clone());
        let parts: Vec<Part> = shapes.filter_map(select).collect();
        if !parts.is_empty() {
            return Ok(parts);
        }
        Err(unknown.unwrap_or_else(|| {
            self.report(span, Problem::WrongShape { wanted, found: ty });
            Type::ERROR
        }))
    }

    /// As [`Inference::eliminate`], for a part that is the meet of what each conjunct gives.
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
        let expected = self.annotation(annotation);
        Typed::new(span, TermKind::Ascribe(self.check(term, expected), expected.ty), expected.ty)
    }

    fn variant(&mut self, span: Span, label: Symbol, payload: &ast::Term, hint: Hint) -> Typed {
        let hint = hint.part(&mut self.tables.types, |_, shape| shape.case(label));
        let payload = self.synth(payload, hint);
        let ty = self.tables.types.variant([(label, payload.ty)]);
        Typed::new(span, TermKind::Variant(label, payload.term), ty)
    }
}
