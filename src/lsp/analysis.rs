//! An analysis, with its places as the protocol names them.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};

use fsub_frontend::source::{FileId, Span};
use lsp_types::{Location, Position, Range, Uri};
use rustc_hash::FxHashMap;

use super::lines::{self, Encoding, Lines};
use super::uri;
use crate::analysis::{self, Import};

pub struct Analysis {
    analysis: analysis::Analysis,
    /// The editor's names for the documents that are open, by their keys.
    open: BTreeMap<String, Uri>,
    lines: FxHashMap<FileId, Lines>,
    encoding: Encoding,
}

impl Analysis {
    pub fn new(
        analysis: analysis::Analysis,
        open: BTreeMap<String, Uri>,
        encoding: Encoding,
    ) -> Analysis {
        let sources = &analysis.tables.sources;
        let lines = sources.files().map(|file| (file, Lines::new(sources.text(file), encoding)));
        Analysis { lines: lines.collect(), analysis, open, encoding }
    }

    /// The compiler's position for a position in the document.
    pub fn point(&self, position: Position) -> u32 {
        let sources = &self.tables.sources;
        let offset = lines::offset(sources.text(self.file), position, self.encoding);
        sources.span(self.file).start + offset as u32
    }

    /// The range of `span` in whichever file holds it.
    pub fn range(&self, span: Span) -> Range {
        let place = self.tables.sources.resolve(span);
        let range = place.and_then(|(file, bytes)| Some(self.lines.get(&file)?.range(bytes)));
        range.unwrap_or_default()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let (file, _) = self.tables.sources.resolve(span)?;
        let uri = self.uri(self.key_of(file)?, self.tables.sources.file_name(file))?;
        Some(Location::new(uri, self.range(span)))
    }

    pub fn uri_of(&self, import: &Import) -> Option<Uri> {
        self.uri(&import.key, &import.name)
    }

    fn uri(&self, key: &str, name: &str) -> Option<Uri> {
        self.open.get(key).cloned().or_else(|| uri::of_file(name))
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
