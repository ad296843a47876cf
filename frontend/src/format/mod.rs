//! The formatter. It changes only the white space between tokens and comments.
//!
//! The parser makes an outline of the text, `layout` says where each construct may break, `writer`
//! puts the comments back, and `lines` chooses the breaks.

mod layout;
mod lines;
#[cfg(test)]
mod tests;
mod writer;

use crate::errors::{Diagnostic, Problem};
use crate::limits::Limit;
use crate::source::{Sources, Span};
use crate::syntax::comments::comments;
use crate::syntax::outline::Outline;
use crate::syntax::{SyntaxError, parse_outline};
use crate::system::System;
use crate::tables::Tables;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// Why a text was not formatted.
#[derive(Debug)]
pub struct Refusal {
    pub diagnostics: Vec<Diagnostic>,
    /// The text that they point at.
    pub sources: Sources,
}

/// `text` in the one layout, with its byte-order mark and with the line ends of its first line.
/// `name` is that of its file, which decides the dialect. No file is read.
pub fn format_source(name: &str, text: &str) -> Result<String, Refusal> {
    let unmarked = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let mut sources = Sources::default();
    let Some(file) = sources.add(name, unmarked) else {
        return Err(Diagnostic::limit(Span::default(), Limit::Source).into());
    };
    let outline = match parse_outline(&sources, file) {
        Ok(outline) => outline,
        Err(errors) => return Err(Refusal::of_syntax(sources, errors)),
    };
    let formatted = layout::lay_out(&outline);
    if formatted != sources.text(file) {
        confirm(name, &outline, &formatted)?;
    }
    let mark = &text[..text.len() - unmarked.len()];
    Ok(mark.to_owned() + &formatted.replace('\n', line_end(text)))
}

fn line_end(text: &str) -> &'static str {
    let first = text.find(['\r', '\n']).map_or("", |start| &text[start..]);
    ["\r\n", "\r"].into_iter().find(|end| first.starts_with(end)).unwrap_or("\n")
}

/// The last guard: `formatted` must read back with the tokens, comments and nesting of `original`.
fn confirm(name: &str, original: &Outline, formatted: &str) -> Result<(), Diagnostic> {
    let mut sources = Sources::default();
    let file = sources.add(name, formatted);
    let file = file.ok_or_else(|| Diagnostic::limit(Span::default(), Limit::Source))?;
    if parse_outline(&sources, file).is_ok_and(|outline| says_the_same(original, &outline)) {
        return Ok(());
    }
    Err(Diagnostic::internal(format!("formatting {name} would change more than its layout")))
}

fn says_the_same(one: &Outline, other: &Outline) -> bool {
    fn comments_before<'a>(outline: &Outline<'a>, token: usize) -> impl Iterator<Item = &'a str> {
        comments(outline.gap_before(token)).0.into_iter().map(|comment| comment.text)
    }
    one.tree == other.tree
        && (0..=one.token_count()).all(|token| {
            one.spelling(token) == other.spelling(token)
                && comments_before(one, token).eq(comments_before(other, token))
        })
}

/// For a diagnostic that points at no text.
impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Refusal {
        Refusal { diagnostics: vec![diagnostic], sources: Sources::default() }
    }
}

impl Refusal {
    fn of_syntax(sources: Sources, errors: Vec<(Span, (Span, SyntaxError))>) -> Refusal {
        let mut tables = Tables { sources, ..Tables::default() };
        let word = |(command, (span, error))| {
            Problem::Syntax(error).diagnose(span, command, &mut tables, System::Unified)
        };
        let diagnostics = errors.into_iter().map(word).collect();
        Refusal { diagnostics, sources: tables.sources }
    }
}
