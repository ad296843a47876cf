//! The words that are not reserved. `try` and `Rec` are names wherever a program has defined them, and
//! the others wherever a name could stand.

use super::{Parsed, Parser, T, With};
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Name, Visibility};

/// What other files have defined that bears on how a file is parsed.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    pub taken: Taken,
    /// The names of qualified imports.
    pub modules: Vec<String>,
}

/// The words that are names in a part of a file, and so begin no construct there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Taken {
    pub try_term: bool,
    pub rec_type: bool,
}

impl Taken {
    pub const TRY: &str = "try";
    pub const WITH: &str = "with";
    pub const REC: &str = "Rec";

    fn add(&mut self, word: &str) {
        self.try_term |= word == Taken::TRY;
        self.rec_type |= word == Taken::REC;
    }
}

impl Parser<'_> {
    /// A `def` or a `data` may be used before the place where it stands.
    pub(super) fn take_declared_words(&mut self) {
        for index in 1..self.tokens.len() {
            if let T::Def | T::Data = self.tokens[index - 1].kind {
                self.taken.add(self.slice(self.tokens[index].span));
            }
        }
    }

    /// Takes the next token as a name that is being bound, for the rest of the command.
    pub(super) fn binder_name(&mut self) -> Name {
        self.taken.add(self.slice(self.here()));
        self.name()
    }

    /// The words that will be taken once the command ahead has ended.
    pub(super) fn taken_after_command(&mut self) -> Taken {
        let (mut taken, mut is_defined) = (self.taken, false);
        for ahead in 0..5 {
            is_defined |= matches!(self.slice(self.token(ahead).span), Taken::TRY | Taken::REC);
        }
        if is_defined && !matches!(self.peek(0), T::Let | T::LetRec) {
            let defined = self.names_defined();
            defined
                .terms
                .iter()
                .chain(&defined.types)
                .for_each(|it| taken.add(self.slice(it.span)));
        }
        taken
    }

    pub(super) fn at_try(&self) -> bool {
        !self.taken.try_term && self.at_word(Taken::TRY)
    }

    /// Whether the body of a `try`, or the record of an update, ends here.
    pub(super) fn at_with(&self) -> bool {
        self.with != With::IsAName
            && self.at_word(Taken::WITH)
            && (self.with == With::EndsAttempt || self.at_label_then(1, T::Equals))
    }

    fn at_word(&self, word: &str) -> bool {
        self.at(T::Lower) && self.slice(self.here()) == word
    }

    /// Reads `private` and `opaque`, if a declaration follows them.
    pub(super) fn visibility(&mut self) -> Parsed<Visibility> {
        let mut visibility = Visibility::Public;
        if self.at_word("private") && self.is_before_declaration() {
            self.advance();
            visibility = Visibility::Private;
        }
        if self.at_word("opaque") && self.is_before_declaration() {
            let word = self.advance();
            if !self.at(T::Data) {
                return Err(Box::new((word, SyntaxError::MisplacedOpaque)));
            } else if visibility == Visibility::Public {
                visibility = Visibility::Opaque;
            }
        }
        Ok(visibility)
    }

    /// `private X;` is a call, as it could be before the word had this use.
    fn is_before_declaration(&mut self) -> bool {
        self.position += 1;
        let declares = match (self.peek(0), self.peek(1)) {
            (T::Def | T::Data, _) | (T::Lower | T::Underscore, T::Equals | T::Colon) => true,
            (T::Lower, T::Data) => self.at_word("opaque"),
            (T::Upper, T::Semicolon | T::End) => false,
            (first, _) => {
                (first == T::Upper && self.at_type_command())
                    || self.at_opening()
                    || self.length_of_defined_pattern().is_some()
            }
        };
        self.position -= 1;
        declares
    }

    /// Whether `private def` or the like lies ahead.
    pub(super) fn at_marked_declaration(&self) -> bool {
        matches!(self.peek(1), T::Def | T::Data)
            && (self.at_word("private") || self.at_word("opaque"))
    }

    /// Whether `Rec X.` or `μX.` lies ahead. Where a type is expected, `μ` can be nothing else.
    pub(super) fn at_recursive_type(&self, ahead: usize) -> bool {
        let word = self.slice(self.token(ahead).span);
        let binds = || self.peek(ahead + 1) == T::Upper && self.peek(ahead + 2) == T::Dot;
        match (self.peek(ahead), word.strip_prefix(['μ', 'µ'])) {
            (T::Upper, _) => word == Taken::REC && !self.taken.rec_type && binds(),
            (T::Lower, Some("")) => binds(),
            (T::Lower, Some(name)) => {
                name.starts_with(char::is_uppercase) && self.peek(ahead + 1) == T::Dot
            }
            _ => false,
        }
    }
}
