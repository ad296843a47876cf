//! What can keep a text from being parsed.

#[derive(Clone, Copy, Debug)]
pub enum SyntaxError {
    Unexpected {
        expected: &'static str,
    },
    UnexpectedEnd {
        expected: &'static str,
    },
    MissingSemicolon,
    ChainedComparison,
    /// A field marked `#`, as in TAPL's `fullupdate`.
    UpdatableField,
    /// `opaque` before anything but `data`.
    MisplacedOpaque,
    StrayCharacter {
        character: char,
        expected: &'static str,
    },
    UnclosedString,
    UnclosedComment,
    BadEscape,
    IntegerTooLarge,
    FloatTooLarge,
    TooDeep,
}

impl SyntaxError {
    /// Whether more text could put it right.
    pub fn is_early_end(self) -> bool {
        matches!(self, Self::UnexpectedEnd { .. } | Self::UnclosedComment | Self::UnclosedString)
    }
}
