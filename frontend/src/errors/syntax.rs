//! Syntax errors and their wording.

use super::{Code, Diagnostic};
use crate::limits::Limit;
use crate::primitive::{INT_MAX, INT_MIN};
use crate::source::{Sources, Span};
use crate::syntax::KEYWORDS;

#[derive(Clone, Copy, Debug)]
pub enum SyntaxError {
    Unexpected { expected: &'static str },
    UnexpectedEnd { expected: &'static str },
    MissingSemicolon,
    ChainedComparison,
    StrayCharacter(char),
    UnclosedString,
    UnclosedComment,
    BadEscape,
    IntegerTooLarge,
    FloatTooLarge,
    TooDeep,
}

impl SyntaxError {
    pub(super) fn diagnose(self, span: Span, sources: &Sources) -> Diagnostic {
        let error =
            |message: &str, label: &str| Diagnostic::error(Code::Syntax, message).at(span, label);
        let too_large = |message| Diagnostic::error(Code::LiteralTooLarge, message).at(span, "");
        match self {
            SyntaxError::Unexpected { expected } => {
                unexpected(span, expected, sources.snippet(span))
            }
            SyntaxError::UnexpectedEnd { expected } => {
                error(&format!("expected {expected}, but the file ends"), "")
            }
            SyntaxError::MissingSemicolon => {
                error("expected `;` before the next command", "add `;` here")
            }
            SyntaxError::ChainedComparison => {
                error("comparisons cannot be chained", "").note("write `a < b && b < c`")
            }
            SyntaxError::StrayCharacter(character) => stray(span, character),
            SyntaxError::UnclosedString => error("this string is never closed", "it starts here"),
            SyntaxError::UnclosedComment => error("this comment is never closed", "it starts here")
                .note("comments nest, so each `/*` needs its own `*/`"),
            SyntaxError::BadEscape => error("unknown escape in a string", "")
                .note(r#"the escapes are \n, \t, \r, \\, \", \', \065 (decimal) and \u{3bb}"#),
            SyntaxError::IntegerTooLarge => too_large("this integer literal is too large")
                .note(format!("integers have 63 bits, from {INT_MIN} to {INT_MAX}")),
            SyntaxError::FloatTooLarge => too_large("this literal is too large for a `Float`"),
            SyntaxError::TooDeep => Diagnostic::limit(span, Limit::Nesting),
        }
    }
}

fn unexpected(span: Span, expected: &str, found: &str) -> Diagnostic {
    let shown = match found {
        _ if found.starts_with('"') => "a string".to_owned(),
        _ if KEYWORDS.contains(&found) => format!("the keyword `{found}`"),
        _ => format!("`{}`", found.chars().take(40).collect::<String>()),
    };
    let error =
        Diagnostic::error(Code::Syntax, format!("expected {expected}, found {shown}")).at(span, "");
    match (expected, found) {
        ("`=>`", "->") => error.note("an arm is written `| pattern => term`"),
        ("`.`", "->" | "=>") => error.note("a function is written `lambda x:T. body`"),
        ("`else`", _) => error.note("every `if` needs an `else`; `else unit` does nothing"),
        ("a term", "succ" | "pred" | "iszero" | "fix" | "timesfloat")
        | ("`;`" | "`)`", "if" | "let" | "case" | "succ" | "pred" | "iszero") => {
            error.note("as an argument, this needs parentheses around it")
        }
        ("a term" | "a pattern" | "a capitalised name", "Some" | "All") => {
            error.note(format!("`{found}` is a quantifier, and cannot name a constructor"))
        }
        _ => error,
    }
}

fn stray(span: Span, character: char) -> Diagnostic {
    let code = u32::from(character);
    let (name, advice) = match character {
        '“' | '”' | '„' | '«' | '»' => {
            ("a curly quote", "a string needs straight quotes: \"text\"")
        }
        '‘' | '’' => {
            ("a curly quote", "a string needs straight double quotes, and a prime is written '")
        }
        '\'' => ("a single quote", "a string needs double quotes: \"text\""),
        '−' | '–' | '—' => ("a typographic dash", "write the ASCII `-`"),
        _ => {
            let message =
                format!("unexpected character `{}` (U+{code:04X})", character.escape_debug());
            return Diagnostic::error(Code::Syntax, message).at(span, "");
        }
    };
    Diagnostic::error(Code::Syntax, format!("found {name}, {character} (U+{code:04X})"))
        .at(span, "")
        .note(advice)
}
