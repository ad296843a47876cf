//! What the checker finds out about each piece of source, kept for editors and the inspector.

use rustc_hash::FxHashMap;

use super::Checker;
use super::scope::{TermMeaning, TypeMeaning};
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::types::Type;

/// Covers commands with errors too, so its types may have holes and errors.
#[derive(Clone, Debug, Default)]
pub struct Index {
    /// The type of each term and of each name that binds one, and the meaning of written types.
    pub types: FxHashMap<Span, Type>,
    /// For each use of a name, where that name is bound.
    pub references: FxHashMap<Span, Span>,
    /// A position of interest, to be set before checking.
    pub cursor: Option<u32>,
    /// What could stand in the place of the name at the cursor. Terms come with their type.
    pub candidates: Vec<(Symbol, Option<Type>)>,
}

impl Index {
    fn is_at_cursor(&self, span: Span) -> bool {
        self.cursor.is_some_and(|cursor| (span.start..=span.end).contains(&cursor))
    }
}

impl Checker<'_> {
    pub(super) fn index_type(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.env.index
            && self.tables.types.summary(ty).loose == 0
        {
            index.types.insert(span, ty);
        }
    }

    pub(super) fn index_term_name(&mut self, name: Name) {
        let Some(index) = &mut self.env.index else { return };
        let terms = &self.env.scope.terms;
        let binder = match terms.get(&name.symbol) {
            Some(TermMeaning::Var(var, _)) => Some(self.tables.vars[*var].span),
            Some(TermMeaning::Constructor(id)) => Some(self.tables.types.constructor(*id).span),
            _ => None,
        };
        index.references.extend(binder.map(|binder| (name.span, binder)));
        if index.is_at_cursor(name.span) {
            let (tables, decoration) =
                (&mut *self.tables, self.file.system.abstraction_decoration());
            let candidate = |(&symbol, meaning): (_, &TermMeaning)| match *meaning {
                TermMeaning::Var(_, ty) => (symbol, Some(ty)),
                TermMeaning::Constructor(id) => {
                    (symbol, Some(tables.types.constructor_type(id, decoration)))
                }
                TermMeaning::Predefined(id) => {
                    (symbol, Some(tables.predefined_type(id, decoration)))
                }
                TermMeaning::Top | TermMeaning::Broken => (symbol, None),
            };
            index.candidates = terms.iter().map(candidate).collect();
        }
    }

    pub(super) fn index_type_name(&mut self, name: Name) {
        let Some(index) = &mut self.env.index else { return };
        let types = &self.env.scope.types;
        let binder = match types.get(&name.symbol) {
            Some(TypeMeaning::Named(declared)) => self.tables.declared_at(*declared),
            Some(TypeMeaning::Level(_, binder)) => Some(*binder),
            Some(TypeMeaning::Broken) | None => None,
        };
        index.references.extend(binder.map(|binder| (name.span, binder)));
        if index.is_at_cursor(name.span) {
            index.candidates = types.keys().map(|&symbol| (symbol, None)).collect();
        }
    }
}
