//! From text to a syntax tree.

pub mod ast;
pub(crate) mod comments;
mod error;
mod lexer;
pub(crate) mod outline;
#[expect(clippy::wildcard_enum_match_arm, reason = "each rule looks for a few of the many tokens")]
mod parser;
mod qualify;
#[expect(clippy::wildcard_enum_match_arm, reason = "most tokens are no brackets")]
mod token;

pub use error::SyntaxError;
pub use lexer::{Token, tokenize};
pub(crate) use parser::parse_outline;
pub use parser::{Surroundings, Taken, parse, parse_with};
pub use qualify::qualify;
pub use token::{KEYWORDS, TokenKind, words_of_forms};

/// How a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Fsub,
    /// As TAPL's checkers read it: our own keywords are names, and so are undeclared types.
    Tapl,
}

impl Dialect {
    pub fn of_file(name: &str) -> Dialect {
        if name.ends_with(".f") || name.ends_with(".F") { Dialect::Tapl } else { Dialect::Fsub }
    }
}
