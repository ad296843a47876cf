//! The layout of what stands in brackets.

use super::{Form, Gap, Hang, Indent, Layout, Part, T, split_last};
use crate::format::lines::Break;

impl Layout<'_> {
    pub(super) fn bracketed(&mut self, parts: &[Part]) -> Option<Hang> {
        let &[open, contents, close] = parts else {
            self.words(parts);
            return None;
        };
        self.out.open(Indent::Aligned(1));
        self.part(open);
        let hang = self.after(Gap::Opening, contents);
        self.after(Gap::Closing(1), close);
        self.out.close_hanging(hang);
        hang
    }

    /// If they do not fit on one line, elements get a line each. Mere words fill their lines.
    pub(super) fn elements(&mut self, parts: &[Part]) {
        let (contents, close) = split_last(&parts[1..]);
        let is_word = |part: &Part| matches!(part, Part::Token(_)) || part.has_form(Form::Tight);
        let rule = if contents.iter().all(is_word) { Break::Fill } else { Break::Always };
        self.out.open(Indent::Aligned(2));
        self.part(parts[0]);
        if !contents.is_empty() {
            self.out.padding();
            self.out.gap(Gap::Opening);
            self.words_with(contents, |index| match contents[index - 1] {
                before if before.is(T::Star) => Some(Gap::Nothing),
                // The first field of an update follows `with`.
                before => (before.is(T::Comma) || contents[index].has_form(Form::Field))
                    .then_some(Gap::Item(rule)),
            });
            self.out.padding();
        }
        self.after(Gap::Closing(2), close);
        self.out.close();
    }
}
