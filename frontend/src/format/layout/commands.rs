//! The layout of commands.

use super::{FILL, Form, Gap, Indent, LINE, Layout, Part, T, is_any, split_after};
use crate::format::lines::Break;

impl Layout<'_> {
    /// After a signature, a `lambda` of several lines starts a line of its own.
    pub(super) fn definition(&mut self, parts: &[Part]) {
        let (head, value) = split_after(parts, T::Equals);
        self.head(head);
        if !value.is_empty() {
            let hang = self.open_body(value);
            self.out.close_hanging(hang.filter(|_| matches!(head, [_name, _equals])));
        }
    }

    /// A definition or a binding up to its `=`. It goes on further in than its body will start.
    pub(super) fn head(&mut self, head: &[Part]) {
        self.out.open(Indent::Block(4));
        self.words_with(head, |index| {
            (head[index].has_form(Form::Parameter) || head[index].is(T::Colon)).then_some(FILL)
        });
        self.out.close();
    }

    pub(super) fn data(&mut self, parts: &[Part]) {
        let (head, constructors) = split_after(parts, T::Equals);
        self.words(head);
        self.out.open(Indent::Block(2));
        self.choices(constructors, |layout, constructor| layout.words(constructor));
        self.out.close();
    }

    /// Writes constructors or arms, each with its `|`. One before the first asks for a line each.
    pub(super) fn choices(&mut self, parts: &[Part], choice: impl Fn(&mut Self, &[Part])) {
        let has_first_bar = parts.first().is_some_and(|first| first.is(T::Bar));
        for (index, own) in parts.chunk_by(|_, next| !next.is(T::Bar)).enumerate() {
            self.out.gap(match index {
                _ if has_first_bar => Gap::NewLine,
                0 => LINE,
                _ => Gap::Item(Break::Always),
            });
            if index == 0 && !has_first_bar && own.len() < parts.len() {
                // In place of `| `, so that it lines up with the others.
                self.out.padding();
                self.out.padding();
            }
            choice(self, own);
        }
    }

    pub(super) fn question(&mut self, parts: &[Part]) {
        let turnstile = parts.iter().position(|part| part.is(T::Turnstile));
        let (context, claim) = parts.split_at(turnstile.unwrap_or(1));
        self.out.open(Indent::Block(2));
        self.words_with(context, |index| context[index - 1].is(T::Comma).then_some(FILL));
        self.out.gap(if turnstile > Some(1) { FILL } else { Gap::Space });
        self.out.open(Indent::Block(0));
        self.words_with(claim, |index| {
            is_any(claim[index], &[T::Subtype, T::Equals, T::Colon]).then_some(FILL)
        });
        self.out.close();
        self.out.close();
    }
}
