//! The documents that are open in the editor. Their text counts, and not what is on disk.

use std::collections::{BTreeMap, BTreeSet};

use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, TextDocumentItem, Uri,
};

use super::analysis::Analysis;
use super::buffers::{Buffers, Document, key};
use super::{diagnostics, lines, uri};
use crate::analysis::Import;
use crate::editing::{Completion, Context};
use crate::pipeline::Compiler;

pub struct Workspace {
    /// Has the options, and has been given nothing.
    compiler: Compiler,
    unicode: bool,
    documents: BTreeMap<Uri, Document>,
    /// Holds only those that are up to date.
    analyses: BTreeMap<Uri, Analysis>,
    /// The documents whose diagnostics in the editor are out of date.
    unpublished: BTreeSet<Uri>,
}

impl Workspace {
    pub fn new(compiler: Compiler, unicode: bool) -> Workspace {
        let (documents, analyses, unpublished) = Default::default();
        Workspace { compiler, unicode, documents, analyses, unpublished }
    }

    pub fn open(&mut self, news: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = news.text_document;
        let document = Document { name: uri::file_name(&uri), version, text: with_lf(&text) };
        self.documents.insert(uri.clone(), document);
        self.changed(&uri);
    }

    pub fn change(&mut self, news: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&news.text_document.uri) else { return };
        document.version = news.text_document.version;
        for change in news.content_changes {
            let text = &mut document.text;
            let ends = change.range.map(|range| [range.start, range.end]);
            let [start, end] =
                ends.map_or([0, text.len()], |ends| ends.map(|end| lines::offset(text, end)));
            text.replace_range(start..end.max(start), &with_lf(&change.text));
        }
        self.changed(&news.text_document.uri);
    }

    pub fn close(&mut self, news: DidCloseTextDocumentParams) {
        self.documents.remove(&news.text_document.uri);
        self.changed(&news.text_document.uri);
    }

    /// Any file on disk may be different now.
    pub fn files_changed(&mut self) {
        self.outdate(|_, analysis| !analysis.imports.is_empty());
    }

    fn changed(&mut self, changed: &Uri) {
        let key = key(&uri::file_name(changed));
        // An import that found nothing has the key of its path as written.
        let is_it = |import: &Import| import.key == key || format!("{}.fsub", import.key) == key;
        let imports_it = |analysis: &Analysis| analysis.imports.iter().any(is_it);
        self.outdate(|uri, analysis| uri == changed || imports_it(analysis));
        self.unpublished.insert(changed.clone());
    }

    fn outdate(&mut self, is_outdated: impl Fn(&Uri, &Analysis) -> bool) {
        let outdated = self.analyses.extract_if(.., |uri, analysis| is_outdated(uri, analysis));
        self.unpublished.extend(outdated.map(|(uri, _)| uri));
    }

    pub fn take_unpublished(&mut self) -> Option<Uri> {
        self.unpublished.pop_first()
    }

    /// A document that has been closed has none.
    pub fn diagnostics(&mut self, uri: Uri) -> PublishDiagnosticsParams {
        let version = self.documents.get(&uri).map(|document| document.version);
        let diagnostics = self.analysis(&uri).map(|analysis| diagnostics::convert(analysis));
        PublishDiagnosticsParams { uri, diagnostics: diagnostics.unwrap_or_default(), version }
    }

    pub fn analysis(&mut self, uri: &Uri) -> Option<&mut Analysis> {
        if !self.analyses.contains_key(uri) {
            let input = self.documents.get(uri)?.input();
            let (compiler, loader) = (self.compiler.clone(), Buffers::new(&self.documents));
            let analysis = Analysis::new(uri.clone(), &input, compiler, loader, self.unicode)?;
            self.analyses.insert(uri.clone(), analysis);
        }
        self.analyses.get_mut(uri)
    }

    /// What could be typed at `position`, and the text of the document.
    pub fn complete(&self, uri: &Uri, position: lsp_types::Position) -> Option<(Completion, &str)> {
        let Document { name, text, .. } = self.documents.get(uri)?;
        let mut context = Context {
            tables: &self.compiler.tables,
            environment: &self.compiler.environment,
            loader: &mut Buffers::new(&self.documents),
            name,
            unicode: self.unicode,
        };
        Some((context.complete(text, lines::offset(text, position)), text))
    }
}

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
