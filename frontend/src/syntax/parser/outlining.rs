//! Recording where each construct lies, for a caller that wants an [`Outline`].

use super::{Parsed, Parser, Surroundings, T, Taken};
use crate::names::Names;
use crate::source::{FileId, Sources, Span};
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Command, CommandKind, Spanned};
use crate::syntax::lexer::Token;
use crate::syntax::outline::{Form, Outline};

/// A syntax error, with its place and that of its command.
#[derive(Debug)]
pub struct Misread {
    pub error: SyntaxError,
    pub span: Span,
    pub command: Span,
}

/// The outline of a file, or its syntax errors. Its imports are not read.
pub fn parse_outline(sources: &Sources, file: FileId) -> Result<Outline<'_>, Vec<Misread>> {
    let mut names = Names::default();
    let mut parser = Parser::new(sources, file, &mut names, &Surroundings::default(), 0);
    parser.constructs = Some(Vec::new());
    let (lexed, mut errors, mut may_import_words) = (parser.tokens.clone(), Vec::new(), false);
    while !parser.at(T::End) {
        let (start, taken) = (parser.position, parser.taken_after_command());
        let before = parser.taken;
        match parser.terminated_command() {
            Ok(command) => may_import_words |= imports_unknown_names(&command),
            Err(_) if may_import_words && parser.retry_with_words(start, before, &lexed) => {}
            Err(error) => {
                let (span, error) = *error;
                errors.push(Misread { error, span, command: parser.recover(start).span });
            }
        }
        parser.taken = taken;
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let (tokens, constructs) = (as_parsed(&lexed, &parser.tokens), parser.constructs);
    Ok(Outline::new(sources.text(file), parser.origin, &tokens, &constructs.unwrap_or_default()))
}

/// The standard library defines neither `try` nor `Rec`.
fn imports_unknown_names(command: &Command) -> bool {
    matches!(&*command.kind, CommandKind::Import(path, None) if !path.starts_with("std/"))
}

/// The tokens as the parser took them, without the end. Where it split one, as it does the `|-` of
/// `|-1`, it has kept only the second half.
fn as_parsed(lexed: &[Token], kept: &[Token]) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::with_capacity(lexed.len());
    for (whole, &kept) in lexed.iter().zip(kept).filter(|(_, kept)| kept.kind != T::End) {
        if whole.span.start < kept.span.start {
            tokens.push(*whole);
        }
        if let Some(first) = tokens.last_mut().filter(|last| last.span.end > kept.span.start) {
            first.span.end = kept.span.start;
            first.kind = match first.kind {
                T::GreaterOrEqual => T::Greater,
                T::Turnstile => T::Bar,
                word => word,
            };
        }
        tokens.push(kept);
    }
    tokens
}

impl Parser<'_> {
    pub(super) fn is_outlining(&self) -> bool {
        self.constructs.is_some()
    }

    /// Notes that a construct began with `start`, and has just ended.
    #[inline]
    pub(super) fn record(&mut self, form: Form, start: Span) {
        if let Some(constructs) = &mut self.constructs {
            // The last token may have been the first half of the one ahead.
            let end = self.tokens[self.position].span.start;
            constructs.push((form, Span { start: start.start, end }));
        }
    }

    /// Reads `part`, which is a construct.
    pub(super) fn recorded<Tree>(
        &mut self,
        form: Form,
        part: impl FnOnce(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let (start, tree) = (self.here(), part(self)?);
        self.record(form, start);
        Ok(tree)
    }

    /// As [`Parser::node`], for a tree that is a construct.
    pub(super) fn recorded_node<Kind>(
        &mut self,
        form: Form,
        start: Span,
        kind: Kind,
    ) -> Spanned<Kind> {
        self.record(form, start);
        self.node(start, kind)
    }

    /// Drops the constructs from `start` on, since that text will be read again.
    pub(super) fn forget_records(&mut self, start: Span) {
        if let Some(constructs) = &mut self.constructs {
            while constructs.pop_if(|(_, span)| span.start >= start.start).is_some() {}
        }
    }

    /// Whether the command at the token `start` parses if an import has defined `try`, `Rec` or
    /// both. If it does not, the parser is left where the command first failed.
    fn retry_with_words(&mut self, start: usize, taken: Taken, lexed: &[Token]) -> bool {
        let failed_at = self.position;
        for (try_term, rec_type) in [(true, false), (false, true), (true, true)] {
            let read = start..lexed.len().min(self.position + 1);
            self.tokens[read.clone()].copy_from_slice(&lexed[read]);
            self.restart(start);
            self.forget_records(self.here());
            self.taken = Taken {
                try_term: try_term || taken.try_term,
                rec_type: rec_type || taken.rec_type,
            };
            if self.terminated_command().is_ok() {
                return true;
            }
        }
        self.position = failed_at;
        false
    }
}
