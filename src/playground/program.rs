//! A program, with the files that it may import. They stand in for a disk.

use std::collections::BTreeMap;

use fsub_frontend::check::{Imported, Loader, Options};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{FileId, Sources};
use fsub_middle::optimize::Level;
use serde::Deserialize;

use crate::input::{Files, Input, library};
use crate::pipeline::Compiler;

#[derive(Deserialize, PartialEq)]
pub struct Program {
    name: String,
    text: String,
    /// Texts by their paths, whose parts are separated by `/`.
    files: BTreeMap<String, String>,
}

pub fn compiler() -> Compiler {
    Compiler::new(Options::default(), Level::Full)
}

impl Program {
    pub fn input(&self) -> Input {
        Input::Text { name: self.name.clone(), text: self.text.clone() }
    }

    pub fn loader(&self) -> impl Loader {
        self
    }
}

impl Loader for &Program {
    fn resolve(
        &mut self,
        sources: &Sources,
        importer: FileId,
        path: &str,
    ) -> Result<Imported, String> {
        if path.starts_with("std/") {
            return Files.resolve(sources, importer, path);
        }
        let path = beside(sources.file_name(importer), path);
        let mut candidates = ["", ".fsub", ".f"].iter().map(|ending| format!("{path}{ending}"));
        let name = candidates.find(|name| self.files.contains_key(name)).ok_or_else(|| {
            format!("the playground has only its examples and {}", library::paths().join(", "))
        })?;
        Ok(Imported { key: name.clone(), name, is_library: false })
    }

    fn read(
        &mut self,
        sources: &mut Sources,
        file: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        let Some(text) = self.files.get(&file.key) else { return Files.read(sources, file) };
        let input = Input::Text { name: file.name.clone(), text: text.clone() };
        input.load(sources).map_err(|error| error.message)
    }

    fn library_defining(&self, name: &str) -> Option<&'static str> {
        Files.library_defining(name)
    }
}

/// Where `path` leads from the folder of `importer`.
fn beside(importer: &str, path: &str) -> String {
    let mut parts: Vec<_> = importer.split('/').collect();
    parts.pop();
    for part in path.split('/') {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
