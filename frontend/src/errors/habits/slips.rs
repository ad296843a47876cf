//! Slips of the fingers. One is named only if the command parses once it has been mended.

use super::pattern::Tokens;
use crate::errors::Diagnostic;
use crate::names::Names;
use crate::source::{Sources, Span};
use crate::syntax::{KEYWORDS, parse};

/// Each candidate costs a parse of the command, so a longer one gets none.
const LONGEST_COMMAND: u32 = 2_000;
/// How many tokens before the error may be the misspelt one.
const REACH: usize = 30;

const QUESTIONS: [&str; 5] = ["#sub", "#check", "#type", "#normalize", "#equal"];

pub struct Slip {
    advice: String,
    place: Span,
    replacement: &'static str,
}

impl Slip {
    pub fn added_to(self, error: Diagnostic) -> Diagnostic {
        let Slip { advice, place, replacement } = self;
        error.note(advice).fix(format!("write `{replacement}`"), place, replacement)
    }

    fn mends(&self, sources: &Sources, command: Span) -> bool {
        let before = sources.snippet(Span { end: self.place.start, ..command });
        let after = sources.snippet(Span { start: self.place.end, ..command });
        let mut mended = Sources::default();
        let file = mended.add("", &[before, self.replacement, after].concat());
        file.is_some_and(|file| parse(&mended, file, &mut Names::default()).1.is_empty())
    }
}

fn first_that_mends(
    sources: &Sources,
    command: Span,
    mut slips: impl Iterator<Item = Slip>,
) -> Option<Slip> {
    (command.end - command.start <= LONGEST_COMMAND)
        .then(|| slips.find(|it| it.mends(sources, command)))?
}

/// A word at the error or before it that is one letter from a keyword or a question.
pub fn misspelling(
    sources: &Sources,
    command: Span,
    tokens: &Tokens,
    error: usize,
) -> Option<Slip> {
    let slips = (error.saturating_sub(REACH)..=error).rev().flat_map(|position| {
        let word = tokens.text(position);
        let is_near = move |other: &&str| word.len() > 2 && strsim::osa_distance(word, other) == 1;
        KEYWORDS.iter().copied().chain(QUESTIONS).filter(is_near).map(move |replacement| Slip {
            advice: format!("did you mean `{replacement}` for `{word}`?"),
            place: tokens.span(position, 1),
            replacement,
        })
    });
    first_that_mends(sources, command, slips)
}

/// A separator or a closing bracket that is missing at the error, or one token earlier.
pub fn omission(sources: &Sources, command: Span, tokens: &Tokens, error: usize) -> Option<Slip> {
    let slips = (error.saturating_sub(1).max(1)..=error).rev().flat_map(|position| {
        [",", ")", "]", "}", ";"].map(|replacement| Slip {
            advice: format!("is a `{replacement}` missing after `{}`?", tokens.text(position - 1)),
            place: tokens.span(position, 0),
            replacement,
        })
    });
    first_that_mends(sources, command, slips)
}
