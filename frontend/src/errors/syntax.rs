//! The wording of syntax errors.

use super::habits::advise_on_syntax;
use super::report::Report;
use super::{Code, Diagnostic};
use crate::limits::Limit;
use crate::primitive::{INT_MAX, INT_MIN};
use crate::source::Span;
use crate::syntax::{KEYWORDS, SyntaxError};

impl Report<'_> {
    pub(super) fn syntax_error(&self, fault: SyntaxError) -> Diagnostic {
        let (span, found) = (self.span, self.tables.sources.snippet(self.span));
        let advised =
            |expected, error| advise_on_syntax(self.tables, self.command, (span, expected), error);
        let error =
            |message: &str, label: &str| Diagnostic::error(Code::Syntax, message).at(span, label);
        let too_large = |message| Diagnostic::error(Code::LiteralTooLarge, message).at(span, "");
        match fault {
            SyntaxError::Unexpected { expected } => advised(expected, error(&unexpected(expected, found), "")),
            SyntaxError::UnexpectedEnd { expected } => {
                advised(expected, error(&format!("expected {expected}, but the file ends"), ""))
            }
            SyntaxError::MissingSemicolon if self.tables.sources.snippet(self.command).starts_with("--") => {
                advised("`;`", error("expected `;` before the next command", ""))
            }
            SyntaxError::MissingSemicolon => {
                error("expected `;` before the next command", "add `;` here").fix("add `;`", span, ";")
            }
            SyntaxError::ChainedComparison => advised("no comparison", error("comparisons cannot be chained", "")),
            SyntaxError::UpdatableField => error(
                "invariant fields such as `#x`, from TAPL's `fullupdate`, are not supported",
                "",
            )
            .note("leave out the `#` and build a new record, or keep a `Ref` in the field"),
            SyntaxError::MisplacedOpaque => error("only a `data` type can be opaque", "")
                .note("give the type a constructor: `opaque data Name = Name T;`"),
            SyntaxError::StrayCharacter { character, expected } => typographic(span, character).unwrap_or_else(|| {
                let (shown, code) = (character.escape_debug(), u32::from(character));
                let shown = if character.is_ascii_graphic() { character.to_string() } else { shown.to_string() };
                advised(expected, error(&format!("unexpected character `{shown}` (U+{code:04X})"), ""))
            }),
            SyntaxError::UnclosedString => error("this string is never closed", "it starts here"),
            SyntaxError::UnclosedComment => error("this comment is never closed", "it starts here")
                .note("comments nest, so each `/*` needs its own `*/`"),
            SyntaxError::BadEscape if found == "\\u" => error("this escape names no character", "")
                .note("write `\\u{3bb}`, with a code point up to 10ffff in hexadecimal;\nthe surrogates d800 to dfff are no characters"),
            SyntaxError::BadEscape => error("unknown escape in a string", "")
                .note(r#"the escapes are \n, \t, \r, \\, \", \', \065 (decimal) and \u{3bb}"#),
            SyntaxError::IntegerTooLarge => too_large("this integer literal is too large")
                .note(format!("integers have 63 bits, from {INT_MIN} to {INT_MAX}")),
            SyntaxError::FloatTooLarge => too_large("this literal is too large for a `Float`"),
            SyntaxError::TooDeep => Diagnostic::limit(span, Limit::Nesting),
        }
    }
}

fn unexpected(expected: &str, found: &str) -> String {
    let shown = match found {
        _ if found.starts_with('"') => "a string".to_owned(),
        _ if KEYWORDS.contains(&found) => format!("the keyword `{found}`"),
        _ => format!("`{}`", found.chars().take(40).collect::<String>()),
    };
    format!("expected {expected}, found {shown}")
}

/// A character that a word processor has put for a plain one.
fn typographic(span: Span, character: char) -> Option<Diagnostic> {
    let (name, advice, plain) = match character {
        '“' | '”' | '„' | '«' | '»' => {
            ("a curly quote", "a string needs straight quotes: \"text\"", "\"")
        }
        '‘' | '’' => (
            "a curly quote",
            "a string needs straight double quotes, and a prime is written '",
            "'",
        ),
        '−' | '–' | '—' => ("a typographic dash", "write the ASCII `-`", "-"),
        _ => return None,
    };
    let message = format!("found {name}, {character} (U+{:04X})", u32::from(character));
    Some(Diagnostic::error(Code::Syntax, message).at(span, "").note(advice).fix(
        format!("write `{plain}`"),
        span,
        plain,
    ))
}
