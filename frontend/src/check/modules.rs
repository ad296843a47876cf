//! What an import brings into scope, and what a file keeps from its importers.

use std::mem;

use super::Checker;
use super::file::{File, Options};
use super::imports::Imported;
use super::scope::{Binding, Export, ModuleId, Scope, TermMeaning};
use crate::errors::{Advice, Problem};
use crate::source::{FileId, Span};
use crate::stack::deep;
use crate::syntax::Dialect;
use crate::syntax::ast::{Name, Visibility};
use crate::system::System;
use crate::typed::Origin;

impl Checker<'_> {
    pub(super) fn import(&mut self, span: Span, path: &str, name: Option<Name>) {
        let qualifier = name.map(|name| self.tables.names[name.symbol].to_owned());
        self.env.scope.modules.extend(qualifier.clone());
        let module = match self.find_module(span, path) {
            Ok(module) => module,
            Err(problem) => {
                self.env.scope.is_incomplete = true;
                return self.findings.report(span, problem);
            }
        };
        let mut exports = Vec::new();
        if qualifier.is_some() {
            exports = self.env.imports.own(module, &mut self.env.scope);
        } else {
            self.env.scope.exports.push(Export::Import(module));
            self.env.imports.include(module, &mut self.env.scope, &mut exports);
        }
        for export in exports {
            match (export, &qualifier) {
                (Export::Binding(binding), None) => {
                    self.resolver().bring_into_scope(binding, span.end)
                }
                (Export::Binding(binding), Some(qualifier)) => {
                    self.bind_qualified(binding, qualifier)
                }
                (Export::Withheld(binding, why), _) => {
                    let name =
                        qualifier.as_ref().map_or(binding, |it| self.qualified(binding, it)).name();
                    self.env
                        .scope
                        .withheld
                        .insert((name, matches!(binding, Binding::Type(..))), why);
                }
                (Export::Import(_), _) => {}
            }
        }
    }

    fn qualified(&mut self, binding: Binding, qualifier: &str) -> Binding {
        let name = format!("{qualifier}.{}", &self.tables.names[binding.name()]);
        binding.renamed(self.tables.names.intern(&name))
    }

    fn bind_qualified(&mut self, binding: Binding, qualifier: &str) {
        let qualified = self.qualified(binding, qualifier);
        self.env.scope.bind_global(qualified);
        let plain = self.env.scope.types.get(&binding.name());
        let plain = plain.and_then(|&meaning| Binding::Type(binding.name(), meaning).type_name());
        if let Some(own) = binding.type_name().filter(|&own| plain != Some(own))
            && self.file.origin == Origin::Main
        {
            self.tables.qualified.insert(own, qualified.name());
        }
    }

    /// Withholds those of the exports from `first` on that are declared in one of the `marked` commands.
    pub(super) fn withhold(&mut self, first: usize, marked: &[(Span, Visibility)]) {
        for export in self.env.scope.exports.iter_mut().skip(first).filter(|_| !marked.is_empty()) {
            let Export::Binding(binding) = *export else { continue };
            let Some(at) = binding.declared_at(self.tables) else { continue };
            let command = marked.get(marked.partition_point(|(span, _)| span.end < at.end));
            match (command.filter(|(span, _)| span.contains(at)), binding) {
                (Some((_, Visibility::Private)), _) => {
                    *export = Export::Withheld(binding, Advice::Private(at))
                }
                (Some((_, Visibility::Opaque)), Binding::Term(_, TermMeaning::Constructor(id))) => {
                    *export = Export::Withheld(binding, Advice::Opaque(id.data));
                    if self.file.origin != Origin::Main {
                        self.tables.opaque.insert(id.data, self.file.id);
                    }
                }
                _ => {}
            }
        }
    }

    fn find_module(&mut self, span: Span, path: &str) -> Result<ModuleId, Problem> {
        let failed = |reason| Problem::Import { path: path.to_owned(), reason };
        let sources = &mut self.tables.sources;
        let imported = self.loader.resolve(sources, self.file.id, path).map_err(failed)?;
        let module = match self.env.imports.find(sources, &imported)? {
            Some(module) => module,
            None => {
                let (id, warning) = self.loader.read(sources, &imported).map_err(failed)?;
                self.findings.diagnostics.extend(warning);
                self.check_module(span, id, imported)
            }
        };
        if self.env.imports.system(module) == System::Wedge && self.file.system != System::Wedge {
            return Err(failed("it is written in F∧, which only F∧ files can import".to_owned()));
        }
        let system = self.env.imports.system(module);
        if system.sole_rule().is_some() && system != self.file.system {
            let name = system.name();
            return Err(failed(format!("it is under `#system {name};`, and this file is not")));
        }
        Ok(module)
    }

    fn check_module(&mut self, span: Span, id: FileId, imported: Imported) -> ModuleId {
        let options = if imported.is_library { Options::default() } else { self.env.options };
        let is_direct = self.file.origin == Origin::Main;
        let origin = if is_direct { Origin::Import(span) } else { self.file.origin };
        // A system with one quantifier could not read the types of any other.
        let own = self.file.system.sole_rule().map(System::Plain);
        let file =
            File::new(&self.tables.sources, id, options, origin).under(self.env.imposed.or(own));
        let file = File { is_library: imported.is_library, ..file };
        let mut scope = Scope::predefined(&mut self.tables.names);
        if file.dialect == Dialect::Tapl {
            // In TAPL an import is textual, so the file sees what came before it.
            scope = self.env.scope.clone();
            scope.exports.clear();
        }
        let importer =
            (mem::replace(&mut self.file, file), mem::replace(&mut self.env.scope, scope));
        self.env.imports.enter(id, imported.key);
        deep(|| self.check_file());
        let file = mem::replace(&mut self.file, importer.0);
        self.env.imports.leave(file.system, mem::replace(&mut self.env.scope, importer.1))
    }
}
