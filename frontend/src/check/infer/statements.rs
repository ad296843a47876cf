//! The forms of imperative code: sequences, an `if` without `else`, and the elements of arrays.

use super::Inference;
use super::hints::{Expected, Mode, Typed};
use crate::check::scope::TermMeaning;
use crate::errors::{Advice, Problem, Reason};
use crate::primitive::Builtin;
use crate::source::Span;
use crate::syntax::ast::{self, Name, TermKind as Syntax};
use crate::typed::{Literal, Predefined, Term, TermKind};
use crate::types::{Access, Cell, Node, Shape, Type};

impl Inference<'_> {
    pub(super) fn sequence(
        &mut self,
        span: Span,
        first: &ast::Term,
        rest: &ast::Term,
        mode: Mode,
    ) -> Typed {
        let step = self.check(first, Expected { ty: Type::UNIT, reason: Reason::Sequence });
        let (ended, reported) = (self.names_that_end_with(first), self.findings.problems.len());
        let rest = self.elaborate(rest, mode);
        self.findings.advise_from(reported, &ended, Advice::EndedLet);
        ended.into_iter().for_each(|name| self.warn_of_other_variable(name, &rest.term));
        Typed::new(span, TermKind::Sequence(step, rest.term), rest.ty)
    }

    /// The `x` of `(let x = s in t; u)`, which looks as if it held for `u` too.
    fn names_that_end_with(&self, mut step: &ast::Term) -> Vec<Name> {
        let mut names = Vec::new();
        while let Syntax::Let { pattern, body, .. } = &*step.kind
            && self.tables.sources.snippet(step.span).starts_with("let")
        {
            names.extend(pattern.variables().filter(|&name| !self.is_wildcard(name)));
            step = body;
        }
        names
    }

    fn warn_of_other_variable(&mut self, ended: Name, later: &Term) {
        let Some(&TermMeaning::Var(other, _)) = self.scope.terms.get(&ended.symbol) else { return };
        if let Some(span) = later.first_use_of(other) {
            self.report(span, Problem::EndedLet { name: ended.symbol, bound_at: ended.span });
        }
    }

    pub(super) fn if_without_else(
        &mut self,
        span: Span,
        condition: &ast::Term,
        consequent: &ast::Term,
    ) -> Typed {
        let condition =
            self.check(condition, Expected { ty: Type::BOOL, reason: Reason::Condition });
        let consequent =
            self.check(consequent, Expected { ty: Type::UNIT, reason: Reason::MissingElse });
        let alternative = Term::new(span, TermKind::Literal(Literal::Unit));
        Typed::new(
            span,
            TermKind::If { condition, consequent, alternative, ty: Type::UNIT },
            Type::UNIT,
        )
    }

    /// `a.[i]` is the predefined `arrayGet a i`, and `a.[i] := x` is `arraySet a i x`.
    pub(super) fn element(
        &mut self,
        span: Span,
        array: &ast::Term,
        index: &ast::Term,
        value: Option<&ast::Term>,
    ) -> Typed {
        let (access, builtin) = match value {
            Some(_) => (Access::Write, Builtin::ArraySet),
            None => (Access::Read, Builtin::ArrayGet),
        };
        let array = self.used(array, Shape::Indexable(access));
        let views = self.eliminate(array.term.span, array.ty, Shape::Indexable(access), |shape| {
            let Node::Cell(cell, element) = shape else { return None };
            cell.allows(Cell::ARRAY.with(access)).then_some(element)
        });
        let views = views.unwrap_or_else(|unknown| vec![unknown]);
        let index = self.check(index, Expected { ty: Type::INT, reason: Reason::Index });
        // A meet can have several views, and the call takes one.
        let element = match access {
            Access::Write => views
                .iter()
                .copied()
                .find(|&own| views.iter().all(|&it| self.tables.solver().is_subtype(it, own))),
            Access::Read | Access::Both => self.tables.solver().least_of(&views),
        };
        let (element, reason) = (element.unwrap_or(views[0]), Reason::Element(array.term.span));
        let value = value.map(|value| self.check(value, Expected { ty: element, reason }));

        let (at, ty) =
            (|kind| Term::new(span, kind), if value.is_some() { Type::UNIT } else { element });
        let function = at(TermKind::Instantiate(
            at(TermKind::Predefined(Predefined::Builtin(builtin))),
            element,
        ));
        let operands = [array.term, index].into_iter().chain(value);
        Typed {
            term: operands
                .fold(function, |function, operand| at(TermKind::Apply(function, operand))),
            ty,
        }
    }
}
