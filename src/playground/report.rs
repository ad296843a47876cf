//! An error or a warning, in the words of the command line.

use codespan_reporting::term::termcolor::Buffer;
use fsub_frontend::errors::{Diagnostic, Severity};
use fsub_frontend::source::Sources;
use serde::Serialize;

use crate::output::text;

/// More than these only slow the page down.
pub const MAX_REPORTS: usize = 100;

#[derive(Serialize)]
pub struct Report {
    severity: &'static str,
    text: String,
}

impl Report {
    pub fn new(sources: &Sources, diagnostic: &Diagnostic) -> Report {
        let mut buffer = Buffer::no_color();
        let text = match text::diagnostic(&mut buffer, sources, diagnostic) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).trim_end().to_owned(),
            Err(_) => diagnostic.full_message(),
        };
        let severity = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        Report { severity, text }
    }
}
