//! Between the names of files and the protocol's URIs.

use std::fs;
use std::path::{self, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::editing::user_folder;
use crate::input::library;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What the compiler calls a document: its path, if it has one.
pub fn file_name(uri: &Uri) -> String {
    match uri.scheme() {
        Some(scheme) if scheme.eq_lowercase("file") => {
            percent_decode_str(uri.path().as_str()).decode_utf8_lossy().into_owned()
        }
        _ => uri.as_str().to_owned(),
    }
}

/// Where an editor can open the file that the compiler calls `name`.
pub fn of_file(name: &str) -> Option<Uri> {
    let path = match library::find(name) {
        Some((module, text)) => library_file(module, text)?,
        None => Path::new(name).canonicalize().or_else(|_| path::absolute(name)).ok()?,
    };
    format!("file://{}", utf8_percent_encode(path.to_str()?, ESCAPED)).parse().ok()
}

/// The standard library is inside the binary, so an editor is shown a copy.
fn library_file(module: &str, text: &str) -> Option<PathBuf> {
    let folder = user_folder("XDG_CACHE_HOME", ".cache")?.join(env!("CARGO_PKG_VERSION"));
    let path = folder.join(module).with_extension("fsub");
    if !fs::read(&path).is_ok_and(|copy| copy == text.as_bytes()) {
        fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, text)).ok()?;
    }
    Some(path)
}
