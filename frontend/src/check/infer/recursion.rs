//! `fix` and `letrec`.
//!
//! In `fix (lambda x:T. t)` each use of `x` stands for the whole again. For any other `fix f`,
//! call by value would need that whole before calling `f`, so `f` is given an η-expansion of it,
//! such as `lambda x. whole x`, which waits until it is used.

use super::Inference;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::check::scope::{Binding, TermMeaning};
use crate::check::traps::new_cell_in;
use crate::errors::{Problem, Reason, Trap};
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name};
use crate::typed::{Term, TermKind, TermVar};
use crate::types::{Node, Quantifier, Shape, Type};

/// The η-expansion is a tree, and a record type can be exponentially smaller than that.
const MAX_EXPANSION: usize = 1_000_000;
/// The limit for all those of a command, each of which is built again whenever it is typed again.
const MAX_EXPANSIONS: usize = 8 * MAX_EXPANSION;
/// How deep an expansion may be where it unfolds a recursive type.
const MAX_UNFOLDINGS: usize = 64;

impl Inference<'_> {
    pub(super) fn fix(&mut self, span: Span, function: &ast::Term, hint: Hint) -> Typed {
        let ast::TermKind::Lambda(ast::Parameter::Term(name, annotation), body) = &*function.kind
        else {
            return self.fix_of_function(span, function, hint);
        };
        let ty = self.parameter_type(*name, annotation.as_ref(), hint.ty());
        let var = self.resolver().declare_var(*name);
        self.fixed_point(span, var, Expected { ty, reason: Reason::Recursion }, body)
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
        let declared = self.annotation(annotation);
        let var = self.resolver().declare_var(name);
        let value = self.fixed_point(value.span, var, declared, value);
        let binding = Binding::Term(name.symbol, TermMeaning::Var(var, value.ty));
        let body = self.with(&[binding], |this| this.elaborate(body, mode));
        Typed::new(span, TermKind::Let(var, value.term, body.term), body.ty)
    }

    /// `fix (lambda var. body)`. As in TAPL its type is that of the body, not the declared one.
    fn fixed_point(
        &mut self,
        span: Span,
        var: TermVar,
        declared: Expected,
        body: &ast::Term,
    ) -> Typed {
        self.index_type(self.tables.vars[var].span, declared.ty);
        let binding = Binding::Term(self.tables.vars[var].name, TermMeaning::Var(var, declared.ty));
        let Typed { term, ty } = self.with(&[binding], |this| {
            let is_first = !this.pass.checked_bodies.contains(&body.span);
            let attempt = is_first.then(|| this.attempt(body, Hint::Like(declared.ty)));
            let term = match attempt.filter(|it| !this.needs_checking(it, body, declared.ty)) {
                Some(it) if this.tables.solver().is_subtype(it.ty(), declared.ty) => {
                    return this.commit(it);
                }
                Some(it) => {
                    let typed = this.commit(it);
                    this.subsume(typed, declared)
                }
                None => {
                    this.pass.checked_bodies.insert(body.span);
                    this.check(body, declared)
                }
            };
            Typed::new(body.span, TermKind::Ascribe(term, declared.ty), declared.ty)
        });
        if let Some(cell) = new_cell_in(&term).filter(|_| term.first_use_of(var).is_some()) {
            self.report(cell, Problem::Trap(Trap::RecursiveState(self.tables.vars[var].name)));
        }
        Typed::new(span, TermKind::Fix(var, declared.ty, term), ty)
    }

    fn fix_of_function(&mut self, span: Span, function: &ast::Term, hint: Hint) -> Typed {
        let like = hint.ty().map_or(Hint::None, |ty| Hint::Like(self.tables.types.arrow(ty, ty)));
        let function = self.synth(function, like);
        let function = self.unfolded(function, Shape::Function);
        if self.tables.types.is_empty(function.ty) {
            return Typed::new(span, TermKind::Ascribe(function.term, Type::BOT), Type::BOT);
        }
        let function = self.with_folded_result(function);
        let [generator, whole] =
            ["generator", "self"].map(|name| self.tables.declare_var(name, span));
        let var = |var| Term::new(span, TermKind::Var(var));

        let arrows = self.recursive_arrows(&function);
        let mut candidates: Vec<_> = arrows
            .into_iter()
            .map(|(domain, ty)| {
                let before = MAX_EXPANSION.min(MAX_EXPANSIONS - self.pass.expanded);
                let mut allowance = before;
                let delayed = self.delay(var(whole), domain, 1, &mut allowance);
                self.pass.expanded += before - allowance;
                self.pass.allowance.ran_out |= delayed.is_err() && before < MAX_EXPANSION;
                (domain, ty, delayed)
            })
            .collect();
        // A meet of unrelated functions has no η-expansion, so a term that runs takes one conjunct.
        let rank = |(_, ty, delayed): &(Type, Type, Result<Term, Type>)| {
            (!self.is_judging && delayed.is_err(), !self.satisfies(*ty, hint))
        };
        let best = candidates.iter().map(rank).zip(0..).min().map_or(0, |(_, index)| index);
        let (domain, ty, delayed) = candidates.swap_remove(best);
        let delayed = delayed.unwrap_or_else(|part| {
            match self.is_deferred(span, Problem::UncompilableFix { ty: domain, part }) {
                true => Term::failure(span, domain, "this `fix` could not be compiled"),
                false => var(whole),
            }
        });
        let body = Term::new(span, TermKind::Apply(var(generator), delayed));
        let fixed_point = Term::new(span, TermKind::Fix(whole, domain, body));
        Typed::new(span, TermKind::Let(generator, function.term, fixed_point), ty)
    }

    /// `function`, converted so that its result fits its parameter if only folds keep it from that.
    fn with_folded_result(&mut self, function: Typed) -> Typed {
        let Some((domain, result)) = self.tables.types.view(function.ty).as_arrow() else {
            return function;
        };
        if self.conversion(result, domain).is_none_or(|it| it.is_none()) {
            return function;
        }
        let ty = self.tables.types.arrow(domain, domain);
        Typed { term: self.subsume(function, Expected { ty, reason: Reason::Recursion }), ty }
    }

    /// The domains and results at which `function` has a fixed point. Where several conjuncts of a
    /// meet give one, all of them together come first.
    fn recursive_arrows(&mut self, function: &Typed) -> Vec<(Type, Type)> {
        let at = function.term.span;
        let arrows = self.eliminate(at, function.ty, Shape::Function, |shape| shape.as_arrow());
        let mut arrows = arrows.unwrap_or_else(|unknown| vec![(unknown, unknown)]);
        let (mut solver, first) = (self.tables.solver(), arrows[0]);
        arrows.retain(|&(domain, result)| solver.is_subtype(result, domain));
        let types = solver.types;
        if arrows.len() > 1 {
            let together = arrows.iter().fold((Type::TOP, Type::TOP), |so_far, arrow| {
                (types.meet(so_far.0, arrow.0), types.meet(so_far.1, arrow.1))
            });
            arrows.insert(0, together);
        } else if arrows.is_empty() {
            self.require_subtype(at, first.1, Expected { ty: first.0, reason: Reason::Recursion });
            arrows.push(first);
        }
        arrows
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
            // Only a function or a quantifier inside ends the expansion, so it is cut short.
            Node::Recursive(..) if length < MAX_UNFOLDINGS => {
                let (inside, part) = (
                    self.tables.types.unrolled(ty).ok_or(ty)?,
                    Term::new(span, TermKind::Unfold(ty, term)),
                );
                TermKind::Fold(
                    ty,
                    deep(|| self.delay(part, inside, length + 1, allowance)).map_err(|_| ty)?,
                )
            }
            Node::Meet(..) => {
                let single = self.without_meet(ty).ok_or(ty)?;
                return deep(|| self.delay(term, single, length, allowance));
            }
            Node::Top
            | Node::Bot
            | Node::Recursive(..)
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Base(_)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Quantified(_)
            | Node::Variant(_)
            | Node::Cell(..)
            | Node::Data(..)
            | Node::Alias(..) => return Err(ty),
        };
        Ok(Term::new(span, kind))
    }

    /// A type that is no meet and says all that `meet` does: its least conjunct, or one record.
    fn without_meet(&mut self, meet: Type) -> Option<Type> {
        let mut solver = self.tables.solver();
        let conjuncts = solver.types.conjuncts(meet);
        if let Some(&least) = conjuncts.iter().find(|&&conjunct| solver.is_subtype(conjunct, meet))
        {
            return Some(least);
        }
        let as_record = |conjunct| {
            if let Node::Record(fields) = solver.types.view(conjunct) { Some(fields) } else { None }
        };
        let records: Vec<_> = conjuncts.into_iter().map(as_record).collect::<Option<_>>()?;
        let merged = Node::Record(solver.types.merged_fields(&records));
        Some(solver.types.intern(merged)).filter(|&record| solver.is_subtype(record, meet))
    }
}
