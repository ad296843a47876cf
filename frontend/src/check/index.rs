//! What the checker finds out about each piece of source, kept for editors and the inspector.

use rustc_hash::FxHashMap;

use super::scope::{Binding, Scope, TermMeaning, TypeMeaning};
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::tables::Tables;
use crate::types::{Decoration, Type, Types};

/// Covers commands with errors too, so its types may have holes and errors.
#[derive(Clone, Debug, Default)]
pub struct Index {
    /// The type of each term and of each name that binds one, and the meaning of written types.
    pub types: FxHashMap<Span, Type>,
    /// For each use of a name, where that name is bound.
    pub references: FxHashMap<Span, Span>,
    /// Each place where a name is bound, whether or not it is used.
    pub binders: FxHashMap<Span, Extent>,
    /// A position of interest, to be set before checking.
    pub cursor: Option<u32>,
    /// What could stand in the place of the name at the cursor. Terms come with their type.
    pub candidates: Vec<(Symbol, Option<Type>)>,
}

/// How far a name can be seen from its binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Local,
    /// In the rest of its file, and perhaps in others.
    TopLevel,
}

impl Index {
    fn is_at_cursor(&self, span: Span) -> bool {
        self.cursor.is_some_and(|cursor| (span.start..=span.end).contains(&cursor))
    }

    pub(super) fn note_type(&mut self, types: &Types, span: Span, ty: Type) {
        // A type under a quantifier cannot be shown alone.
        if types.summary(ty).loose == 0 {
            self.types.insert(span, ty);
        }
    }

    /// Takes note of a use of a term's name. Constructors are quantified with `decoration`.
    pub(super) fn note_term_name(
        &mut self,
        tables: &mut Tables,
        scope: &Scope,
        decoration: Decoration,
        name: Name,
    ) {
        let meaning = scope.terms.get(&name.symbol);
        let binder = meaning.and_then(|&it| Binding::Term(name.symbol, it).declared_at(tables));
        self.references.extend(binder.map(|binder| (name.span, binder)));
        if self.is_at_cursor(name.span) {
            let candidate = |(&symbol, meaning): (_, &TermMeaning)| match *meaning {
                TermMeaning::Var(_, ty) => (symbol, Some(ty)),
                TermMeaning::Constructor(id) => {
                    (symbol, Some(tables.types.constructor_type(id, decoration)))
                }
                TermMeaning::Predefined(id) => {
                    (symbol, Some(tables.predefined_type(id, decoration)))
                }
                TermMeaning::Raise => (symbol, Some(Type::BOT)),
                TermMeaning::Top | TermMeaning::Word(_) | TermMeaning::Broken => (symbol, None),
            };
            self.candidates = scope.terms.iter().map(candidate).collect();
        }
    }

    pub(super) fn note_type_name(&mut self, tables: &Tables, scope: &Scope, name: Name) {
        let binder = match scope.types.get(&name.symbol) {
            Some(TypeMeaning::Named(declared)) => tables.declared_at(*declared),
            Some(TypeMeaning::Bound { binder, .. }) => Some(*binder),
            Some(TypeMeaning::Broken) | None => None,
        };
        self.references.extend(binder.map(|binder| (name.span, binder)));
        if self.is_at_cursor(name.span) {
            self.candidates = scope.types.keys().map(|&symbol| (symbol, None)).collect();
        }
    }
}
