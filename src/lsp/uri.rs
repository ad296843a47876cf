//! Between the names of files and the protocol's URIs.

use std::fs;
use std::path::{self, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::editing::Folder;
use crate::input::library;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// How a system writes paths.
#[derive(Clone, Copy, PartialEq)]
enum Paths {
    Unix,
    /// From a drive, as in `C:\folder`, or from a host, as in `\\host\share`.
    Windows,
}

const OWN: Paths = if cfg!(windows) { Paths::Windows } else { Paths::Unix };

/// What the compiler calls a document: its path, if it has one.
pub fn file_name(uri: &Uri) -> String {
    path_of(uri, OWN).unwrap_or_else(|| uri.as_str().to_owned())
}

/// Where an editor can open the file that the compiler calls `name`.
pub fn of_file(name: &str) -> Option<Uri> {
    let path = match library::find(name) {
        Some((module, text)) => library_file(module, text)?,
        None => dunce::canonicalize(name).or_else(|_| path::absolute(name)).ok()?,
    };
    uri_of(path.to_str()?, OWN)
}

fn path_of(uri: &Uri, paths: Paths) -> Option<String> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let path = decoded(uri.path().as_str());
    if paths == Paths::Unix {
        return Some(path);
    }
    let host = uri.authority().map(|it| decoded(it.as_str()));
    let path = match host.filter(|host| !["", "localhost"].contains(&host.as_str())) {
        Some(host) => format!("//{host}{path}"),
        None => path.strip_prefix('/').filter(|rest| has_drive(rest)).unwrap_or(&path).to_owned(),
    };
    Some(path.replace('/', "\\"))
}

/// The path is absolute.
fn uri_of(path: &str, paths: Paths) -> Option<Uri> {
    let encoded = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
    if paths == Paths::Unix {
        return format!("file://{}", encoded(path)).parse().ok();
    }
    // A canonical path may have a prefix that only tells Windows not to tidy it.
    let path = path.replace('\\', "/").replacen("//?/UNC/", "//", 1).replacen("//?/", "", 1);
    let uri = match path.split_at_checked(2).filter(|_| has_drive(&path)) {
        Some((drive, rest)) => format!("file:///{drive}{}", encoded(rest)),
        None => format!("file:{}", encoded(&path)),
    };
    uri.parse().ok()
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

/// Whether the file with this key is one of the copies that [`of_file`] makes.
pub fn is_library_copy(key: &str) -> bool {
    let folder = library_folder().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| Path::new(key).starts_with(folder))
}

fn library_folder() -> Option<PathBuf> {
    Some(Folder::Cache.path()?.join(env!("CARGO_PKG_VERSION")))
}

/// The standard library is inside the binary, so an editor is shown a copy.
fn library_file(module: &str, text: &str) -> Option<PathBuf> {
    let path = library_folder()?.join(module).with_extension("fsub");
    if !fs::read(&path).is_ok_and(|copy| copy == text.as_bytes()) {
        fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, text)).ok()?;
    }
    Some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(uri: &str, paths: Paths) -> Option<String> {
        path_of(&uri.parse().unwrap(), paths)
    }

    #[test]
    fn paths_and_uris_lead_to_each_other() {
        for (paths, name, uri) in [
            (Paths::Unix, r"/a b/c:\λ.fsub", "file:///a%20b/c%3A%5C%CE%BB.fsub"),
            (Paths::Windows, r"C:\a b\λ.fsub", "file:///C:/a%20b/%CE%BB.fsub"),
            (Paths::Windows, r"\\host\share\a.fsub", "file://host/share/a.fsub"),
        ] {
            assert_eq!(uri_of(name, paths).unwrap().as_str(), uri);
            assert_eq!(path(uri, paths).unwrap(), name);
        }
    }

    #[test]
    fn windows_has_several_spellings_of_one_file() {
        for uri in ["file:///c%3A/a.fsub", "file://localhost/c:/a.fsub", "file:/c:/a.fsub"] {
            assert_eq!(path(uri, Paths::Windows).unwrap(), r"c:\a.fsub");
        }
        assert_eq!(uri_of(r"\\?\C:\a", Paths::Windows).unwrap().as_str(), "file:///C:/a");
        assert_eq!(uri_of(r"\\?\UNC\host\a", Paths::Windows).unwrap().as_str(), "file://host/a");
        assert_eq!(path("untitled:Untitled-1", Paths::Windows), None);
    }
}
