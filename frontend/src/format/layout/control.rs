//! The layout of the terms that are read from top to bottom: `let`, sequences, `if`, `case`, `try`.

use super::{Form, Gap, Indent, LINE, Layout, Part, T, split_after, split_last};
use crate::format::lines::Break;

impl<'a> Layout<'a> {
    /// A run of bindings and steps. A binding shares its line only with a simple body.
    pub(super) fn steps(&mut self, mut form: Form, mut parts: &'a [Part]) {
        self.out.open(Indent::Aligned(0));
        let mut has_binding = false;
        loop {
            let (step, rest) = split_last(parts);
            let (step, separator) = split_last(step);
            has_binding |= form == Form::Let;
            self.step(form, step, separator);
            let further = [Form::Let, Form::Sequence]
                .into_iter()
                .find_map(|form| Some((form, self.parts_if(form, rest)?)));
            let Some(next) = further else {
                let gap = match separator.is(T::In) {
                    true if self.is_control(rest) => Gap::NewLine,
                    true => Gap::Item(Break::Tuck),
                    false => Gap::Item(Break::Always),
                };
                self.after(gap, rest);
                return self.out.close();
            };
            (form, parts) = next;
            let is_another = has_binding && form == Form::Let;
            self.out.gap(if is_another { Gap::NewLine } else { Gap::Item(Break::Always) });
        }
    }

    /// Whether `term` has branches or steps of its own.
    fn is_control(&self, term: Part) -> bool {
        let inside = self.parts_if(Form::Bracketed, term).map_or(term, |parts| parts[1]);
        [Form::Let, Form::Sequence, Form::If, Form::Case, Form::Try]
            .into_iter()
            .any(|form| inside.has_form(form))
    }

    /// After a binding of several lines, `in` starts a line.
    fn step(&mut self, form: Form, parts: &[Part], separator: Part) {
        self.out.open(Indent::Block(0));
        if form == Form::Let {
            let (head, value) = split_after(parts, T::Equals);
            self.head(head);
            self.body(value);
        } else {
            self.words(parts);
        }
        self.after(
            if separator.is(T::In) { Gap::Break(Break::Last) } else { Gap::Nothing },
            separator,
        );
        self.out.close();
    }

    /// A chain of `else if` has a line for each branch, and does not drift to the right.
    pub(super) fn conditional(&mut self, mut parts: &'a [Part]) {
        let is_chain =
            matches!(parts, [.., word, last] if word.is(T::Else) && last.has_form(Form::If));
        self.out.open(Indent::Aligned(0));
        loop {
            let (head, branches) = split_after(parts, T::Then);
            self.subject(head);
            let (consequent, alternative) = branches.split_at(branches.len().min(1));
            self.body(consequent);
            let Some((&word, alternative)) = alternative.split_first() else { break };
            self.after(if is_chain { Gap::NewLine } else { LINE }, word);
            let Some(next) = alternative.first().and_then(|&it| self.parts_if(Form::If, it)) else {
                self.body(alternative);
                break;
            };
            self.out.gap(Gap::Space);
            parts = next;
        }
        self.out.close();
    }

    /// `if c then` or `case s of`. After a term of several lines, the last word starts a line.
    fn subject(&mut self, parts: &[Part]) {
        self.out.open(Indent::Block(0));
        self.words_with(parts, |index| (index + 1 == parts.len()).then_some(LINE));
        self.out.close();
    }

    pub(super) fn case(&mut self, parts: &[Part]) {
        let (head, arms) = split_after(parts, T::Of);
        self.out.open(Indent::Aligned(0));
        self.subject(head);
        self.choices(arms, Self::arm);
        self.out.close();
    }

    fn arm(&mut self, parts: &[Part]) {
        let (head, body) = split_after(parts, T::FatArrow);
        let (pattern, guard) =
            head.split_at(head.iter().position(|part| part.is(T::If)).unwrap_or(head.len()));
        self.words(pattern);
        if !guard.is_empty() {
            self.out.open(Indent::Block(4));
            self.out.gap(LINE);
            self.words(guard);
            self.out.close();
        }
        self.body(body);
    }

    pub(super) fn attempt(&mut self, parts: &[Part]) {
        let [word, body, with @ .., handler] = parts else { return self.words(parts) };
        self.out.open(Indent::Aligned(0));
        self.part(*word);
        self.body(&[*body]);
        self.out.gap(LINE);
        self.words(with);
        self.body(&[*handler]);
        self.out.close();
    }
}
