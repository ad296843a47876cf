//! Imports. Each file is checked once, in a scope of its own, and passes on all that it can see.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::{Export, Scope};
use super::{Checker, File, Options};
use crate::errors::{Diagnostic, Problem};
use crate::source::{FileId, Sources, Span};
use crate::stack::deep;
use crate::syntax::Dialect;
use crate::system::System;
use crate::typed::Origin;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(usize);

#[derive(Clone)]
struct Module {
    system: System,
    exports: Arc<[Export]>,
    is_incomplete: bool,
}

/// The files that have been imported.
#[derive(Clone, Default)]
pub struct Modules {
    pub(super) by_key: FxHashMap<String, ModuleId>,
    all: Vec<Module>,
}

impl Checker<'_> {
    pub(super) fn import(&mut self, span: Span, path: &str) {
        match self.find_module(span, path) {
            Ok(module) => {
                self.env.scope.exports.push(Export::Import(module));
                self.include(module, span);
            }
            Err(problem) => {
                self.env.scope.is_incomplete = true;
                self.report(span, problem);
            }
        }
    }

    fn find_module(&mut self, span: Span, path: &str) -> Result<ModuleId, Problem> {
        let failed = |reason| Problem::Import { path: path.to_owned(), reason };
        let imported =
            self.loader.resolve(&self.tables.sources, self.file.id, path).map_err(failed)?;
        let chain = self.importers.iter().chain([&self.file]);
        let cycle = chain.skip_while(|file| file.key != imported.key);
        let cycle: Vec<_> =
            cycle.map(|file| self.tables.sources.file_name(file.id).into()).collect();
        if !cycle.is_empty() {
            return Err(Problem::ImportCycle(cycle));
        }
        let module = match self.env.modules.by_key.get(&imported.key) {
            Some(&module) => module,
            None => {
                let (id, warning) =
                    self.loader.read(&mut self.tables.sources, &imported).map_err(failed)?;
                self.diagnostics.extend(warning);
                self.check_module(span, id, imported)
            }
        };
        if self.env.modules.all[module.0].system == System::Wedge
            && self.file.system != System::Wedge
        {
            return Err(failed("it is written in F∧, which only F∧ files can import".to_owned()));
        }
        Ok(module)
    }

    fn check_module(&mut self, span: Span, id: FileId, imported: Imported) -> ModuleId {
        let options = if imported.is_library { Options::default() } else { self.env.options };
        let origin = match self.file.origin {
            Origin::Main => Origin::Import(span),
            inherited => inherited,
        };
        let file = File::new(self.tables, id, &imported.key, options, origin);
        let mut scope = Scope::predefined(&mut self.tables.names);
        if file.dialect == Dialect::Tapl {
            // In TAPL an import is textual, so the file sees what came before it.
            scope = self.env.scope.clone();
            scope.exports.clear();
        }
        let outer_scope = std::mem::replace(&mut self.env.scope, scope);
        self.importers.push(std::mem::replace(&mut self.file, file));
        deep(|| self.check_file());
        let system = self.file.system;
        if let Some(importer) = self.importers.pop() {
            self.file = importer;
        }
        let Scope { exports, is_incomplete, .. } =
            std::mem::replace(&mut self.env.scope, outer_scope);
        let modules = &mut self.env.modules;
        let module = ModuleId(modules.all.len());
        modules.all.push(Module { system, exports: exports.into(), is_incomplete });
        modules.by_key.insert(imported.key, module);
        module
    }

    fn include(&mut self, module: ModuleId, import: Span) {
        if !self.env.scope.included.insert(module) {
            return;
        }
        let Module { exports, is_incomplete, .. } = self.env.modules.all[module.0].clone();
        self.env.scope.is_incomplete |= is_incomplete;
        for &export in exports.iter() {
            match export {
                Export::Binding(binding) => self.bring_into_scope(binding, import.end),
                Export::Import(inner) => deep(|| self.include(inner, import)),
            }
        }
    }
}
