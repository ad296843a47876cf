//! Errors and warnings, as the editor shows them.

use fsub_frontend::errors::Severity;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::analysis::Analysis;
use super::capabilities::Capabilities;
use crate::analysis::{Problem, problems};

/// More than these only slow the editor down.
const MAX_PUBLISHED: usize = 1000;

pub fn all(analysis: &Analysis, client: Capabilities) -> Vec<Diagnostic> {
    problems(analysis).map(|it| convert(analysis, client, &it)).take(MAX_PUBLISHED).collect()
}

/// The labels that are not at the problem's own place become links, or else lines of the message.
pub fn convert(analysis: &Analysis, client: Capabilities, problem: &Problem) -> Diagnostic {
    let (&Problem { diagnostic, span, imported_file }, sources) =
        (problem, &analysis.tables.sources);
    let mut message = diagnostic.full_message();
    if let Some(file) = imported_file {
        message = format!("in {}: {message}", sources.file_name(file));
    }
    let mut related = Vec::new();
    for label in diagnostic.labels.iter().skip(usize::from(imported_file.is_none())) {
        let text = if label.message.is_empty() { &diagnostic.message } else { &label.message };
        if client.related_information {
            let link = |location| DiagnosticRelatedInformation { location, message: text.clone() };
            related.extend(analysis.location(label.span).map(link));
        } else if let Some(at) = sources.locate(label.span) {
            message +=
                &format!("\n{}:{}:{}: {text}", sources.file_name(at.file), at.line, at.column);
        }
    }
    Diagnostic {
        range: analysis.range(span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("fsub".to_owned()),
        message,
        related_information: (!related.is_empty()).then_some(related),
        ..Default::default()
    }
}
