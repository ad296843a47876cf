//! An analysis, with its places as the protocol names them.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};

use fsub_frontend::source::{FileId, Span};
use lsp_types::{Location, Position, Range, Uri};
use rustc_hash::FxHashMap;

use super::buffers::Buffers;
use super::lines::{self, Lines};
use super::uri;
use crate::analysis::{self, Import};
use crate::input::Input;
use crate::pipeline::Compiler;

pub struct Analysis {
    analysis: analysis::Analysis,
    uri: Uri,
    /// The editor's names for the documents that are open, by their keys.
    open: BTreeMap<String, Uri>,
    lines: FxHashMap<FileId, Lines>,
}

impl Analysis {
    /// `None` if the document is too large to be read at all.
    pub fn new(
        uri: Uri,
        input: &Input,
        compiler: Compiler,
        mut loader: Buffers,
        unicode: bool,
    ) -> Option<Analysis> {
        let analysis = analysis::Analysis::new(input, compiler, &mut loader, unicode).ok()?;
        let sources = &analysis.tables.sources;
        let lines = sources.files().map(|file| (file, Lines::new(sources.text(file)))).collect();
        Some(Analysis { analysis, uri, open: loader.into_uris(), lines })
    }

    /// The compiler's position for a position in the document.
    pub fn point(&self, position: Position) -> u32 {
        let sources = &self.tables.sources;
        sources.span(self.file).start + lines::offset(sources.text(self.file), position) as u32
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
            Some(import) => self.uri_of(import)?,
            None => self.uri.clone(),
        };
        Some(Location::new(uri, self.range(span)))
    }

    pub fn uri_of(&self, import: &Import) -> Option<Uri> {
        self.open.get(&import.key).cloned().or_else(|| uri::of_file(&import.name))
    }
}

impl Deref for Analysis {
    type Target = analysis::Analysis;

    fn deref(&self) -> &Self::Target {
        &self.analysis
    }
}

impl DerefMut for Analysis {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.analysis
    }
}
