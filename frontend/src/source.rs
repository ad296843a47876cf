//! Source texts and positions in them.
//!
//! All files share one range of positions, so a [`Span`] alone identifies its file.

use std::ops::Range;

use codespan_reporting::files::{self, Files, SimpleFile};

/// A stretch of source text. The default span lies in no file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// A position as people count it: from 1, with columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: FileId,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
struct File {
    start: u32,
    contents: SimpleFile<String, String>,
}

/// Every file that has been read.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// The most source text, in bytes, that one program may have.
    pub const CAPACITY: usize = 256 << 20;

    /// Adds a file, or returns `None` if it would exceed [`Sources::CAPACITY`].
    /// CRLF and CR line ends become LF.
    pub fn add(&mut self, name: &str, text: &str) -> Option<FileId> {
        // The gap keeps the end of one file apart from the start of the next.
        let start = self
            .files
            .last()
            .map_or(1, |last| last.start as usize + last.contents.source().len() + 1);
        if start + text.len() > Self::CAPACITY {
            return None;
        }
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let contents = SimpleFile::new(name.to_owned(), text);
        self.files.push(File { start: start as u32, contents });
        Some(FileId(self.files.len() as u32 - 1))
    }

    /// In the order in which they were added.
    pub fn files(&self) -> impl DoubleEndedIterator<Item = FileId> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub fn file_name(&self, file: FileId) -> &str {
        self.file(file).contents.name()
    }

    pub fn text(&self, file: FileId) -> &str {
        self.file(file).contents.source()
    }

    /// The span of a whole file.
    pub fn span(&self, file: FileId) -> Span {
        let start = self.file(file).start;
        Span { start, end: start + self.text(file).len() as u32 }
    }

    /// The file that holds `span`, and the bytes of that file which it covers.
    pub fn resolve(&self, span: Span) -> Option<(FileId, Range<usize>)> {
        let index = self.files.partition_point(|file| file.start <= span.start).checked_sub(1)?;
        let start = self.files[index].start;
        Some((FileId(index as u32), (span.start - start) as usize..(span.end - start) as usize))
    }

    /// The text that `span` covers.
    pub fn snippet(&self, span: Span) -> &str {
        self.resolve(span).and_then(|(file, range)| self.text(file).get(range)).unwrap_or("")
    }

    /// The file and the line in which `span` starts.
    pub fn line_of(&self, span: Span) -> Option<(FileId, usize)> {
        let (file, range) = self.resolve(span)?;
        Some((file, self.line_index(file, range.start).ok()? + 1))
    }

    /// Where `span` starts.
    pub fn locate(&self, span: Span) -> Option<Location> {
        let (file, range) = self.resolve(span)?;
        let found = self.location(file, range.start).ok()?;
        Some(Location { file, line: found.line_number, column: found.column_number })
    }

    fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: FileId) -> Result<&'a str, files::Error> {
        Ok(self.file_name(file))
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, files::Error> {
        Ok(self.text(file))
    }

    fn line_index(&'a self, file: FileId, byte: usize) -> Result<usize, files::Error> {
        self.file(file).contents.line_index((), byte)
    }

    fn line_range(&'a self, file: FileId, line: usize) -> Result<Range<usize>, files::Error> {
        self.file(file).contents.line_range((), line)
    }
}
