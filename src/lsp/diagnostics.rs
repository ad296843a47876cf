//! Errors and warnings, as the editor shows them.

use fsub_frontend::errors::{Diagnostic, Severity};
use fsub_frontend::source::{FileId, Span};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};
use rustc_hash::FxHashSet;

use super::analysis::Analysis;

/// More than these only slow the editor down.
const MAX_PUBLISHED: usize = 1000;

/// The document's own diagnostics, and at each import the first error that it brings.
pub fn convert(analysis: &Analysis) -> Vec<lsp_types::Diagnostic> {
    let mut faulty_imports = FxHashSet::default();
    let convert = |diagnostic: &Diagnostic| {
        let span = diagnostic.span().unwrap_or_default();
        match analysis.tables.sources.resolve(span) {
            Some((file, _)) if file != analysis.file => {
                let import = import_leading_to(analysis, file)?;
                let is_news =
                    diagnostic.severity == Severity::Error && faulty_imports.insert(import);
                is_news.then(|| imported(analysis, diagnostic, file, import))
            }
            _ => Some(placed(analysis, diagnostic, span, 1)),
        }
    };
    analysis.checked.diagnostics.iter().filter_map(convert).take(MAX_PUBLISHED).collect()
}

/// `diagnostic` at `span`. Its labels after the first `shown_labels` become links.
fn placed(
    analysis: &Analysis,
    diagnostic: &Diagnostic,
    span: Span,
    shown_labels: usize,
) -> lsp_types::Diagnostic {
    let related = diagnostic.labels.iter().skip(shown_labels).filter_map(|label| {
        let message = if label.message.is_empty() { &diagnostic.message } else { &label.message };
        let location = analysis.location(label.span)?;
        Some(DiagnosticRelatedInformation { location, message: message.clone() })
    });
    lsp_types::Diagnostic {
        range: analysis.range(span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("fsub".to_owned()),
        message: diagnostic.full_message(),
        related_information: Some(related.collect()).filter(|all: &Vec<_>| !all.is_empty()),
        ..Default::default()
    }
}

fn imported(
    analysis: &Analysis,
    diagnostic: &Diagnostic,
    file: FileId,
    import: Span,
) -> lsp_types::Diagnostic {
    let converted = placed(analysis, diagnostic, import, 0);
    let message = format!("in {}: {}", analysis.tables.sources.file_name(file), converted.message);
    lsp_types::Diagnostic { message, ..converted }
}

/// The command of the document during which `file` was read.
fn import_leading_to(analysis: &Analysis, file: FileId) -> Option<Span> {
    let reading = analysis.imports.iter().position(|import| import.file == Some(file))?;
    let own =
        analysis.imports[..=reading].iter().rfind(|import| import.importer == analysis.file)?;
    analysis.import_commands().find(|(_, path)| *path == own.path).map(|(span, _)| span)
}
