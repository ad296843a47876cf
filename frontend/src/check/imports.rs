//! Imports. Each file is checked once, in a scope of its own, and passes on all that it can see.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::{Export, ModuleId, Scope};
use crate::errors::{Diagnostic, Problem};
use crate::source::{FileId, Sources};
use crate::stack::deep;
use crate::system::System;

/// Finds and reads imported files.
pub trait Loader {
    /// What `path` names in an import of the file `importer`, or why it names nothing.
    fn resolve(
        &mut self,
        sources: &Sources,
        importer: FileId,
        path: &str,
    ) -> Result<Imported, String>;

    /// Adds a resolved file to `sources`. It may come with a warning.
    fn read(
        &mut self,
        sources: &mut Sources,
        file: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String>;

    /// The path to import for `name`, if the standard library defines it.
    fn library_defining(&self, name: &str) -> Option<&'static str>;
}

pub struct Imported {
    /// The same for all paths to one file.
    pub key: String,
    /// What messages call it.
    pub name: String,
    /// The standard library is checked the same way whatever the options say.
    pub is_library: bool,
}

#[derive(Clone)]
struct Module {
    system: System,
    exports: Arc<[Export]>,
    is_incomplete: bool,
}

/// The files that have been imported, and those that are being checked.
#[derive(Clone, Default)]
pub(super) struct Imports {
    modules: Vec<Module>,
    by_key: FxHashMap<String, ModuleId>,
    /// The main file, and each import on the way from it to the current file, with its key.
    chain: Vec<(FileId, String)>,
}

impl Imports {
    pub fn start(&mut self, main: FileId, key: &str) {
        self.chain = vec![(main, key.to_owned())];
    }

    /// The module that was made of `file`, if it has been checked. It is an error if it is still
    /// being checked.
    pub fn find(&self, sources: &Sources, file: &Imported) -> Result<Option<ModuleId>, Problem> {
        let cycle = self.chain.iter().skip_while(|(_, key)| *key != file.key);
        let cycle: Vec<String> = cycle.map(|&(id, _)| sources.file_name(id).into()).collect();
        if !cycle.is_empty() {
            return Err(Problem::ImportCycle(cycle));
        }
        Ok(self.by_key.get(&file.key).copied())
    }

    /// Takes note that an imported file is being checked, until [`Imports::leave`].
    pub fn enter(&mut self, id: FileId, key: String) {
        self.chain.push((id, key));
    }

    /// Makes a module of the current file, which has ended with `scope`.
    pub fn leave(&mut self, system: System, scope: Scope) -> ModuleId {
        let (module, Scope { exports, is_incomplete, .. }) = (ModuleId(self.modules.len()), scope);
        self.modules.push(Module { system, exports: exports.into(), is_incomplete });
        self.by_key.extend(self.chain.pop().map(|(_, key)| (key, module)));
        module
    }

    pub fn system(&self, module: ModuleId) -> System {
        self.modules[module.0].system
    }

    /// What `module` itself defines.
    pub fn own(&self, module: ModuleId, scope: &mut Scope) -> Vec<Export> {
        let Module { exports, is_incomplete, .. } = &self.modules[module.0];
        scope.is_incomplete |= is_incomplete;
        exports.iter().copied().filter(|export| !matches!(export, Export::Import(_))).collect()
    }

    /// Adds to `found` what `module` passes on, less the modules that `scope` has had already.
    pub fn include(&self, module: ModuleId, scope: &mut Scope, found: &mut Vec<Export>) {
        if !scope.included.insert(module) {
            return;
        }
        let Module { exports, is_incomplete, .. } = &self.modules[module.0];
        scope.is_incomplete |= is_incomplete;
        for &export in exports.iter() {
            match export {
                Export::Binding(_) | Export::Withheld(..) => found.push(export),
                Export::Import(inner) => deep(|| self.include(inner, scope, found)),
            }
        }
    }

    pub fn forget(&mut self, is_stale: impl Fn(&str) -> bool) {
        self.by_key.retain(|key, _| !is_stale(key));
    }
}
