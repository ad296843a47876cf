//! Inference: from a term as it was written to one with every annotation in place.
//!
//! Inference has no say in what is well typed. It *proposes* an explicit term, which
//! [`typing`](crate::typing) then checks, or it reports why it has none to propose. So it may guess,
//! and a poor guess can refuse a good program but never accept a bad one. docs/inference.md
//! describes the method:
//!
//! - [`terms`] walks the syntax, and passes down what the surroundings say of each type ([`hints`]).
//! - A part of a type that is not known yet is a *hole*. A term that was typed with too little
//!   known is an [`attempt`], and is typed again once its surroundings can fill the holes.
//! - The missing [`type_arguments`] of one call are found in [`rounds`], each of which [`solve`]s
//!   the bounds that the arguments put on them.
//! - Recursive types get their [`folds`] where a use or an expected type calls for them.
//! - A whole command may take several [`passes`].

mod allowance;
mod alternatives;
mod application;
mod arms;
mod attempt;
mod brackets;
mod branches;
mod conversions;
mod coverage;
mod folds;
mod functions;
mod hints;
mod instances;
mod judgments;
mod meets;
mod operators;
mod packages;
mod passes;
mod patterns;
mod records;
mod recursion;
mod rounds;
mod solve;
mod statements;
mod structural;
mod terms;
#[cfg(test)]
mod tests;
mod type_arguments;
mod type_operators;
mod views;
mod widen;
mod words;

pub use functions::{Header, abstract_over};
pub use hints::Typed;

use super::derive::Derived;
use super::file::File;
use super::findings::Findings;
use super::index::Index;
use super::resolve::Resolver;
use super::scope::{Binding, Scope};
use crate::errors::Problem;
use crate::source::Span;
use crate::syntax::Dialect;
use crate::tables::Tables;
use crate::types::Type;
use passes::Pass;

/// Infers the terms of one command.
pub struct Inference<'a> {
    tables: &'a mut Tables,
    scope: &'a mut Scope,
    findings: &'a mut Findings,
    index: Option<&'a mut Index>,
    derived: &'a mut Derived,
    file: File,
    /// Whether the command is a judgment, whose terms never run.
    is_judging: bool,
    pass: Pass,
}

impl<'a> Inference<'a> {
    pub fn new(resolver: Resolver<'a>, derived: &'a mut Derived) -> Self {
        let Resolver { tables, scope, findings, index, file, .. } = resolver;
        Inference {
            tables,
            scope,
            findings,
            index,
            derived,
            file,
            is_judging: false,
            pass: Pass::default(),
        }
    }

    /// Names are resolved as they are met, since the scope has the types of local variables.
    fn resolver(&mut self) -> Resolver<'_> {
        Resolver::new(self.tables, self.scope, self.findings, self.index.as_deref_mut(), self.file)
    }

    fn report(&mut self, span: Span, problem: Problem) {
        self.findings.report(span, problem);
    }

    /// Reports a problem that TAPL's checkers do not have. In one of their files it is no error, and the
    /// caller is told to put a failure in its place.
    fn is_deferred(&mut self, span: Span, problem: Problem) -> bool {
        let is_deferred = self.file.dialect == Dialect::Tapl && !self.is_judging;
        self.report(span, if is_deferred { Problem::Deferred(Box::new(problem)) } else { problem });
        is_deferred
    }

    fn index_type(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.index {
            index.note_type(&self.tables.types, span, ty);
        }
    }

    /// Runs `inside`, and then ends the local bindings that it made.
    fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.scope.mark();
        let result = inside(self);
        self.scope.leave(mark);
        result
    }

    /// Runs `inside` with `bindings` in scope.
    pub fn with<R>(&mut self, bindings: &[Binding], inside: impl FnOnce(&mut Self) -> R) -> R {
        self.scoped(|this| {
            bindings.iter().for_each(|&binding| this.scope.bind_local(binding));
            inside(this)
        })
    }
}
