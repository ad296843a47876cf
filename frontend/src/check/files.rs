//! Going through a file, and into the files that it imports.

use std::collections::VecDeque;
use std::mem;

use super::Checker;
use super::file::{File, Options};
use super::imports::Imported;
use super::scope::{Binding, Export, ModuleId, Scope, TermMeaning, TypeMeaning};
use crate::errors::Problem;
use crate::source::{FileId, Span};
use crate::stack::deep;
use crate::stopwatch::Stopwatch;
use crate::syntax::ast::{self, CommandKind as Syntax};
use crate::syntax::{Dialect, SyntaxError, Taken, parse_with};
use crate::system::System;
use crate::tables::Tables;
use crate::typed::Origin;

impl Checker<'_> {
    /// Adjacent `def`s form a *run*, whose members may use each other, and so do adjacent `data`s.
    pub(super) fn check_file(&mut self) {
        let mut taken = self.taken_words();
        // Syntax is freed as it is checked, so that the typed program can take its memory.
        let (mut rest, mut errors) = self.parse(taken, 0);
        let mut last_parameters: Option<Vec<ast::Name>> = None;
        while let Some(first) = rest.front()
            && !self.tables.is_interrupted()
        {
            // A command with a syntax error may have been meant as one of a run.
            let run = |is_member: fn(&Syntax) -> bool| {
                let continues =
                    |kind: &Syntax| is_member(kind) || matches!(kind, Syntax::Broken(_));
                rest.iter().take_while(|command| continues(&command.kind)).count()
            };
            let length = if let Syntax::Def(_) = *first.kind {
                run(|kind| matches!(kind, Syntax::Def(_)))
            } else if let Syntax::Data(_) = *first.kind {
                run(|kind| matches!(kind, Syntax::Data(_)))
            } else {
                1
            };
            let group: Vec<ast::Command> = rest.drain(..length).collect();
            for command in &group {
                if let Syntax::Broken(broken) = &*command.kind {
                    self.define_broken(broken, command.span);
                    self.findings
                        .problems
                        .extend(errors.pop_front().map(|(at, error)| (at, Problem::Syntax(error))));
                    self.conclude(command.span);
                }
            }
            let mut parameters = Vec::new();
            if let Syntax::Def(def) = &*group[length - 1].kind {
                parameters.extend(def.parameters.iter().map(ast::Parameter::name));
            }
            let is_import = matches!(*group[0].kind, Syntax::Import(_));
            self.check_group(group, last_parameters.replace(parameters));
            if let Some(next) = rest.front().filter(|_| is_import && self.taken_words() != taken) {
                taken = self.taken_words();
                (rest, errors) = self.parse(taken, next.span.start);
            }
        }
    }

    fn parse(
        &mut self,
        taken: Taken,
        from: u32,
    ) -> (VecDeque<ast::Command>, VecDeque<(Span, SyntaxError)>) {
        let (started, Tables { sources, names, .. }) = (Stopwatch::start(), &mut *self.tables);
        let (commands, errors) = parse_with(sources, self.file.id, names, taken, from);
        self.parse_time += started.elapsed();
        (commands.into(), errors.into())
    }

    fn taken_words(&self) -> Taken {
        let (scope, names) = (&self.env.scope, &self.tables.names);
        let meaning = names.get(Taken::REC).and_then(|word| scope.types.get(&word));
        Taken {
            try_term: names.get(Taken::TRY).is_some_and(|word| scope.terms.contains_key(&word)),
            rec_type: meaning.is_some(),
        }
    }

    /// Defines what a command with a syntax error would have, so that its uses are no further errors.
    fn define_broken(&mut self, broken: &ast::Broken, span: Span) {
        self.env.scope.is_incomplete |= broken.is_import;
        for name in &broken.terms {
            self.resolver().define(Binding::Term(name.symbol, TermMeaning::Broken), span.end);
        }
        for name in &broken.types {
            self.resolver().define(Binding::Type(name.symbol, TypeMeaning::Broken), span.end);
        }
    }

    pub(super) fn import(&mut self, span: Span, path: &str) {
        match self.find_module(span, path) {
            Ok(module) => {
                let mut bindings = Vec::new();
                self.env.scope.exports.push(Export::Import(module));
                self.env.imports.include(module, &mut self.env.scope, &mut bindings);
                bindings.into_iter().for_each(|it| self.resolver().bring_into_scope(it, span.end));
            }
            Err(problem) => {
                self.env.scope.is_incomplete = true;
                self.findings.report(span, problem);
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
