//! A recursive-descent parser that always returns a tree, and the errors it met.
//!
//! An error abandons one command. This file is the machinery; its siblings are the grammar.

mod binders;
mod commands;
mod lists;
mod operators;
mod outlining;
mod patterns;
mod recovery;
mod terms;
mod types;
mod words;

use unicode_normalization::UnicodeNormalization;

pub(crate) use outlining::parse_outline;
pub use words::{Surroundings, Taken};

use super::Dialect;
use super::ast::{Command, Name, Spanned};
use super::lexer::{Token, tokenize};
use super::outline::Form;
use super::qualify::qualify;
use super::token::TokenKind as T;
use crate::limits;
use crate::names::{Names, Symbol};
use crate::source::{FileId, Sources, Span};
use crate::stack::deep;
use crate::syntax::SyntaxError;

type Parsed<Tree> = Result<Tree, Box<(Span, SyntaxError)>>;

/// What `>` means where the parser is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Greater {
    Compares,
    ClosesVariant,
}

/// What `with` means where the parser is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum With {
    IsAName,
    EndsAttempt,
    /// It does if a label and `=` follow.
    MayBeginUpdate,
}

/// What may directly follow the type that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AfterType {
    Punctuation,
    Parameter,
    Term,
}

pub fn parse(
    sources: &Sources,
    file: FileId,
    names: &mut Names,
) -> (Vec<Command>, Vec<(Span, SyntaxError)>) {
    parse_with(sources, file, names, &Surroundings::default(), 0)
}

/// The commands from the position `from` on.
pub fn parse_with(
    sources: &Sources,
    file: FileId,
    names: &mut Names,
    surroundings: &Surroundings,
    from: u32,
) -> (Vec<Command>, Vec<(Span, SyntaxError)>) {
    let mut parser = Parser::new(sources, file, names, surroundings, from);
    let (mut commands, mut errors) = (Vec::new(), Vec::new());
    while !parser.at(T::End) {
        let (start, taken) = (parser.position, parser.taken_after_command());
        commands.push(parser.terminated_command().unwrap_or_else(|error| {
            errors.push(*error);
            parser.recover(start)
        }));
        parser.taken = taken;
    }
    (commands, errors)
}

struct Parser<'a> {
    text: &'a str,
    origin: u32,
    tokens: Vec<Token>,
    position: usize,
    names: &'a mut Names,
    /// How many constructs enclose the one being read.
    depth: u32,
    /// At least the depth of the deepest part of the construct being read.
    height: u32,
    greater: Greater,
    taken: Taken,
    with: With,
    /// The token that began the current step of a sequence.
    step_start: Option<usize>,
    after_type: AfterType,
    dialect: Dialect,
    /// The constructs that have been read, if an outline is wanted.
    constructs: Option<Vec<(Form, Span)>>,
}

impl<'a> Parser<'a> {
    fn new(
        sources: &'a Sources,
        file: FileId,
        names: &'a mut Names,
        surroundings: &Surroundings,
        from: u32,
    ) -> Self {
        let (text, origin) = (sources.text(file), sources.span(file).start);
        let dialect = Dialect::of_file(sources.file_name(file));
        let mut tokens = tokenize(text, origin, dialect);
        qualify(&mut tokens, text, origin, &surroundings.modules);
        let mut parser = Parser {
            text,
            origin,
            position: tokens.partition_point(|token| token.span.start < from).min(tokens.len() - 1),
            tokens,
            names,
            depth: 0,
            height: 0,
            greater: Greater::Compares,
            taken: surroundings.taken,
            with: With::IsAName,
            step_start: None,
            after_type: AfterType::Punctuation,
            dialect,
            constructs: None,
        };
        parser.take_declared_words();
        parser
    }

    fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self, ahead: usize) -> T {
        self.token(ahead).kind
    }

    fn at(&self, kind: T) -> bool {
        self.peek(0) == kind
    }

    fn here(&self) -> Span {
        self.token(0).span
    }

    fn slice(&self, span: Span) -> &'a str {
        &self.text[(span.start - self.origin) as usize..(span.end - self.origin) as usize]
    }

    fn advance(&mut self) -> Span {
        let span = self.here();
        self.position += usize::from(!self.at(T::End));
        span
    }

    fn eat(&mut self, kind: T) -> bool {
        self.at(kind) && {
            self.advance();
            true
        }
    }

    fn expect(&mut self, kind: T, expected: &'static str) -> Parsed<Span> {
        if self.at(kind) { Ok(self.advance()) } else { self.unexpected(expected) }
    }

    /// Reads `part` if the next token is `kind`.
    fn after<Tree>(
        &mut self,
        kind: T,
        part: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Option<Tree>> {
        if self.eat(kind) { part(self).map(Some) } else { Ok(None) }
    }

    fn unexpected<Tree>(&self, expected: &'static str) -> Parsed<Tree> {
        let Token { kind, span } = self.token(0);
        let found = self.slice(span);
        let opening = |length| Span { start: span.start, end: span.start + length };
        Err(Box::new(match (kind, found.chars().next()) {
            (T::UnclosedText, _) => (opening(1), SyntaxError::UnclosedString),
            (T::UnclosedComment, _) => (opening(2), SyntaxError::UnclosedComment),
            (T::Stray, Some(character)) => {
                (span, SyntaxError::StrayCharacter { character, expected })
            }
            (T::Directive, _) if self.at_updatable_field() => (span, SyntaxError::UpdatableField),
            (T::End, _) => (span, SyntaxError::UnexpectedEnd { expected }),
            _ => (span, SyntaxError::Unexpected { expected }),
        }))
    }

    fn at_updatable_field(&self) -> bool {
        matches!(self.previous().kind, T::OpenBrace | T::Comma)
    }

    /// A tree that covers the text from `start` to the last token read.
    fn node<Kind>(&self, start: Span, kind: Kind) -> Spanned<Kind> {
        Spanned::new(start.to(self.previous().span), kind)
    }

    /// The token that was read last.
    fn previous(&self) -> Token {
        self.tokens[self.position.saturating_sub(1)]
    }

    /// Reads one level of nesting.
    fn nested<Tree>(&mut self, part: impl FnOnce(&mut Self) -> Parsed<Tree>) -> Parsed<Tree> {
        let height = std::mem::replace(&mut self.height, self.depth);
        self.depth += 1;
        let tree = self.grow().and_then(|()| deep(|| part(self)));
        self.depth -= 1;
        self.height = self.height.max(height);
        tree
    }

    /// Accounts for a new node above what has been read, as in a chain of operators.
    fn grow(&mut self) -> Parsed<()> {
        self.height += 1;
        if self.height > limits::NESTING {
            return Err(Box::new((self.here(), SyntaxError::TooDeep)));
        }
        Ok(())
    }

    /// The one symbol for all the ways in which Unicode can spell `text`.
    fn intern(&mut self, text: &str) -> Symbol {
        if text.is_ascii() {
            self.names.intern(text)
        } else {
            self.names.intern(&text.nfc().collect::<String>())
        }
    }

    /// Takes the next token as a name.
    fn name(&mut self) -> Name {
        let span = self.advance();
        Name { symbol: self.intern(self.slice(span)), span }
    }

    /// A name that sugar stands for.
    fn made_name(&mut self, text: &str, span: Span) -> Name {
        Name { symbol: self.intern(text), span }
    }

    fn type_name(&mut self) -> Parsed<Name> {
        if self.at(T::Upper) {
            Ok(self.binder_name())
        } else {
            self.unexpected("a capitalised name")
        }
    }

    fn term_name(&mut self) -> Parsed<Name> {
        match self.peek(0) {
            T::Lower | T::Underscore => Ok(self.binder_name()),
            _ => self.unexpected("a lower-case name"),
        }
    }

    fn label(&mut self) -> Parsed<Name> {
        if self.peek(0).is_label() { Ok(self.name()) } else { self.unexpected("a label") }
    }

    /// Reads `a SEPARATOR x, y, ...}` after the brace. A field without a label has its position.
    fn fields<Tree>(
        &mut self,
        separator: T,
        part: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Vec<(Name, Tree)>> {
        self.more_fields(Vec::new(), separator, part)
    }

    fn more_fields<Tree>(
        &mut self,
        mut fields: Vec<(Name, Tree)>,
        separator: T,
        part: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Vec<(Name, Tree)>> {
        while !self.at(T::CloseBrace) {
            if self.at_label_then(0, separator) {
                let label = self.name();
                self.advance();
                fields.push((label, part(self)?));
                self.record(Form::Field, label.span);
            } else {
                let label = self.made_name(&(fields.len() + 1).to_string(), self.here());
                fields.push((label, part(self)?));
            }
            if !self.eat(T::Comma) {
                break;
            }
        }
        self.expect(T::CloseBrace, "`,` or `}`")?;
        Ok(fields)
    }

    /// Whether a label and `separator` lie ahead. A number is a label too, as joins can make
    /// records with only some positions of a tuple.
    fn at_label_then(&self, ahead: usize, separator: T) -> bool {
        let kind = self.peek(ahead);
        (kind.is_label() || kind == T::Integer) && self.peek(ahead + 1) == separator
    }

    /// Reads the `>` of a variant, which the lexer may have joined to a following `=` or arrow.
    fn close_variant(&mut self) -> Parsed<()> {
        if !self.at(T::GreaterOrEqual) {
            return self.expect(T::Greater, "`>`").map(drop);
        }
        let (span, next) = (self.here(), self.token(1));
        let rest = Span { start: span.start + 1, end: span.end };
        if next.span.start == span.end && matches!(next.kind, T::Greater | T::FatArrow) {
            self.advance();
            self.tokens[self.position] = Token { kind: T::FatArrow, span: rest.to(next.span) };
        } else {
            self.tokens[self.position] = Token { kind: T::Equals, span: rest };
        }
        Ok(())
    }
}
