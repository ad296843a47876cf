//! The commands that come before the one in question, and which of them binds each name.

use fsub_frontend::typed::{Command, Definition, TermVar};
use fsub_frontend::types::{TypeName, TypeVar};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Earlier<'a> {
    pub commands: Vec<&'a Command>,
    terms: FxHashMap<TermVar, usize>,
    types: FxHashMap<TypeName, usize>,
}

impl<'a> Earlier<'a> {
    pub fn push(&mut self, command: &'a Command) {
        let position = self.commands.len();
        self.terms.extend(command.kind.defined().map(|(var, _)| (var, position)));
        self.types.extend(command.kind.declared_types().into_iter().map(|name| (name, position)));
        self.commands.push(command);
    }

    pub fn position_of_term(&self, var: TermVar) -> Option<usize> {
        self.terms.get(&var).copied()
    }

    pub fn position_of_type(&self, var: TypeVar) -> Option<usize> {
        self.types.get(&TypeName::Var(var)).copied()
    }

    pub fn binder(&self, var: TermVar) -> Option<&'a Command> {
        self.position_of_term(var).map(|position| self.commands[position])
    }

    pub fn definition(&self, var: TermVar) -> Option<&'a Definition> {
        self.binder(var)?.kind.definitions().iter().find(|definition| definition.var == var)
    }
}
