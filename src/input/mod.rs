//! Where source text comes from: files, standard input and the standard library.

mod decode;
pub(crate) mod library;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod replace;
mod stream;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fsub_frontend::check::{Imported, Loader};
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::limits::Limit;
use fsub_frontend::source::{FileId, Sources, Span};
use fsub_runtime::StandardInput;

pub(crate) use decode::decode;
pub(crate) use stream::{Decoding, Until, read_text};

const LARGE_SOURCE: usize = 128 << 10;

/// The main file of a program.
#[derive(Clone, Debug)]
pub enum Input {
    File(PathBuf),
    Stdin,
    /// Text that is treated as if a file of this name held it.
    Text {
        name: String,
        text: String,
    },
}

type Loaded = (FileId, Option<Diagnostic>);

impl Input {
    /// `-` stands for standard input.
    pub fn from_argument(path: &Path) -> Input {
        if path == Path::new("-") { Input::Stdin } else { Input::File(path.to_owned()) }
    }

    pub fn name(&self) -> String {
        match self {
            Input::File(path) => path.display().to_string(),
            Input::Stdin => "<stdin>".to_owned(),
            Input::Text { name, .. } => name.clone(),
        }
    }

    pub(crate) fn key(&self) -> String {
        key_of(Path::new(&self.name()))
    }

    /// Adds the text to `sources`. It may come with a warning about its encoding.
    pub(crate) fn load(&self, sources: &mut Sources) -> Result<Loaded, Diagnostic> {
        let name = self.name();
        let loaded = match self {
            Input::File(_) | Input::Stdin => {
                self.bytes().and_then(|bytes| load_bytes(sources, &name, &bytes))
            }
            Input::Text { text, .. } => add(sources, &name, text).map(|file| (file, None)),
        };
        loaded.map_err(|reason| self.unreadable(&reason))
    }

    /// Its contents before they are decoded, or why it cannot be read.
    pub(crate) fn bytes(&self) -> Result<Vec<u8>, String> {
        match self {
            Input::File(path) => read_file(path),
            Input::Stdin => read_all(StandardInput),
            Input::Text { text, .. } => Ok(text.clone().into_bytes()),
        }
    }

    pub(crate) fn unreadable(&self, reason: &str) -> Diagnostic {
        Diagnostic::error(Code::Unreadable, format!("cannot read {}: {reason}", self.name()))
    }
}

fn key_of(path: &Path) -> String {
    path.canonicalize().as_deref().unwrap_or(path).display().to_string()
}

#[expect(clippy::wildcard_enum_match_arm, reason = "the system words the others")]
fn describe(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder (a directory), not a file".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => error.to_string(),
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    // Windows would say that permission is denied.
    let file =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    read_all(file.map_err(describe)?)
}

fn read_all(reader: impl Read) -> Result<Vec<u8>, String> {
    let mut reader =
        io::BufReader::with_capacity(1 << 16, reader.take(Sources::CAPACITY as u64 + 1));
    let bytes = stream::read_bytes(&mut reader, Until::End).map_err(describe)?;
    if bytes.len() > Sources::CAPACITY { Err(Limit::Source.to_string()) } else { Ok(bytes) }
}

fn load_bytes(sources: &mut Sources, name: &str, bytes: &[u8]) -> Result<Loaded, String> {
    let decoded = decode(bytes)?;
    let file = add(sources, name, &decoded.text)?;
    Ok((file, decoded.is_guess.then(|| encoding_warning(sources, file))))
}

fn add(sources: &mut Sources, name: &str, text: &str) -> Result<FileId, String> {
    if text.len() > LARGE_SOURCE {
        fsub_runtime::expect_many_allocations();
    }
    sources.add(name, text).ok_or_else(|| Limit::Source.to_string())
}

fn encoding_warning(sources: &Sources, file: FileId) -> Diagnostic {
    let first = sources.text(file).char_indices().find(|(_, character)| !character.is_ascii());
    let span = first.map_or(Span::default(), |(offset, character)| {
        let start = sources.span(file).start + offset as u32;
        Span { start, end: start + character.len_utf8() as u32 }
    });
    Diagnostic::warning(Code::Encoding, "this file is not UTF-8, and was read as Windows-1252")
        .at(span, "")
        .note("if this character looks wrong, save the file as UTF-8")
}

/// The file at `path`, whose extension may have been left out.
fn existing(path: PathBuf) -> Option<PathBuf> {
    let completed = ["fsub", "f"].map(|extension| path.with_added_extension(extension));
    [path].into_iter().chain(completed).find(|candidate| candidate.is_file())
}

/// Where a symbolic link leads in the end, from the current folder if it lies within that.
fn link_target(path: &Path) -> Option<PathBuf> {
    let target = path.is_symlink().then(|| dunce::canonicalize(path).ok())??;
    let here = dunce::canonicalize(".").unwrap_or_default();
    Some(target.strip_prefix(here).unwrap_or(&target).to_owned())
}

/// Resolves imports in the standard library, or else beside the importing file.
pub struct Files;

impl Loader for Files {
    fn resolve(
        &mut self,
        sources: &Sources,
        importer: FileId,
        path: &str,
    ) -> Result<Imported, String> {
        let importer = Path::new(sources.file_name(importer));
        let beside = |importer: &Path| importer.parent().unwrap_or(Path::new("")).join(path);
        // Of importers, only a main file can have the name of a link.
        let found =
            existing(beside(importer)).or_else(|| existing(beside(&link_target(importer)?)));
        if let Some((name, _)) = library::find(path)
            && (found.is_none() || !library::YIELDING.contains(&name))
        {
            return Ok(Imported { key: name.to_owned(), name: name.to_owned(), is_library: true });
        }
        if found.is_none() && path.starts_with("std/") {
            return Err(format!("the standard library has {}", library::paths().join(", ")));
        }
        // A file goes by its own name, so that its imports and its dialect do not depend on the
        // link that reached it.
        let found = found.unwrap_or_else(|| beside(importer));
        let found = link_target(&found).unwrap_or(found);
        Ok(Imported { key: key_of(&found), name: found.display().to_string(), is_library: false })
    }

    fn read(&mut self, sources: &mut Sources, file: &Imported) -> Result<Loaded, String> {
        match library::find(&file.key).filter(|_| file.is_library) {
            Some((name, text)) => add(sources, name, text).map(|file| (file, None)),
            None => load_bytes(sources, &file.name, &read_file(Path::new(&file.name))?),
        }
    }

    fn library_defining(&self, name: &str) -> Option<&'static str> {
        library::defining(name)
    }
}
