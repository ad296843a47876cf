//! Recursive definitions as recursive functions.
//!
//! A use of a recursive name stands for its whole definition again. Where that is a function,
//! nothing can tell, and the name is simply that function. Anything else becomes a function of
//! `unit` that each use calls.

use std::sync::Arc;

use fsub_frontend::names::Symbol;
use fsub_frontend::source::Span;
use fsub_frontend::typed::{Definition, Term, TermKind, TermVar};
use rustc_hash::FxHashMap;

use super::{Access, Erased, Erasure};
use crate::erased::{Expr, ExprKind, Item, Var};

/// `term` without the outer constructs that leave nothing behind if what is inside is a value.
fn stripped(mut term: &Term) -> &TermKind {
    while let TermKind::Ascribe(inner, _)
    | TermKind::TypeLambda(_, inner)
    | TermKind::Fold(_, inner)
    | TermKind::Unfold(_, inner)
    | TermKind::Pack { contents: inner, .. } = &*term.kind
    {
        term = inner;
    }
    &term.kind
}

/// Whether `term` erases to a lambda.
pub fn is_function(term: &Term) -> bool {
    matches!(stripped(term), TermKind::Lambda(..))
}

impl Erasure<'_> {
    pub(super) fn fix(&mut self, var: TermVar, body: &Term, span: Span) -> Erased<ExprKind> {
        let own = self.bind(var);
        let itself = Access::Local(own);
        if let TermKind::Record(fields) = stripped(body)
            && fields.iter().all(|(_, field)| is_function(field))
        {
            return self.recursive_record(var, own, fields, span);
        }
        if is_function(body) {
            return Ok(ExprKind::LetRecursive(vec![(own, self.term(body)?)], itself.expr(span)));
        }
        let access = Access::Call(Arc::new(itself));
        self.locals.insert(var, access.clone());
        Ok(ExprKind::LetRecursive(vec![(own, self.delayed(body)?)], access.expr(span)))
    }

    /// The fields become mutually recursive functions, so that they call each other directly.
    fn recursive_record(
        &mut self,
        var: TermVar,
        own: Var,
        fields: &[(Symbol, Term)],
        span: Span,
    ) -> Erased<ExprKind> {
        let functions: FxHashMap<Symbol, Var> =
            fields.iter().map(|&(label, _)| (label, self.program.vars.push(label))).collect();
        let functions = Arc::new(functions);
        let whole = Arc::new(Access::Local(own));
        self.locals.insert(var, Access::Record { whole, fields: functions.clone() });
        let record = || {
            let field = |&(label, _): &(Symbol, Term)| {
                (label, Expr::new(span, ExprKind::Var(functions[&label])))
            };
            Expr::new(span, ExprKind::Record(fields.iter().map(field).collect()))
        };
        let mut group = vec![(own, Expr::new(span, ExprKind::Lambda(self.fresh(), record())))];
        for (label, field) in fields {
            group.push((functions[label], self.term(field)?));
        }
        Ok(ExprKind::LetRecursive(group, record()))
    }

    /// The function that `record.label` is, if `record` names a recursive record of functions.
    pub(super) fn recursive_field(&self, mut record: &Term, label: Symbol) -> Option<Var> {
        while let TermKind::Unfold(_, inner) = &*record.kind {
            record = inner;
        }
        let TermKind::Var(var) = &*record.kind else { return None };
        let Access::Record { fields, .. } = self.locals.get(var)? else { return None };
        fields.get(&label).copied()
    }

    fn delayed(&mut self, term: &Term) -> Erased {
        Ok(Expr::new(term.span, ExprKind::Lambda(self.fresh(), self.term(term)?)))
    }

    pub(super) fn define_recursive(&mut self, group: &[Definition]) -> Erased<()> {
        let globals: Vec<_> =
            group.iter().map(|definition| self.bind_global(definition.var)).collect();
        for (definition, &global) in group.iter().zip(&globals) {
            if !is_function(&definition.value) {
                self.locals.insert(definition.var, Access::Call(Arc::new(Access::Global(global))));
            }
        }
        let mut functions = Vec::new();
        for (Definition { value, .. }, global) in group.iter().zip(globals) {
            functions.push((
                global,
                if is_function(value) { self.term(value)? } else { self.delayed(value)? },
            ));
        }
        self.program.items.push(Item::DefineRecursive(functions));
        // Outside the group, such a name is the value that its definition had here.
        for definition in group {
            if let Some(access) = self.locals.remove(&definition.var) {
                let item =
                    Item::Define(self.bind_global(definition.var), access.expr(definition.span));
                self.program.items.push(item);
            }
        }
        Ok(())
    }
}
