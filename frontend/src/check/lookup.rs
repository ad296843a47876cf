//! What a name means at the end of the main file, for a tool that is given one by its user.

use super::Environment;
use super::scope::{Binding, TermMeaning};
use crate::errors::Advice;
use crate::source::Span;
use crate::tables::Tables;
use crate::types::TypeName;

impl Environment {
    /// Where the term and the type called `name` are bound, even if they are private.
    /// A constructor stands for its data type.
    pub fn binders_of(&self, tables: &Tables, name: &str) -> Vec<Span> {
        let Some(name) = tables.names.get(name) else { return Vec::new() };
        let term = self.scope.terms.get(&name).and_then(|&meaning| {
            if let TermMeaning::Constructor(id) = meaning {
                return tables.declared_at(TypeName::Data(id.data));
            }
            Binding::Term(name, meaning).declared_at(tables)
        });
        let ty = self.scope.types.get(&name);
        let ty = ty.and_then(|&meaning| Binding::Type(name, meaning).declared_at(tables));
        let private = |is_type| {
            let Advice::Private(binder) = *self.scope.withheld.get(&(name, is_type))? else {
                return None;
            };
            Some(binder)
        };
        [term.or_else(|| private(false)), ty.or_else(|| private(true))]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The names of all terms and types in scope, qualified ones included.
    pub fn names_in_scope<'a>(&'a self, tables: &'a Tables) -> impl Iterator<Item = &'a str> {
        self.scope.terms.keys().chain(self.scope.types.keys()).map(|&name| &tables.names[name])
    }
}
