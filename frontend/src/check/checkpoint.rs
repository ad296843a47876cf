//! Changing an environment between one input and the next, as a REPL must.

use std::mem;

use rustc_hash::FxHashMap;

use super::Environment;
use super::scope::TopLevel;
use crate::names::Symbol;
use crate::system::System;
use crate::tables::Tables;
use crate::types::{DataId, TypeName};

/// What every name meant at some moment.
pub struct Checkpoint {
    /// Without its scope and its context, which are too costly to copy for each entry.
    environment: Environment,
    top_level: TopLevel,
    shadowed: FxHashMap<TypeName, u32>,
    qualified: FxHashMap<TypeName, Symbol>,
    library_list: Option<DataId>,
}

impl Environment {
    pub fn checkpoint(&mut self, tables: &Tables) -> Checkpoint {
        let costly = (mem::take(&mut self.scope), mem::take(&mut self.context));
        let (environment, shadowed) = (self.clone(), tables.shadowed.clone());
        (self.scope, self.context) = costly;
        let top_level = self.scope.top_level();
        let (qualified, library_list) = (tables.qualified.clone(), tables.library_list);
        Checkpoint { environment, top_level, shadowed, qualified, library_list }
    }

    /// Takes back the definitions and imports since `checkpoint`. Their handles stay valid and
    /// are never given out again, since code that has run may have left them on the heap.
    pub fn restore(&mut self, tables: &mut Tables, checkpoint: Checkpoint) {
        let mut scope = mem::take(&mut self.scope);
        scope.return_to(checkpoint.top_level);
        *self =
            Environment { scope, context: mem::take(&mut self.context), ..checkpoint.environment };
        (tables.shadowed, tables.qualified) = (checkpoint.shadowed, checkpoint.qualified);
        tables.library_list = checkpoint.library_list;
    }

    /// Chooses the system of the files to come, though not of their imports.
    pub fn set_system(&mut self, system: Option<System>) {
        self.main_system = system;
    }

    /// That of an input that names none, unless [`Environment::set_system`] has chosen another.
    pub fn usual_system(&self) -> System {
        self.options.system.unwrap_or(System::Unified)
    }

    /// Has the next import read a file afresh if `is_stale` holds of its key.
    pub fn forget_imports(&mut self, is_stale: impl Fn(&str) -> bool) {
        self.imports.forget(is_stale);
    }
}
