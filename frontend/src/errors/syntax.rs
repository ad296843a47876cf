//! The wording of syntax errors.

use super::{Code, Diagnostic};
use crate::limits::Limit;
use crate::primitive::{INT_MAX, INT_MIN};
use crate::source::{Sources, Span};
use crate::syntax::{KEYWORDS, SyntaxError};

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
                    .fix("add `;`", span, ";")
            }
            SyntaxError::ChainedComparison => {
                error("comparisons cannot be chained", "").note("write `a < b && b < c`")
            }
            SyntaxError::UpdatableField => error(
                "invariant fields such as `#x`, from TAPL's `fullupdate`, are not supported",
                "",
            )
            .note("leave out the `#` and build a new record, or keep a `Ref` in the field"),
            SyntaxError::MisplacedOpaque => error("only a `data` type can be opaque", "")
                .note("give the type a constructor: `opaque data Name = Name T;`"),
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
    match advice(expected, found) {
        Some(advice) => error.note(advice),
        None => error,
    }
}

/// What was probably meant, often by the habits of another language.
fn advice(expected: &str, found: &str) -> Option<&'static str> {
    Some(match (expected, found) {
        ("`=>`", "->") => "an arm is written `| pattern => term`",
        ("`.`" | "`;`" | "`)`", "->" | "=>") => "a function is written `lambda x:T. body`",
        ("`;`" | "`)`", "|") => "a match is written `case t of | pattern => term | ...`",
        ("`;`", "=") => "a definition is written `x = t;`, `def f (x: T) : U = t;` or `Name = T;`",
        ("`in`", ";") => "outside a term, write `x = t;` without `let`",
        ("`=`", _) if found.starts_with(char::is_lowercase) => {
            "a local function is written `let f (x: T) = ...`,\n\
             or `letrec f (x: T) : U = ...` if it is recursive"
        }
        ("`then`" | "`)`", "=") => "equality is written `==`, and assignment `:=`",
        ("`)`", ",") => {
            "a tuple is written `{a, b}`, a call `f a b`, and parameters `(x: S) (y: T)`"
        }
        ("`,` or `]`", ";") => "the elements of a list are separated by commas",
        ("a type", _) if found.starts_with(char::is_lowercase) => {
            "the name of a type starts with a capital"
        }
        ("a term", "succ" | "pred" | "iszero" | "fix" | "timesfloat")
        | ("`;`" | "`)`", "if" | "let" | "case" | "succ" | "pred" | "iszero") => {
            "as an argument, this needs parentheses around it"
        }
        ("a term" | "a pattern" | "a capitalised name", "Some" | "All") => {
            "`All` and `Some` are quantifiers, and cannot name a constructor"
        }
        _ => return None,
    })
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
        '\'' => (
            "a single quote",
            "single quotes hold one character; a string needs double quotes: \"text\"",
        ),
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
