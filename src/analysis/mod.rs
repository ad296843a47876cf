//! A checked document, and what an editor asks of it. The language server and the playground share it.

mod comments;
mod hover;
mod imports;
mod names;
mod problems;
mod renaming;

use fsub_frontend::check::{Checked, Index, Loader};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::print::{Style, show_types};
use fsub_frontend::source::{FileId, Span};
use fsub_frontend::syntax::ast::{Command, CommandKind};
use fsub_frontend::syntax::{Dialect, Token, parse, qualify, tokenize};
use fsub_frontend::tables::Tables;
use fsub_frontend::types::Type;

pub use comments::comment_after;
pub use hover::{Hover, hover};
pub use imports::Import;
use imports::Recorder;
pub use names::Place;
pub use problems::{Problem, problems};
pub use renaming::Renaming;

use crate::input::Input;
use crate::pipeline::Compiler;

pub struct Analysis {
    pub tables: Tables,
    pub checked: Checked,
    pub index: Index,
    /// The document's own commands, those with errors included.
    pub syntax: Vec<Command>,
    /// In the order in which they were met.
    pub imports: Vec<Import>,
    /// The imports that named no file at all, each as its importer and its path.
    pub unresolved: Vec<(FileId, String)>,
    pub style: Style,
    pub file: FileId,
    /// What an import would call the document.
    key: String,
}

impl Analysis {
    /// The error is for a document that is too large to be read at all.
    pub fn new(
        input: &Input,
        mut compiler: Compiler,
        loader: &mut dyn Loader,
        unicode: bool,
    ) -> Result<Analysis, Diagnostic> {
        let (file, _) = input.load(&mut compiler.tables.sources)?;
        compiler.environment.index = Some(Index::default());
        let mut recorder = Recorder { loader, imports: Vec::new(), unresolved: Vec::new() };
        let key = input.key();
        let checked = compiler.check_source(file, &key, &mut recorder);
        let Compiler { mut tables, environment, .. } = compiler;
        Ok(Analysis {
            syntax: parse(&tables.sources, file, &mut tables.names).0,
            style: Style { system: checked.program.system, unicode },
            index: environment.index.unwrap_or_default(),
            imports: recorder.imports,
            unresolved: recorder.unresolved,
            tables,
            checked,
            file,
            key,
        })
    }

    /// What is the same for all paths to `file`.
    pub fn key_of(&self, file: FileId) -> Option<&str> {
        let import = || self.imports.iter().find(|import| import.file == Some(file));
        if file == self.file { Some(&self.key) } else { import().map(|it| it.key.as_str()) }
    }

    /// The token under the cursor. A cursor just after a name counts as on it.
    pub fn token_at(&self, point: u32) -> Option<Token> {
        let sources = &self.tables.sources;
        let dialect = Dialect::of_file(sources.file_name(self.file));
        let (text, origin) = (sources.text(self.file), sources.span(self.file).start);
        let mut tokens = tokenize(text, origin, dialect);
        qualify(&mut tokens, text, origin, &[]);
        tokens.retain(|token| (token.span.start..=token.span.end).contains(&point));
        let name = tokens.iter().find(|token| token.kind.is_name());
        name.or_else(|| tokens.iter().find(|token| point < token.span.end)).copied()
    }

    /// The document's import commands, each with its path.
    pub fn import_commands(&self) -> impl Iterator<Item = (Span, &str)> {
        self.syntax.iter().filter_map(|command| {
            let CommandKind::Import(path, _) = &*command.kind else { return None };
            Some((command.span, path.as_str()))
        })
    }

    /// `ty` on one line, unless an error has left it unknown.
    pub fn show(&self, ty: Type) -> Option<String> {
        let is_known = !self.tables.types.summary(ty).has_error;
        show_types(&self.tables, self.style, &[ty]).texts.pop().filter(|_| is_known)
    }
}
