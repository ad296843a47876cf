//! The file that keeps entries from one session to the next.
//!
//! After a header, each line is an entry with its line ends and backslashes escaped. The file is
//! only ever added to, so neither damage in it nor a second session can cost an entry.

use std::fs::{self, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use crate::editing::Folder;

const HEADER: &str = "#V2";

pub struct HistoryFile(PathBuf);

impl HistoryFile {
    /// `None` if there is no folder for it.
    pub fn usual() -> Option<HistoryFile> {
        let folder = Folder::State.path()?;
        fs::create_dir_all(&folder).ok()?;
        Some(HistoryFile(folder.join("history")))
    }

    /// The oldest comes first. A byte that is not UTF-8 reads as U+FFFD.
    pub fn entries(&self) -> Vec<String> {
        let bytes = fs::read(&self.0).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        text.lines().filter(|&line| line != HEADER).map(unescape).collect()
    }

    pub fn append(&self, entry: &str) -> io::Result<()> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.read(true).append(true).create(true).open(&self.0)?;
        let mut before = format!("{HEADER}\n");
        if file.metadata()?.len() > 0 {
            let mut last = [0];
            file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last))?;
            before = if last == *b"\n" { "" } else { "\n" }.to_owned();
        }
        let line = entry.replace('\\', r"\\").replace('\n', r"\n");
        file.write_all(format!("{before}{line}\n").as_bytes())
    }
}

fn unescape(line: &str) -> String {
    let parts: Vec<_> = line.split(r"\\").map(|part| part.replace(r"\n", "\n")).collect();
    parts.join(r"\")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_read_back_from_the_line_editors_format() {
        let folder = tempfile::tempdir().unwrap();
        let file = HistoryFile(folder.path().join("history"));
        let entries = ["1", "\\n. \"\\n\"\n  λ\\\n"];
        entries.iter().for_each(|entry| file.append(entry).unwrap());
        assert_eq!(file.entries(), entries);

        let mut theirs = rustyline::history::FileHistory::new();
        rustyline::history::History::load(&mut theirs, &file.0).unwrap();
        assert!(theirs.iter().eq(entries));
    }
}
