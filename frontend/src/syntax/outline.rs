//! A file as it was written: every token, nested in the constructs that the parser saw.
//!
//! The syntax tree has lost its brackets and its sugar, so the formatter works from this.

use std::ops::Range;

use super::ast::CommandKind;
use super::lexer::Token;
use super::token::TokenKind;
use crate::source::Span;

/// The shape of a construct. Terms, types and patterns that look alike share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A command that defines or assumes: `def f (x: S) : T = t`, `X = T`, `x : T`
    Definition,
    Data,
    /// `#sub X, x: X |- S <: T`
    Question,
    /// `lambda x y. t`, `All X. T`, `Rec X. T`
    Binder,
    /// `(x: T)`, `x: T`, `[X <: T]`
    Parameter,
    /// `let` or `letrec`, with `in` or `;` and the body
    Let,
    /// `s; t`
    Sequence,
    If,
    Case,
    /// `p | q`
    Alternatives,
    Try,
    /// `r := t`
    Assignment,
    /// A chain of `|>`, of `||` or of `&&`
    Clauses,
    /// A chain of other operators that have one precedence and group to the left
    Operators,
    Cons,
    Arrow,
    Meet,
    /// `t as T`
    Ascription,
    /// `f a b`, `succ n`, `List A`, `Cons x xs`
    Application,
    /// One thing in brackets: `(t)`, `[T]`, `<a = t>`
    Bracketed,
    /// Things in brackets, with commas between them: records, lists, packages and variant types
    Elements,
    /// `a = t`, `a: T`
    Field,
    /// What is written without spaces: `r.a`, `a.[i]`, `!r`, `-n`, `()`
    Tight,
    /// What has no shape of its own: `import "heap" as Heap`, `x @ p`
    Words,
}

impl Form {
    pub(super) fn of_command(command: &CommandKind) -> Form {
        match command {
            CommandKind::Define(..)
            | CommandKind::Destructure(..)
            | CommandKind::Def(_)
            | CommandKind::Assume(_)
            | CommandKind::Abbreviate(..)
            | CommandKind::Open(_) => Form::Definition,
            CommandKind::Data(_) => Form::Data,
            CommandKind::Judgment(..) => Form::Question,
            CommandKind::System(_)
            | CommandKind::Import(..)
            | CommandKind::Evaluate(_)
            | CommandKind::Broken(_) => Form::Words,
        }
    }
}

/// Each term, type and pattern is one part of the construct around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Token(TokenKind),
    /// It has two parts or more.
    Construct(Form, ConstructId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConstructId(u32);

impl Part {
    pub fn is(self, kind: TokenKind) -> bool {
        self == Part::Token(kind)
    }

    pub fn has_form(self, form: Form) -> bool {
        matches!(self, Part::Construct(own, _) if own == form)
    }
}

/// The nesting of a file, without any position. It is flat, so that no depth can overflow the stack
/// when it is compared or dropped.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// The commands and their semicolons.
    pub top: Vec<Part>,
    constructs: Vec<Range<usize>>,
    parts: Vec<Part>,
}

impl Tree {
    /// `constructs` are in the order in which they end.
    fn new(tokens: &[Token], constructs: &[(Form, Span)]) -> Tree {
        let (mut tree, mut tokens) = (Tree::default(), tokens.iter().peekable());
        // Where each of `tree.top` starts.
        let mut starts = Vec::new();
        for &(form, span) in constructs {
            while let Some(token) = tokens.next_if(|token| token.span.start < span.end) {
                tree.top.push(Part::Token(token.kind));
                starts.push(token.span.start);
            }
            let first = starts.partition_point(|&start| start < span.start);
            if starts.len() - first > 1 {
                let (id, before) = (ConstructId(tree.constructs.len() as u32), tree.parts.len());
                tree.parts.extend(tree.top.drain(first..));
                tree.constructs.push(before..tree.parts.len());
                tree.top.push(Part::Construct(form, id));
                starts.truncate(first + 1);
            }
        }
        tree.top.extend(tokens.map(|token| Part::Token(token.kind)));
        tree
    }

    pub fn parts(&self, construct: ConstructId) -> &[Part] {
        &self.parts[self.constructs[construct.0 as usize].clone()]
    }
}

pub struct Outline<'a> {
    text: &'a str,
    /// The bytes of each token.
    tokens: Vec<Range<usize>>,
    pub tree: Tree,
}

impl<'a> Outline<'a> {
    /// `text` starts at the position `origin`, and `tokens` do not include its end.
    pub(super) fn new(
        text: &'a str,
        origin: u32,
        tokens: &[Token],
        constructs: &[(Form, Span)],
    ) -> Self {
        let bytes = |span: Span| (span.start - origin) as usize..(span.end - origin) as usize;
        let tree = Tree::new(tokens, constructs);
        Outline { text, tokens: tokens.iter().map(|token| bytes(token.span)).collect(), tree }
    }

    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    /// It is empty for the end of the file, which counts as one more token.
    pub fn spelling(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |bytes| &self.text[bytes.clone()])
    }

    /// The white space and the comments before a token, or before the end of the file.
    pub fn gap_before(&self, token: usize) -> &'a str {
        let start = token.checked_sub(1).map_or(0, |previous| self.tokens[previous].end);
        &self.text[start..self.tokens.get(token).map_or(self.text.len(), |bytes| bytes.start)]
    }
}
