//! Importing from the documents that are open in the editor, in place of their files.

use std::collections::BTreeMap;

use fsub_frontend::check::{Imported, Loader};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{FileId, Sources};
use lsp_types::Uri;

use super::document::Document;
use crate::input::{Files, Input};

pub fn key(name: &str) -> String {
    Input::File(name.into()).key()
}

/// Reads files from the open documents where it can.
pub struct Buffers<'a> {
    by_key: BTreeMap<String, (&'a Uri, &'a Document)>,
    /// Texts, by their keys, that count even before the documents: those of an edit on trial.
    pub proposed: BTreeMap<String, String>,
}

impl<'a> Buffers<'a> {
    pub fn new(documents: impl IntoIterator<Item = (&'a Uri, &'a Document)>) -> Self {
        let by_key = documents.into_iter().map(|open| (key(&open.1.name), open)).collect();
        Buffers { by_key, proposed: BTreeMap::new() }
    }

    pub fn uris(&self) -> BTreeMap<String, Uri> {
        self.by_key.iter().map(|(key, &(uri, _))| (key.clone(), uri.clone())).collect()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_key.values().map(|&(_, document)| document.name.as_str())
    }

    /// The file of this name, as the main file of a program.
    pub fn input(&self, name: &str) -> Input {
        self.unsaved(&key(name), name).unwrap_or_else(|| Input::File(name.into()))
    }

    fn unsaved(&self, key: &str, name: &str) -> Option<Input> {
        let open = self.by_key.get(key).map(|&(_, document)| document);
        let text = self.proposed.get(key).or(open.map(|document| &document.text))?;
        let name = open.map_or(name, |document| &document.name);
        Some(Input::Text { name: name.to_owned(), text: text.clone() })
    }
}

/// Whether reading the file can wait for ever.
fn may_block(name: &str) -> bool {
    std::fs::metadata(name).is_ok_and(|it| !it.is_file() && !it.is_dir())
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
        match self.unsaved(&file.key, &file.name) {
            Some(input) => input.load(sources).map_err(|error| error.message),
            None if !file.is_library && may_block(&file.name) => {
                Err("it is a pipe or a device, not a file".to_owned())
            }
            None => Files.read(sources, file),
        }
    }

    fn library_defining(&self, name: &str) -> Option<&'static str> {
        Files.library_defining(name)
    }
}
