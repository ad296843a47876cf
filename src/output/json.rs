//! Events as JSON records.

use fsub_frontend::errors::Severity;
use fsub_frontend::source::{Sources, Span};
use serde_json::{Map, Value, json};

use super::Event;

/// `file` stands in where `span` lies in no file.
pub fn record(sources: &Sources, file: &str, span: Span, event: Event) -> Value {
    let (kind, fields) = match event {
        Event::Term { ty, value, .. } => ("term", json!({ "type": ty, "value": value })),
        Event::Definition { name, ty } => ("definition", json!({ "name": name, "type": ty })),
        Event::Declaration { name, ty, .. } => ("declaration", json!({ "name": name, "type": ty })),
        Event::Verdict(verdict) => ("judgment", json!({ "verdict": verdict.to_string() })),
        Event::Type(ty) => ("judgment", json!({ "type": ty })),
        Event::NormalForm(term) => ("judgment", json!({ "term": term })),
        Event::Output(text) => ("output", json!({ "text": text })),
        Event::Diagnostic(diagnostic) => {
            let kind = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
            let column = sources.locate(span).map_or(1, |location| location.column);
            let (code, message) = (diagnostic.code.name(), diagnostic.full_message());
            (kind, json!({ "column": column, "code": code, "message": message }))
        }
    };
    located(sources, file, span, kind, fields)
}

/// A record with the fields that all have, and those of `fields` that are not null.
pub fn located(sources: &Sources, file: &str, span: Span, kind: &str, fields: Value) -> Value {
    let (file, line) =
        sources.line_of(span).map_or((file, 1), |(file, line)| (sources.file_name(file), line));
    let mut record = Map::from_iter([
        ("kind".into(), kind.into()),
        ("file".into(), file.into()),
        ("line".into(), line.into()),
    ]);
    if let Value::Object(fields) = fields {
        record.extend(fields.into_iter().filter(|(_, value)| !value.is_null()));
    }
    record.into()
}
