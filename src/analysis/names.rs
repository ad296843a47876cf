//! Where a name is bound and where it is used.

use std::ops::Range;

use fsub_frontend::source::Span;
use fsub_frontend::syntax::{Dialect, TokenKind, tokenize};

use super::Analysis;

/// Some bytes of a file. Unlike a span, it means the same in every analysis that has read the file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The file's key.
    pub file: String,
    pub start: usize,
    pub end: usize,
}

/// A name as it stands in the text.
#[derive(Clone, Copy)]
pub struct Occurrence {
    /// Without its qualifier: the `merge` of `Heap.merge`.
    pub span: Span,
    pub binder: Span,
}

impl Analysis {
    pub fn place(&self, span: Span) -> Option<Place> {
        let (file, Range { start, end }) = self.tables.sources.resolve(span)?;
        Some(Place { file: self.key_of(file)?.to_owned(), start, end })
    }

    /// `None` if this analysis has not read the file.
    pub fn span_at(&self, place: &Place) -> Option<Span> {
        let sources = &self.tables.sources;
        let file = sources.files().find(|&file| self.key_of(file) == Some(&place.file))?;
        let origin = sources.span(file).start;
        Some(Span { start: origin + place.start as u32, end: origin + place.end as u32 })
    }

    /// The name under the cursor, or just before it, unless nothing in the program binds it.
    pub fn occurrence_at(&self, point: u32) -> Option<Occurrence> {
        let around = self.bindings().filter(|(span, _)| (span.start..=span.end).contains(&point));
        around.filter_map(|(span, binder)| self.written(span, binder)).min_by_key(|it| it.span)
    }

    /// Where the name that is bound at `binder` is written, in any file, and that binder too.
    pub fn occurrences_of(&self, binder: Span) -> impl Iterator<Item = Span> {
        let own = self.bindings().filter(move |&(_, other)| other == binder);
        own.filter_map(|(span, binder)| Some(self.written(span, binder)?.span))
    }

    /// Each use and each binder, with its binder. A variable of several alternatives is bound in
    /// the first, and used in the others.
    pub(super) fn bindings(&self) -> impl Iterator<Item = (Span, Span)> {
        let uses = &self.index.references;
        let binders = self.index.binders.keys().filter(|span| !uses.contains_key(span));
        binders.map(|&span| (span, span)).chain(uses.iter().map(|(&span, &binder)| (span, binder)))
    }

    /// `None` for a name that is only implied, as `Cons` is by `::`.
    fn written(&self, span: Span, binder: Span) -> Option<Occurrence> {
        let name = self.tables.sources.snippet(span).rsplit('.').next()?;
        let is_name = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let span = Span { start: span.end - name.len() as u32, ..span };
        (is_name && sole_token(name).is_some_and(|kind| kind != TokenKind::Underscore))
            .then_some(Occurrence { span, binder })
    }
}

/// The kind of token that `text` is, if it is exactly one.
pub(super) fn sole_token(text: &str) -> Option<TokenKind> {
    let first = tokenize(text, 0, Dialect::Fsub)[0];
    (first.span == Span { start: 0, end: text.len() as u32 }).then_some(first.kind)
}
