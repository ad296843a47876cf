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

/// An import that the checker has followed.
pub struct Import {
    pub importer: FileId,
    /// As it is written.
    pub path: String,
    pub key: String,
    pub name: String,
    /// The file, if this is the import that read it.
    pub file: Option<FileId>,
    /// The editor's name for it, if it is open.
    pub uri: Option<Uri>,
}

/// Reads imports from the open documents where it can, and keeps a record of them.
pub struct Buffers<'a> {
    by_key: BTreeMap<String, (&'a Uri, &'a Document)>,
    /// In the order in which they were met.
    pub imports: Vec<Import>,
}

impl<'a> Buffers<'a> {
    pub fn new(documents: impl IntoIterator<Item = (&'a Uri, &'a Document)>) -> Self {
        let by_key = documents.into_iter().map(|open| (key(&open.1.name), open)).collect();
        Buffers { by_key, imports: Vec::new() }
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
        self.imports.push(Import {
            importer,
            path: path.to_owned(),
            key: imported.key.clone(),
            name: imported.name.clone(),
            file: None,
            uri: self.by_key.get(&imported.key).map(|open| open.0.clone()),
        });
        Ok(imported)
    }

    fn read(
        &mut self,
        sources: &mut Sources,
        file: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        let loaded = match self.by_key.get(&file.key) {
            Some((_, document)) => document.input().load(sources).map_err(|error| error.message),
            None => Files.read(sources, file),
        }?;
        if let Some(import) = self.imports.last_mut() {
            import.file = Some(loaded.0);
        }
        Ok(loaded)
    }

    fn library_defining(&self, name: &str) -> Option<&'static str> {
        Files.library_defining(name)
    }
}
