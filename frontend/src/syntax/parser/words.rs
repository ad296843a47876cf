//! `try`, `with` and `Rec`, which are not reserved. Each is a name wherever a program has defined it.

use super::{Parser, T};
use crate::syntax::ast::Name;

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
        for ahead in 0..4 {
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
        !self.taken.try_term && self.at(T::Lower) && self.slice(self.here()) == Taken::TRY
    }

    /// Whether the body of a `try` ends here.
    pub(super) fn at_with(&self) -> bool {
        self.awaits_with && self.at(T::Lower) && self.slice(self.here()) == Taken::WITH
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
