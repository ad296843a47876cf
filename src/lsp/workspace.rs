//! The documents that are open in the editor. Their text counts, and not what is on disk.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lsp_types::{Position, PublishDiagnosticsParams, Uri};

use super::analysis::Analysis;
use super::buffers::{Buffers, key};
use super::capabilities::Capabilities;
use super::document::{Document, News};
use super::{diagnostics, freshness, lines, uri};
use crate::analysis::Import;
use crate::editing::{Completion, Context};
use crate::input::Input;
use crate::pipeline::Compiler;

pub struct Workspace {
    pub client: Capabilities,
    /// Where to look for files that are not open.
    pub folders: BTreeSet<PathBuf>,
    /// Has the options, and has been given nothing.
    compiler: Compiler,
    unicode: bool,
    documents: BTreeMap<Uri, Document>,
    /// Holds only those that were up to date at the last [`Workspace::refresh`].
    analyses: BTreeMap<Uri, Analysis>,
    /// The documents whose diagnostics in the editor are out of date.
    unpublished: BTreeSet<Uri>,
}

impl Workspace {
    pub fn new(compiler: Compiler, unicode: bool) -> Workspace {
        let (client, folders, documents, analyses, unpublished) = Default::default();
        Workspace { client, folders, compiler, unicode, documents, analyses, unpublished }
    }

    pub fn open(&mut self, uri: &Uri, news: News) {
        self.documents.insert(uri.clone(), Document::empty(uri::file_name(uri)));
        self.change(uri, news);
    }

    pub fn change(&mut self, uri: &Uri, news: News) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.update(news, self.client.encoding);
        self.changed(uri);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(uri);
        self.changed(uri);
    }

    /// Drops the analyses whose imports have changed on disk.
    pub fn refresh(&mut self) {
        let mut buffers = Buffers::new(&self.documents);
        let stale = self.analyses.extract_if(.., |_, it| !freshness::is_fresh(it, &mut buffers));
        self.unpublished.extend(stale.map(|(uri, _)| uri));
    }

    fn changed(&mut self, changed: &Uri) {
        let key = key(&uri::file_name(changed));
        // An import that found nothing has the key of its path as written.
        let is_it = |import: &Import| import.key == key || format!("{}.fsub", import.key) == key;
        let stale =
            self.analyses.extract_if(.., |uri, it| uri == changed || it.imports.iter().any(is_it));
        self.unpublished.extend(stale.map(|(uri, _)| uri));
        self.unpublished.insert(changed.clone());
    }

    pub fn take_unpublished(&mut self) -> Option<Uri> {
        self.unpublished.pop_first()
    }

    /// A document that has been closed has none.
    pub fn diagnostics(&mut self, uri: Uri) -> PublishDiagnosticsParams {
        let (version, client) = (self.version(&uri), self.client);
        let diagnostics = self.analysis(&uri).map(|analysis| diagnostics::all(analysis, client));
        PublishDiagnosticsParams { uri, diagnostics: diagnostics.unwrap_or_default(), version }
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri)
    }

    pub fn version(&self, uri: &Uri) -> Option<i32> {
        self.documents.get(uri).map(|document| document.version)
    }

    pub fn buffers(&self) -> Buffers<'_> {
        Buffers::new(&self.documents)
    }

    /// That of an open document.
    pub fn analysis(&mut self, uri: &Uri) -> Option<&mut Analysis> {
        if !self.analyses.contains_key(uri) {
            let input = self.documents.get(uri)?.input();
            let analysis = self.check(Some(uri.clone()), &input, self.buffers())?;
            self.analyses.insert(uri.clone(), analysis);
        }
        self.analyses.get_mut(uri)
    }

    /// A new analysis of the file of this name, which need not be open.
    pub fn analyse(&self, name: &str, buffers: Buffers) -> Option<Analysis> {
        self.check(None, &buffers.input(name), buffers)
    }

    fn check(&self, uri: Option<Uri>, input: &Input, mut buffers: Buffers) -> Option<Analysis> {
        let compiler = self.compiler.clone();
        let checked = crate::analysis::Analysis::new(input, compiler, &mut buffers, self.unicode);
        let mut uris = buffers.uris();
        // One file may be open under two names.
        uris.extend(uri.map(|uri| (input.key(), uri)));
        Some(Analysis::new(checked.ok()?, uris, self.client.encoding))
    }

    /// What could be typed at `position`, and the text of the document.
    pub fn complete(&self, uri: &Uri, position: Position) -> Option<(Completion, &str)> {
        let Document { name, text, .. } = self.documents.get(uri)?;
        let mut context = Context {
            tables: &self.compiler.tables,
            environment: &self.compiler.environment,
            loader: &mut self.buffers(),
            name,
            unicode: self.unicode,
        };
        Some((context.complete(text, lines::offset(text, position, self.client.encoding)), text))
    }
}
