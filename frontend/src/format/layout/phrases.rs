//! The layout of what is read from left to right: binders, calls, operators and paths.

use super::{FILL, Form, Gap, Hang, Indent, LINE, Layout, Part, T, split_last};

impl<'a> Layout<'a> {
    /// Binders that follow each other share one head.
    pub(super) fn binder(&mut self, mut parts: &'a [Part]) -> Hang {
        self.out.open(Indent::Block(4));
        let body = loop {
            let (head, body) = split_last(parts);
            let is_mu = matches!(self.out.spelling(0), "μ" | "µ");
            self.words_with(head, |index| match index {
                1 => is_mu.then_some(Gap::Nothing),
                _ => head[index].has_form(Form::Parameter).then_some(FILL),
            });
            let Some(inner) = self.parts_if(Form::Binder, body) else { break body };
            self.out.gap(FILL);
            parts = inner;
        };
        self.out.close();
        let hang = self.out.hang_from_here();
        self.out.open(Indent::Body(2));
        self.after(LINE, body);
        self.out.close();
        hang
    }

    /// Without brackets a bound is written close, so that it differs from the `<:` of a `#sub`.
    pub(super) fn parameter(&mut self, parts: &[Part]) {
        let is_bare = parts[0].is(T::Upper);
        self.words_with(parts, |index| {
            let is_at_bound = parts[index - 1].is(T::Subtype) || parts[index].is(T::Subtype);
            (parts[index].is(T::Colon) || (is_bare && is_at_bound)).then_some(Gap::Nothing)
        });
    }

    /// A call whose last argument is a `lambda` stays on its line, if that has room for the head.
    pub(super) fn application(&mut self, parts: &[Part]) -> Option<Hang> {
        let (before, last) = split_last(parts);
        self.out.open(Indent::Aligned(2));
        self.words_with(before, |_| Some(FILL));
        let hang = self.after(FILL, last);
        self.out.close_hanging(hang);
        hang
    }

    /// Operands with operators between them. A line breaks before an operator.
    pub(super) fn chain(&mut self, form: Form, mut parts: &'a [Part], indent: Indent, gap: Gap) {
        let groups_right = matches!(form, Form::Cons | Form::Arrow | Form::Meet);
        let gap_before = |index: usize| Some(if index % 2 == 1 { gap } else { Gap::Space });
        self.out.open(indent);
        while let (before, last) = split_last(parts)
            && let Some(rest) = self.parts_if(form, last).filter(|_| groups_right)
        {
            self.words_with(before, gap_before);
            self.out.gap(Gap::Space);
            parts = rest;
        }
        self.words_with(parts, gap_before);
        self.out.close();
    }

    /// `a = t`, `a: T` or `r := t`
    pub(super) fn labelled(&mut self, parts: &[Part]) {
        let (head, value) = split_last(parts);
        self.out.open(Indent::Aligned(0));
        self.words_with(head, |index| head[index].is(T::Colon).then_some(Gap::Nothing));
        self.body(&[value]);
        self.out.close();
    }

    pub(super) fn tight(&mut self, parts: &[Part]) {
        for &part in parts {
            let is_kept_apart = part.is(T::Dot) && self.would_join() && self.out.was_apart();
            self.after(if is_kept_apart { Gap::Space } else { Gap::Nothing }, part);
        }
    }

    /// Whether the dot ahead could make one token of its neighbours, as in `1.2` and `Heap.merge`.
    fn would_join(&self) -> bool {
        let (before, after) = (self.out.spelling(-1), self.out.spelling(1));
        let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
        (is_number(before) && is_number(after)) || before.starts_with(char::is_uppercase)
    }
}
