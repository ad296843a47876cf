//! The names in force between one input and the next, for a REPL to show.

use rustc_hash::FxHashSet;

use super::Environment;
use super::scope::{Binding, Export, TermMeaning, TypeMeaning};
use crate::names::Symbol;
use crate::source::Span;
use crate::tables::Tables;
use crate::typed::Predefined;
use crate::types::{ConstructorId, Type, TypeName};

#[derive(Clone, Copy)]
pub struct Visible {
    pub name: Symbol,
    pub sense: Sense,
    /// `None` if it is predefined.
    pub declared_at: Option<Span>,
}

#[derive(Clone, Copy)]
pub enum Sense {
    Value(Type),
    Constructor(ConstructorId),
    Predefined(Predefined),
    /// A predefined name with no one type, such as `show`.
    Form,
    Type(TypeName),
}

impl Environment {
    /// Every name in scope, in the order of their declarations.
    pub fn visible(&self, tables: &Tables) -> Vec<Visible> {
        let types = self.scope.types.iter().map(|(&name, &meaning)| Binding::Type(name, meaning));
        let terms = self.scope.terms.iter().map(|(&name, &meaning)| Binding::Term(name, meaning));
        let mut all: Vec<_> = types.chain(terms).filter_map(|it| describe(tables, it)).collect();
        all.sort_by_key(|visible| visible.declared_at);
        all
    }

    /// Those of the visible names that the main files define and do not keep private.
    pub fn public(&self, tables: &Tables) -> Vec<Visible> {
        let exported = self.scope.exports.iter().filter_map(|export| match export {
            Export::Binding(binding) => Some((binding.name(), binding.declared_at(tables))),
            Export::Withheld(..) | Export::Import(_) => None,
        });
        let exported: FxHashSet<_> = exported.collect();
        let mut all = self.visible(tables);
        all.retain(|visible| exported.contains(&(visible.name, visible.declared_at)));
        all
    }
}

fn describe(tables: &Tables, binding: Binding) -> Option<Visible> {
    let sense = match binding {
        Binding::Term(_, meaning) => match meaning {
            TermMeaning::Var(_, ty) => Sense::Value(ty),
            TermMeaning::Constructor(id) => Sense::Constructor(id),
            TermMeaning::Predefined(predefined) => Sense::Predefined(predefined),
            TermMeaning::Top => Sense::Value(Type::TOP),
            TermMeaning::Raise => Sense::Value(Type::BOT),
            TermMeaning::Word(_) => Sense::Form,
            TermMeaning::Broken => return None,
        },
        Binding::Type(_, TypeMeaning::Named(name)) => Sense::Type(name),
        Binding::Type(_, TypeMeaning::Bound { .. } | TypeMeaning::Broken) => return None,
    };
    Some(Visible { name: binding.name(), sense, declared_at: binding.declared_at(tables) })
}
