//! Events as text for people.

use std::borrow::Cow;

use codespan_reporting::files::Error;
use codespan_reporting::term::termcolor::WriteColor;
use codespan_reporting::term::{self, Config, DisplayStyle};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{Sources, Span};

use super::Event;

/// A longer line of source is not quoted: it would bury the message.
const MAX_QUOTED_LINE: usize = 500;

/// What standard output shows of an event.
pub fn result(event: Event) -> Cow<str> {
    let line = match event {
        Event::Output(text) => return text.into(),
        Event::Diagnostic(_) | Event::Term { value: Some(_), is_unit: true, .. } => {
            return "".into();
        }
        Event::Term { ty, value, .. } => format!("{} : {ty}", value.as_deref().unwrap_or("-")),
        Event::Definition { name, ty } => format!("{name} : {ty}"),
        Event::Declaration { text, .. } | Event::Type(text) | Event::NormalForm(text) => text,
        Event::Verdict(verdict) => verdict.to_string(),
    };
    (line + "\n").into()
}

pub fn diagnostic(
    writer: &mut impl WriteColor,
    sources: &Sources,
    diagnostic: &Diagnostic,
) -> std::io::Result<()> {
    let mut config = Config::default();
    let mut report = diagnostic.to_codespan(sources);
    if diagnostic.labels.iter().any(|label| has_long_line(sources, label.span)) {
        config.display_style = DisplayStyle::Medium;
        report.notes = diagnostic.full_message().lines().skip(1).map(String::from).collect();
    }
    term::emit_to_write_style(writer, &config, sources, &report).map_err(|error| {
        if let Error::Io(error) = error { error } else { std::io::Error::other(error) }
    })
}

fn has_long_line(sources: &Sources, span: Span) -> bool {
    let Some((file, range)) = sources.resolve(span) else { return false };
    let text = sources.text(file).as_bytes();
    let around = range.start.saturating_sub(MAX_QUOTED_LINE + 1)
        ..text.len().min(range.end + MAX_QUOTED_LINE + 1);
    text[around].split(|&byte| byte == b'\n').any(|line| line.len() > MAX_QUOTED_LINE)
}
