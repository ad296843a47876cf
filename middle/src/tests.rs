//! What the tests beside each pass share: a way from source text to the input of that pass.

use fsub_frontend::check::{Environment, Imported, Loader, Options};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{FileId, Sources};
use fsub_frontend::tables::Tables;
use fsub_frontend::typed;

use crate::erase::Eraser;
use crate::erased::{self, Linkage};
use crate::wedge::{Encoder, Verifier};

/// No pass can know `n`.
const PRELUDE: &str = "data List A = Nil | Cons A (List A); n = argumentCount unit;";

struct NoImports;

impl Loader for NoImports {
    fn resolve(&mut self, _: &Sources, _: FileId, _: &str) -> Result<Imported, String> {
        Err("there are no files".into())
    }

    fn read(
        &mut self,
        _: &mut Sources,
        _: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        Err("there are no files".into())
    }

    fn library_defining(&self, _: &str) -> Option<&'static str> {
        None
    }
}

pub fn check(tables: &mut Tables, text: &str) -> typed::Program {
    let file = tables.sources.add("test.fsub", text).unwrap();
    let checked =
        Environment::new(tables, Options::default()).check(tables, file, "", &mut NoImports);
    assert!(!checked.has_errors(), "{text}: {:?}", checked.diagnostics);
    checked.program
}

/// Erases the source after the prelude.
pub fn erase(source: &str) -> (Tables, erased::Program) {
    let mut tables = Tables::default();
    let typed = check(&mut tables, &format!("{PRELUDE}{source}"));
    let encoded = Encoder::default().encode(&mut tables, typed).unwrap();
    let verified = Verifier::default().verify(&mut tables, encoded).unwrap();
    let erased = Eraser::default().erase(&mut tables, &verified, Linkage::Closed, |_| false);
    (tables, erased.unwrap())
}

/// A listing on one line, with `;` for each line end, and without the numbers that tell variables,
/// blocks and functions apart.
pub fn flatten(listing: &str) -> String {
    let lines: Vec<_> = listing.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let text = lines.join("; ");
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '.');
    let unnumbered = |piece: &str| {
        let word = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        let stem = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let is_name = word.starts_with(char::is_alphabetic);
        format!(
            "{}{}",
            if is_name { stem.trim_end_matches('.') } else { word },
            &piece[word.len()..]
        )
    };
    words.map(unnumbered).collect()
}

#[track_caller]
pub fn assert_has(listing: &str, part: &str) {
    assert!(listing.contains(part), "`{part}` is not in: {listing}");
}
