//! What the fuzz targets share.

use fsub_frontend::check::{Checked, Environment, Imported, Loader, Options};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{FileId, Sources, Span};
use fsub_frontend::tables::Tables;
use fsub_theory::{Remembered, answer_questions};

/// Holds `text` as the only file. Its length decides the dialect, so that both are fuzzed.
pub fn load(text: &str) -> (Tables, FileId) {
    load_as(if text.len().is_multiple_of(4) { "input.f" } else { "input.fsub" }, text)
}

pub fn load_as(name: &str, text: &str) -> (Tables, FileId) {
    let mut tables = Tables::default();
    let file = tables.sources.add(name, text).expect("the input is small");
    (tables, file)
}

pub fn check(tables: &mut Tables, file: FileId, options: Options) -> Checked {
    let mut checked = Environment::new(tables, options).check(tables, file, "input", &mut NoFiles);
    answer_questions(tables, &Remembered::default(), &mut checked);
    checked
}

/// A span must lie in its file, between characters, or its message cannot be shown.
pub fn assert_quotable(sources: &Sources, span: Span) {
    let (file, range) = sources.resolve(span).expect("the span lies in a file");
    assert!(sources.text(file).get(range).is_some(), "{span:?} is no part of the text");
}

/// Keeps imports away from the file system.
struct NoFiles;

impl Loader for NoFiles {
    fn resolve(&mut self, _: &Sources, _: FileId, _: &str) -> Result<Imported, String> {
        Err("there are no other files".to_owned())
    }

    fn read(
        &mut self,
        _: &mut Sources,
        _: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        unreachable!("no import resolves")
    }

    fn library_defining(&self, _: &str) -> Option<&'static str> {
        None
    }
}
