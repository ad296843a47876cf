//! The layout of each form: its groups, and where they may break.
//!
//! This file has what all forms share. Every layout writes each of its parts once and in order,
//! whatever they are, so a wrong guess about them can spoil only the looks.

mod brackets;
mod commands;
mod control;
mod phrases;

use super::lines::{Break, Hang, Indent};
use super::writer::{Gap, Writer};
use crate::stack::deep;
use crate::syntax::TokenKind as T;
use crate::syntax::outline::{Form, Outline, Part, Tree};

const LINE: Gap = Gap::Break(Break::Always);
const FILL: Gap = Gap::Break(Break::Fill);

pub fn lay_out(outline: &Outline) -> String {
    let mut layout = Layout { tree: &outline.tree, out: Writer::new(outline) };
    for &part in &outline.tree.top {
        layout.after(if part.is(T::Semicolon) { Gap::Nothing } else { Gap::NewLine }, part);
    }
    layout.out.finish()
}

struct Layout<'a> {
    tree: &'a Tree,
    out: Writer<'a>,
}

impl<'a> Layout<'a> {
    /// Writes `part`. If that ends in a `lambda`, it gives the place where the body begins.
    fn part(&mut self, part: Part) -> Option<Hang> {
        // The comments before a construct lie outside its groups, and so do not break them.
        self.out.gap(Gap::Nothing);
        match part {
            Part::Token(_) => {
                self.out.token();
                None
            }
            Part::Construct(form, id) => deep(|| self.construct(form, self.tree.parts(id))),
        }
    }

    fn construct(&mut self, form: Form, parts: &'a [Part]) -> Option<Hang> {
        match form {
            Form::Binder => return Some(self.binder(parts)),
            Form::Application => return self.application(parts),
            Form::Bracketed => return self.bracketed(parts),
            Form::Definition => self.definition(parts),
            Form::Data => self.data(parts),
            Form::Question => self.question(parts),
            Form::Parameter => self.parameter(parts),
            Form::Let | Form::Sequence => self.steps(form, parts),
            Form::If => self.conditional(parts),
            Form::Case => self.case(parts),
            Form::Try => self.attempt(parts),
            Form::Assignment | Form::Field => self.labelled(parts),
            Form::Alternatives => self.chain(form, parts, Indent::Block(0), FILL),
            Form::Clauses => self.chain(form, parts, Indent::Aligned(0), LINE),
            Form::Operators | Form::Cons | Form::Arrow | Form::Meet | Form::Ascription => {
                self.chain(form, parts, Indent::Aligned(0), FILL);
            }
            Form::Elements => self.elements(parts),
            Form::Tight => self.tight(parts),
            Form::Words => self.words(parts),
        }
        None
    }

    fn after(&mut self, gap: Gap, part: Part) -> Option<Hang> {
        self.out.gap(gap);
        self.part(part)
    }

    /// The parts of `part`, if it has that form.
    fn parts_if(&self, form: Form, part: Part) -> Option<&'a [Part]> {
        match part {
            Part::Construct(own, id) => (own == form).then(|| self.tree.parts(id)),
            Part::Token(_) => None,
        }
    }

    /// Writes `parts` with the usual spaces between them.
    fn words(&mut self, parts: &[Part]) {
        self.words_with(parts, |_| None);
    }

    /// The same, but `gap_before` may ask for another gap before the part at an index.
    fn words_with(&mut self, parts: &[Part], gap_before: impl Fn(usize) -> Option<Gap>) {
        for (index, &part) in parts.iter().enumerate() {
            if index > 0 {
                let gap =
                    gap_before(index).unwrap_or_else(|| self.usual_gap(parts[index - 1], part));
                self.out.gap(gap);
            }
            self.part(part);
        }
    }

    /// Signs here are prefixes, since infix operators have layouts of their own.
    fn usual_gap(&self, before: Part, after: Part) -> Gap {
        let is_symbol = || !self.out.spelling(-1).starts_with(|c: char| c.is_ascii_alphabetic());
        let is_tight = is_any(before, &[T::OpenParen, T::OpenBrace, T::OpenBracket])
            || is_any(before, &[T::Plus, T::Minus])
            || (is_any(before, &[T::Lambda, T::All, T::Some]) && is_symbol())
            || is_any(after, &[T::CloseParen, T::CloseBrace, T::CloseBracket])
            || is_any(after, &[T::Comma, T::Dot, T::KernelMark, T::TopMark]);
        if is_tight { Gap::Nothing } else { Gap::Space }
    }

    /// Writes what follows a `=`, a `then` or the like: on that line if all of it fits, and else
    /// indented on the next. Of a `lambda`, only the head has to fit.
    fn body(&mut self, parts: &[Part]) {
        let hang = self.open_body(parts);
        self.out.close_hanging(hang);
    }

    /// As [`Layout::body`], but leaves the group open.
    fn open_body(&mut self, parts: &[Part]) -> Option<Hang> {
        self.out.open(Indent::Body(2));
        self.out.gap(LINE);
        match *parts {
            [only] => self.part(only).filter(|_| only.has_form(Form::Binder)),
            _ => {
                self.words_with(parts, |index| parts[index - 1].is(T::Dot).then_some(FILL));
                None
            }
        }
    }
}

fn is_any(part: Part, kinds: &[T]) -> bool {
    kinds.iter().any(|&kind| part.is(kind))
}

/// The parts up to and including the first token of `kind`, and the rest.
fn split_after(parts: &[Part], kind: T) -> (&[Part], &[Part]) {
    parts.split_at(parts.iter().position(|part| part.is(kind)).map_or(parts.len(), |at| at + 1))
}

/// All but the last part of a construct, and the last.
fn split_last(parts: &[Part]) -> (&[Part], Part) {
    (&parts[..parts.len() - 1], parts[parts.len() - 1])
}
