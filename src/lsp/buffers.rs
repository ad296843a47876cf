//! Importing from the documents that are open in the editor, in place of their files.

use std::collections::BTreeMap;

use fsub_frontend::check::{Imported, Loader};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{FileId, Sources};
use lsp_types::Uri;

use crate::input::{Files, Input};

pub struct Document {
    pub name: String,
    pub version: i32,
    /// Its lines end in LF, as in the compiler. That changes no position.
    pub text: String,
}

impl Document {
    pub fn input(&self) -> Input {
        Input::Text { name: self.name.clone(), text: self.text.clone() }
    }
}

pub fn key(name: &str) -> String {
    Input::File(name.into()).key()
}

/// Reads imports from the open documents where it can.
pub struct Buffers<'a> {
    by_key: BTreeMap<String, (&'a Uri, &'a Document)>,
}

impl<'a> Buffers<'a> {
    pub fn new(documents: impl IntoIterator<Item = (&'a Uri, &'a Document)>) -> Self {
        let by_key = documents.into_iter().map(|open| (key(&open.1.name), open)).collect();
        Buffers { by_key }
    }

    pub fn into_uris(self) -> BTreeMap<String, Uri> {
        self.by_key.into_iter().map(|(key, (uri, _))| (key, uri.clone())).collect()
    }
}

impl Loader for Buffers<'_> {
    fn resolve(
        &mut self,
        sources: &Sources,
        importer: FileId,
        path: &str,
    ) -> Result<Imported, String> {
        let mut imported = Files.resolve(sources, importer, path)?;
        // A document that has never been saved is not found by its name without the extension.
        let unsaved = format!("{}.fsub", imported.key);
        if !imported.is_library && self.by_key.contains_key(&unsaved) {
            (imported.key, imported.name) = (unsaved.clone(), unsaved);
        }
        Ok(imported)
    }

    fn read(
        &mut self,
        sources: &mut Sources,
        file: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        match self.by_key.get(&file.key) {
            Some((_, document)) => document.input().load(sources).map_err(|error| error.message),
            None => Files.read(sources, file),
        }
    }

    fn library_defining(&self, name: &str) -> Option<&'static str> {
        Files.library_defining(name)
    }
}
