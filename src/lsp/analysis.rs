//! A checked document, and what several requests ask of it.

use fsub_frontend::check::{Checked, Index};
use fsub_frontend::print::{Style, show_types};
use fsub_frontend::source::{FileId, Span};
use fsub_frontend::syntax::ast::{Command, CommandKind};
use fsub_frontend::syntax::{Dialect, Token, TokenKind, parse, tokenize};
use fsub_frontend::tables::Tables;
use fsub_frontend::types::Type;
use lsp_types::{Location, Position, Range, Uri};
use rustc_hash::FxHashMap;

use super::buffers::{Buffers, Import};
use super::lines::{self, Lines};
use super::uri;
use crate::input::Input;
use crate::pipeline::Compiler;

pub struct Analysis {
    pub tables: Tables,
    pub checked: Checked,
    pub index: Index,
    /// The document's own commands, those with errors included.
    pub syntax: Vec<Command>,
    pub imports: Vec<Import>,
    pub style: Style,
    pub file: FileId,
    uri: Uri,
    lines: FxHashMap<FileId, Lines>,
}

impl Analysis {
    /// `None` if the document is too large to be read at all.
    pub fn new(
        uri: Uri,
        input: &Input,
        mut compiler: Compiler,
        mut loader: Buffers,
        unicode: bool,
    ) -> Option<Analysis> {
        let (file, _) = input.load(&mut compiler.tables.sources).ok()?;
        compiler.environment.index = Some(Index::default());
        let checked = compiler.check_source(file, &input.key(), &mut loader);
        let Compiler { mut tables, environment, .. } = compiler;
        let files = loader.imports.iter().filter_map(|import| import.file).chain([file]);
        Some(Analysis {
            lines: files.map(|file| (file, Lines::new(tables.sources.text(file)))).collect(),
            syntax: parse(&tables.sources, file, &mut tables.names).0,
            style: Style { system: checked.program.system, unicode },
            index: environment.index?,
            imports: loader.imports,
            tables,
            checked,
            file,
            uri,
        })
    }

    /// The compiler's position for a position in the document.
    pub fn point(&self, position: Position) -> u32 {
        let sources = &self.tables.sources;
        sources.span(self.file).start + lines::offset(sources.text(self.file), position) as u32
    }

    /// The token under the cursor. A cursor just after a name counts as on it.
    pub fn token_at(&self, position: Position) -> Option<Token> {
        let (sources, point) = (&self.tables.sources, self.point(position));
        let dialect = Dialect::of_file(sources.file_name(self.file));
        let mut tokens = tokenize(sources.text(self.file), sources.span(self.file).start, dialect);
        tokens.retain(|token| (token.span.start..=token.span.end).contains(&point));
        let name =
            tokens.iter().find(|token| matches!(token.kind, TokenKind::Lower | TokenKind::Upper));
        name.or_else(|| tokens.iter().find(|token| point < token.span.end)).copied()
    }

    /// The range of `span` in whichever file holds it.
    pub fn range(&self, span: Span) -> Range {
        let place = self.tables.sources.resolve(span);
        let range = place.and_then(|(file, bytes)| Some(self.lines.get(&file)?.range(bytes)));
        range.unwrap_or_default()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let (file, _) = self.tables.sources.resolve(span)?;
        let uri = match self.imports.iter().find(|import| import.file == Some(file)) {
            Some(import) => import.location()?,
            None => self.uri.clone(),
        };
        Some(Location::new(uri, self.range(span)))
    }

    /// The document's import commands, each with its path.
    pub fn import_commands(&self) -> impl Iterator<Item = (Span, &str)> {
        self.syntax.iter().filter_map(|command| {
            let CommandKind::Import(path) = &*command.kind else { return None };
            Some((command.span, path.as_str()))
        })
    }

    /// `ty` on one line, unless an error has left it unknown.
    pub fn show(&self, ty: Type) -> Option<String> {
        let is_known = !self.tables.types.summary(ty).has_error;
        show_types(&self.tables, self.style, &[ty]).texts.pop().filter(|_| is_known)
    }
}

impl Import {
    pub fn location(&self) -> Option<Uri> {
        self.uri.clone().or_else(|| uri::of_file(&self.name))
    }
}
