//! Finding the next command after a syntax error.

use super::{AfterType, Greater, Parser, T, With};
use crate::syntax::ast::{Broken, Command, CommandKind, Name};

impl Parser<'_> {
    /// Skips the rest of the command that began at the token `start`.
    pub(super) fn recover(&mut self, start: usize) -> Command {
        // A `;` that was the error may not have been meant to end the command.
        let (failed_at, is_cut_short) =
            (self.position, self.at(T::Semicolon) && self.follows_let(start));
        self.restart(start);
        let mut broken = self.names_defined();
        let (first, visibility) = (self.here(), self.visibility().unwrap_or_default());
        let is_data = self.at(T::Data);
        let mut open_brackets = 0;
        loop {
            let kind = self.peek(0);
            open_brackets += kind.nesting();
            self.advance();
            if is_data && matches!(kind, T::Equals | T::Bar) && self.at(T::Upper) {
                broken.terms.push(self.name_ahead(0));
            }
            // Brackets may be what is wrong, so the layout counts as well.
            let is_level = open_brackets <= 0 && !is_cut_short;
            let ended = kind == T::Semicolon && (is_level || self.at_line_start());
            let passed = self.position > failed_at;
            let begins = self.position >= failed_at && self.at_unmistakable_command();
            if self.at(T::End) || begins || (ended && passed) {
                let (span, kind) = (first.to(self.previous().span), CommandKind::Broken(broken));
                return Command { span, visibility, kind: Box::new(kind) };
            }
        }
    }

    /// Whether the command that began at the token `start` has a `let` inside it so far.
    fn follows_let(&self, start: usize) -> bool {
        self.tokens[start..self.position].iter().skip(1).any(|token| token.kind == T::Let)
    }

    /// Goes back to the command that began at the token `start`.
    pub(super) fn restart(&mut self, start: usize) {
        (self.position, self.depth, self.height, self.greater) = (start, 0, 0, Greater::Compares);
        (self.with, self.after_type) = (With::IsAName, AfterType::Punctuation);
    }

    fn at_line_start(&self) -> bool {
        self.text[..(self.here().start - self.origin) as usize].ends_with('\n')
    }

    pub(super) fn at_unmistakable_command(&self) -> bool {
        let starts = match self.peek(0) {
            T::Def | T::Data | T::Import | T::Directive => true,
            T::Lower | T::Upper => self.peek(1) == T::Equals || self.at_marked_declaration(),
            _ => false,
        };
        starts && self.at_line_start()
    }

    fn name_ahead(&mut self, ahead: usize) -> Name {
        let span = self.token(ahead).span;
        Name { symbol: self.intern(self.slice(span)), span }
    }

    /// What the command ahead would define, going by its first tokens.
    pub(super) fn names_defined(&mut self) -> Broken {
        let (start, mut broken) = (self.position, Broken::default());
        // An error here is reported when the command is read.
        let _ = self.visibility();
        match [0, 1, 2, 3].map(|ahead| self.peek(ahead)) {
            [T::Import, ..] => broken.is_import = true,
            // As in `let rec f` or `const x =`, which are habits of other languages.
            [T::Let, T::Lower, T::Lower, _]
            | [T::Lower, T::Lower, T::Equals | T::Colon | T::OpenParen, _] => {
                let ahead = usize::from(self.at(T::Let));
                broken.terms.extend([ahead, ahead + 1].map(|it| self.name_ahead(it)));
            }
            [T::Lower, T::Upper, T::Equals | T::OpenBrace | T::Upper, _] => {
                broken.types.push(self.name_ahead(1))
            }
            [T::Lower, T::DoubleColon, ..] => broken.terms.push(self.name_ahead(0)),
            [T::Def | T::Let | T::LetRec, T::Lower, ..] => broken.terms.push(self.name_ahead(1)),
            [T::Data, T::Upper, ..] => broken.types.push(self.name_ahead(1)),
            [T::Lower, T::Equals | T::Colon, ..] => broken.terms.push(self.name_ahead(0)),
            [T::Upper, ..] if self.at_type_command() => broken.types.push(self.name_ahead(0)),
            [T::OpenBrace, T::Upper, T::Comma, T::Lower] => {
                broken.types.push(self.name_ahead(1));
                broken.terms.push(self.name_ahead(3));
            }
            _ if let Some(length) = self.length_of_defined_pattern() => {
                for ahead in 0..length {
                    let is_label = ahead + 1 < length && self.peek(ahead + 1) == T::Equals;
                    if self.peek(ahead) == T::Lower && !is_label {
                        broken.terms.push(self.name_ahead(ahead));
                    }
                }
            }
            _ => {}
        }
        self.position = start;
        broken
    }
}
