//! `fix` and `letrec`.
//!
//! In `fix (lambda x:T. t)` each use of `x` stands for the whole again. For any other `fix f`,
//! call by value would need that whole before calling `f`, so `f` is given an η-expansion of it,
//! which waits until it is used.

use super::Checker;
use super::scope::{Binding, TermMeaning};
use super::terms::{Expected, Hint, Mode, Typed};
use crate::errors::{Problem, Reason, Shape};
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name};
use crate::typed::{Term, TermKind, TermVar};
use crate::types::{Node, Quantifier, Type};

/// The η-expansion is a tree, and a record type can be exponentially smaller than that.
const MAX_EXPANSION: usize = 1_000_000;

impl Checker<'_> {
    pub(super) fn fix(&mut self, span: Span, function: &ast::Term, hint: Hint) -> Typed {
        let ast::TermKind::Lambda(ast::Parameter::Term(name, annotation), body) = &*function.kind
        else {
            return self.fix_of_function(span, function, hint);
        };
        let ty = self.parameter_type(*name, annotation.as_ref(), hint.ty());
        let var = self.declare_var(*name);
        self.knot(span, var, Expected { ty, reason: Reason::Recursion }, body)
    }

    pub(super) fn recursive_binding(
        &mut self,
        span: Span,
        name: Name,
        annotation: &ast::Type,
        value: &ast::Term,
        body: &ast::Term,
        mode: Mode,
    ) -> Typed {
        let declared = Expected {
            ty: self.resolve_type(annotation),
            reason: Reason::Annotation(annotation.span),
        };
        let var = self.declare_var(name);
        let value = self.knot(value.span, var, declared, value);
        let binding = Binding::Term(name.symbol, TermMeaning::Var(var, value.ty));
        let body = self.with(&[binding], |checker| checker.elaborate(body, mode));
        Typed::new(span, TermKind::Let(var, value.term, body.term), body.ty)
    }

    /// `fix (lambda var. body)`. As in TAPL its type is that of the body, not the declared one.
    fn knot(&mut self, span: Span, var: TermVar, declared: Expected, body: &ast::Term) -> Typed {
        self.index_type(self.tables.vars[var].span, declared.ty);
        let binding = Binding::Term(self.tables.vars[var].name, TermMeaning::Var(var, declared.ty));
        let Typed { term, ty } = self.with(&[binding], |checker| {
            let attempt = checker.attempt(body, Hint::Like(declared.ty));
            if checker.needs_checking(&attempt, body, declared.ty) {
                let term = checker.check(body, declared);
                return Typed::new(body.span, TermKind::Ascribe(term, declared.ty), declared.ty);
            }
            let typed = checker.commit(attempt);
            Typed { ty: typed.ty, term: checker.subsume(typed, declared) }
        });
        Typed::new(span, TermKind::Fix(var, declared.ty, term), ty)
    }

    fn fix_of_function(&mut self, span: Span, function: &ast::Term, hint: Hint) -> Typed {
        let hint = hint.ty().map_or(Hint::None, |ty| Hint::Like(self.tables.types.arrow(ty, ty)));
        let function = self.synth(function, hint);
        let at = function.term.span;
        let arrows = self.eliminate(at, function.ty, Shape::Function, |shape| shape.as_arrow());
        let (domain, ty) = arrows.map_or_else(|unknown| (unknown, unknown), |arrows| arrows[0]);
        self.require_subtype(at, ty, Expected { ty: domain, reason: Reason::Recursion });

        let [generator, whole] =
            ["generator", "self"].map(|name| self.tables.declare_var(name, span));
        let var = |var| Term::new(span, TermKind::Var(var));
        let delayed =
            self.delay(var(whole), domain, 1, &mut { MAX_EXPANSION }).unwrap_or_else(|part| {
                self.report(span, Problem::UncompilableFix { ty: domain, part });
                var(whole)
            });
        let body = Term::new(span, TermKind::Apply(var(generator), delayed));
        let knot = Term::new(span, TermKind::Fix(whole, domain, body));
        Typed::new(span, TermKind::Let(generator, function.term, knot), ty)
    }

    /// A value equal to `term` that evaluates it only when used, or the part of `ty` that allows
    /// none. `term` has `length` nodes, and all copies together may have `allowance`.
    fn delay(
        &mut self,
        term: Term,
        ty: Type,
        length: usize,
        allowance: &mut usize,
    ) -> Result<Term, Type> {
        *allowance = allowance.checked_sub(length).ok_or(ty)?;
        let span = term.span;
        let kind = match self.tables.types.view(ty) {
            Node::Hole | Node::Error => return Ok(term),
            Node::Arrow(domain, _) => {
                let var = self.tables.declare_var("x", span);
                let call = TermKind::Apply(term, Term::new(span, TermKind::Var(var)));
                TermKind::Lambda(var, domain, Term::new(span, call))
            }
            Node::Quantified(all) if all.quantifier == Quantifier::All => {
                let var = self.tables.types.declare_var(all.name, all.bound, span);
                let instance = TermKind::Instantiate(term, self.tables.types.var(var));
                TermKind::TypeLambda(var, Term::new(span, instance))
            }
            Node::Record(fields) => {
                let field = |&(label, ty): &(_, Type)| {
                    let part = Term::new(span, TermKind::Project(term.clone(), label));
                    Ok((label, deep(|| self.delay(part, ty, length + 1, allowance))?))
                };
                TermKind::Record(fields.iter().map(field).collect::<Result<_, Type>>()?)
            }
            _ => return Err(ty),
        };
        Ok(Term::new(span, kind))
    }
}
