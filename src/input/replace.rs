//! Giving a file new contents, so that at every moment it has either all the old or all the new.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process;

/// Replaces the file that `path` leads to, if it still holds `old`.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let target = dunce::canonicalize(path)?;
    let metadata = fs::metadata(&target)?;
    check_replaceable(&target, &metadata)?;
    let (draft, file) = create_beside(&target)?;
    let outcome = fill(file, &metadata, new).and_then(|()| {
        if fs::read(&target)? != old {
            return Err(io::Error::other("it has changed since it was read"));
        }
        fs::rename(&draft, &target)
    });
    if outcome.is_err() {
        let _ = fs::remove_file(&draft);
    }
    outcome
}

fn check_replaceable(target: &Path, metadata: &Metadata) -> io::Result<()> {
    let obstacle = if !metadata.is_file() {
        "it is not an ordinary file"
    } else if metadata.permissions().readonly() {
        "it is read-only"
    } else if has_other_names(metadata) {
        "it has other hard links, which would keep the old text"
    } else {
        // A rename asks only the folder for permission.
        return File::options().write(true).open(target).map(drop);
    };
    Err(io::Error::other(obstacle))
}

/// Only within one file system is a rename atomic.
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let path = target.with_file_name(format!(".fsub-{}-{attempt}.tmp", process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (path, file)),
        }
    }
}

fn fill(mut file: File, like: &Metadata, contents: &[u8]) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Not everyone who may write a file may give one away.
        let _ = fchown(&file, None, Some(like.gid()));
        let _ = fchown(&file, Some(like.uid()), None);
    }
    file.set_permissions(like.permissions())?;
    file.write_all(contents)?;
    file.sync_all()
}

#[cfg(unix)]
fn has_other_names(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

/// Stable Rust cannot count the links here.
#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_was_saved_meanwhile_is_kept_and_no_draft_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("main.fsub");
        fs::write(&path, "newer").unwrap();
        assert!(replace(&path, b"older", b"formatted").is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "newer");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
