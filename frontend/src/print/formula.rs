//! One line of a derivation, in the parts that typesetting must tell apart.

use std::fmt;

use super::naming::Spellings;
use super::writer::Piece;

#[derive(Clone, Debug, Default)]
pub struct Formula(pub Vec<Token>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// Of a variable, a type or a constructor.
    Name(String),
    /// A string literal, with its quotes.
    Quotation(String),
    /// Keywords, labels, numbers and punctuation.
    Syntax(String),
    /// Where the line may be broken.
    Space,
}

impl Formula {
    pub(super) fn new(pieces: &[Piece], spellings: &Spellings) -> Formula {
        let token = |piece: &Piece| match piece {
            Piece::Name(entity) | Piece::Binder(entity) => {
                Some(Token::Name(spellings.of(*entity).to_owned()))
            }
            Piece::Text(text) if text.starts_with('"') => Some(Token::Quotation(text.to_string())),
            Piece::Text(text) => Some(Token::Syntax(text.to_string())),
            Piece::Space | Piece::NewLine => Some(Token::Space),
            _ => None,
        };
        Formula(pieces.iter().filter_map(token).collect())
    }
}

impl Token {
    pub fn text(&self) -> &str {
        match self {
            Token::Name(text) | Token::Quotation(text) | Token::Syntax(text) => text,
            Token::Space => " ",
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|token| f.write_str(token.text()))
    }
}
