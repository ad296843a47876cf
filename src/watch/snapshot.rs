//! What some programs and all their imports hold at one moment.
//!
//! Contents are compared, since time stamps can be too coarse to show an edit.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fsub_frontend::check::Loader;
use fsub_frontend::names::Names;
use fsub_frontend::source::{FileId, Sources};
use fsub_frontend::syntax::ast::CommandKind;
use fsub_frontend::syntax::parse;
use rustc_hash::FxHashSet;

use crate::input::{Files, Input, decode};

#[derive(Default)]
pub struct Snapshot {
    /// The bytes of each file that can be read, by its name.
    files: BTreeMap<String, Option<Vec<u8>>>,
    /// A new file or link can give an import another meaning.
    imports: Vec<Import>,
    sources: Sources,
}

struct Import {
    importer: FileId,
    path: String,
    /// The file that it named, unless that is built in.
    target: Option<String>,
}

impl Snapshot {
    pub fn take(programs: &[PathBuf]) -> Snapshot {
        let inputs = programs.iter().map(|path| Input::File(path.clone()));
        let mut pending: Vec<_> = inputs.map(|input| (input.name(), input.key())).collect();
        let (mut snapshot, mut keys) = (Snapshot::default(), FxHashSet::default());
        while let Some((name, key)) = pending.pop() {
            let bytes = read(&name);
            // A cycle of imports can reach one file by ever longer names.
            if let Some(bytes) = bytes.as_ref().filter(|_| keys.insert(key)) {
                pending.extend(snapshot.add_imports(&name, bytes));
            }
            snapshot.files.insert(name, bytes);
        }
        snapshot
    }

    /// Gives the name and the key of each imported file. A syntax error hides no import elsewhere.
    fn add_imports(&mut self, name: &str, bytes: &[u8]) -> Vec<(String, String)> {
        let Some(importer) = decode(bytes).ok().and_then(|it| self.sources.add(name, &it.text))
        else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for command in parse(&self.sources, importer, &mut Names::default()).0 {
            if let CommandKind::Import(path, _) = *command.kind {
                let file = self.resolve(importer, &path);
                let target = file.as_ref().map(|(name, _)| name.clone());
                self.imports.push(Import { importer, path, target });
                found.extend(file);
            }
        }
        found
    }

    fn resolve(&self, importer: FileId, path: &str) -> Option<(String, String)> {
        let file = Files.resolve(&self.sources, importer, path).ok()?;
        (!file.is_library).then_some((file.name, file.key))
    }

    pub fn is_current(&self) -> bool {
        let is_unmoved = |Import { importer, path, target }: &Import| {
            self.resolve(*importer, path).map(|(name, _)| name) == *target
        };
        self.imports.iter().all(is_unmoved)
            && self.files.iter().all(|(name, bytes)| read(name) == *bytes)
    }

    /// The number of files that could not be read.
    pub fn missing(&self) -> usize {
        self.files.values().filter(|bytes| bytes.is_none()).count()
    }

    /// The name of a file in which the two differ. One that both have is preferred.
    pub fn first_difference<'a>(&'a self, earlier: &'a Snapshot) -> Option<&'a str> {
        let names = self.files.keys().chain(earlier.files.keys());
        let differing = names.filter(|&name| self.files.get(name) != earlier.files.get(name));
        let is_shared = |name| self.files.contains_key(name) && earlier.files.contains_key(name);
        differing.min_by_key(|&name| !is_shared(name)).map(String::as_str)
    }
}

/// To open a pipe would be to wait for its writer.
fn read(name: &str) -> Option<Vec<u8>> {
    Path::new(name).is_file().then(|| Input::File(name.into()).bytes().ok())?
}
