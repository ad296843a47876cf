//! Finds what is legal, and seldom what was meant.

use super::scope::{Scope, TermMeaning};
use crate::errors::Trap;
use crate::primitive::Builtin;
use crate::source::Span;
use crate::syntax::ast::{Assumption, TypeBinder};
use crate::tables::Tables;
use crate::typed::{Predefined, Term, TermKind, TermVar};

/// `is_assumed` says which terms have no value already.
pub fn in_assumption(
    tables: &Tables,
    scope: &Scope,
    assumption: &Assumption,
    is_assumed: impl Fn(TermVar) -> bool,
) -> Option<Trap> {
    match assumption {
        Assumption::Term(name, _) => {
            let TermMeaning::Var(var, _) = *scope.terms.get(&name.symbol)? else { return None };
            let defined = tables.vars[var].span;
            (!is_assumed(var) && &tables.names[name.symbol] != "_")
                .then_some(Trap::Signature(name.symbol, defined))
        }
        Assumption::Type(TypeBinder { name, bound: Some(bound) }) => {
            let is_kind = tables
                .sources
                .snippet(Span { start: name.span.end, end: bound.span.start })
                .contains("::");
            (!is_kind && scope.types.contains_key(&name.symbol))
                .then_some(Trap::ForgottenQuestion(name.symbol))
        }
        Assumption::Type(TypeBinder { name, bound: None }) => {
            matches!(&tables.names[name.symbol], "True" | "False")
                .then_some(Trap::CapitalisedValue(name.symbol))
        }
    }
}

/// Where evaluating `value` makes a reference or an array, if it does so itself.
pub fn new_cell_in(value: &Term) -> Option<Span> {
    let mut pending = vec![value];
    while let Some(term) = pending.pop() {
        if let TermKind::Predefined(Predefined::Ref | Predefined::Builtin(Builtin::ArrayMake)) =
            *term.kind
        {
            return Some(term.span);
        } else if term.as_abstraction().is_none() {
            pending.extend(term.parts().into_iter().rev());
        }
    }
    None
}
