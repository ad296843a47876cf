//! Printed programs that remember where their parts came from.

use std::fmt;
use std::ops::Range;

use crate::source::Span;

/// The text of a program at some stage of compilation.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub text: String,
    /// Any two marks are nested or disjoint.
    pub marks: Vec<Mark>,
    /// Each meet `X /\ S` that stands for a bounded variable, with `X <: S` as its origin.
    pub bounds: Vec<Mark>,
}

/// Says that the bytes `range` of a listing came from the source text at `origin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub range: Range<usize>,
    pub origin: Span,
}

impl Listing {
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Marks the text from the byte `start` to the present end as coming from `origin`.
    pub fn mark_from(&mut self, start: usize, origin: Span) {
        if origin != Span::default() {
            self.marks.push(Mark { range: start..self.text.len(), origin });
        }
    }
}

impl fmt::Write for Listing {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text);
        Ok(())
    }
}
