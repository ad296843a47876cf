//! Errors and warnings, as the editor shows them.

use fsub_frontend::errors::{Diagnostic, Severity};
use fsub_frontend::source::{FileId, Span};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::analysis::Analysis;
use crate::analysis::{Problem, problems};

/// More than these only slow the editor down.
const MAX_PUBLISHED: usize = 1000;

pub fn convert(analysis: &Analysis) -> Vec<lsp_types::Diagnostic> {
    let convert = |Problem { diagnostic, span, imported_file }| match imported_file {
        Some(file) => imported(analysis, diagnostic, file, span),
        None => placed(analysis, diagnostic, span, 1),
    };
    problems(analysis).map(convert).take(MAX_PUBLISHED).collect()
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
