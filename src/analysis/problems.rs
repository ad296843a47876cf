//! Where in a document each error and warning is shown.

use fsub_frontend::errors::{Diagnostic, Severity};
use fsub_frontend::source::{FileId, Span};
use rustc_hash::FxHashSet;

use super::Analysis;

pub struct Problem<'a> {
    pub diagnostic: &'a Diagnostic,
    pub span: Span,
    /// The file that the diagnostic is about, if `span` is only the import that led there.
    pub imported_file: Option<FileId>,
}

/// The document's own diagnostics, and at each import the first error that it brings.
pub fn problems(analysis: &Analysis) -> impl Iterator<Item = Problem<'_>> {
    let mut faulty_imports = FxHashSet::default();
    analysis.checked.diagnostics.iter().filter_map(move |diagnostic| {
        let span = diagnostic.span().unwrap_or_default();
        match analysis.tables.sources.resolve(span) {
            Some((file, _)) if file != analysis.file => {
                let span = import_leading_to(analysis, file)?;
                let is_news = diagnostic.severity == Severity::Error && faulty_imports.insert(span);
                is_news.then_some(Problem { diagnostic, span, imported_file: Some(file) })
            }
            _ => Some(Problem { diagnostic, span, imported_file: None }),
        }
    })
}

/// The command of the document during which `file` was read.
fn import_leading_to(analysis: &Analysis, file: FileId) -> Option<Span> {
    let reading = analysis.imports.iter().position(|import| import.file == Some(file))?;
    let own =
        analysis.imports[..=reading].iter().rfind(|import| import.importer == analysis.file)?;
    analysis.import_commands().find(|(_, path)| *path == own.path).map(|(span, _)| span)
}
