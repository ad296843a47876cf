//! Names, which are distinct while text is being built and are spelled only at the end.
//!
//! A spelling is used again as soon as the text has no further use of its last bearer. That gives
//! much shadowing and no capture.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};

/// Encloses a name in unfinished text.
const MARK: char = '`';

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Name {
    Fresh {
        letter: char,
        identity: u64,
    },
    /// A name that the library has chosen.
    Fixed(&'static str),
}

impl Name {
    /// Names with the letter `x` or `X` share spellings. The others are for places where a name
    /// may not be repeated, or is in scope before it is written.
    pub fn fresh(letter: char) -> Name {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Name::Fresh { letter, identity: NEXT.fetch_add(1, Ordering::Relaxed) }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Fresh { letter, identity } => write!(f, "{MARK}{letter}{identity}{MARK}"),
            Name::Fixed(text) => f.write_str(text),
        }
    }
}

/// The first name in unfinished `text`. In a definition, that is the one which it defines.
pub fn first_name(text: &str) -> Name {
    let (letter, identity) = text.split(MARK).nth(1).expect("the text has a name").split_at(1);
    let (letter, identity) = letter.parse().ok().zip(identity.parse().ok()).expect("it is fresh");
    Name::Fresh { letter, identity }
}

/// The number with which each name in a text is spelled.
pub struct Spellings<'a> {
    text: &'a str,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> Spellings<'a> {
    pub fn choose(text: &'a str) -> Self {
        let uses = || text.split(MARK).skip(1).step_by(2).zip(0..);
        let last_uses: HashMap<&str, usize> = uses().collect();
        // For each letter and number, the last use of the name that has it.
        let mut taken: HashMap<&str, Vec<usize>> = HashMap::new();
        let mut numbers = HashMap::new();
        for (name, position) in uses() {
            numbers.entry(name).or_insert_with(|| {
                let (ends, is_shared) =
                    (taken.entry(&name[..1]).or_default(), name.starts_with(['x', 'X']));
                let free = ends.iter().position(|&end| is_shared && end < position);
                let number = free.unwrap_or(ends.len());
                ends.resize(ends.len().max(number + 1), 0);
                ends[number] = last_uses[name];
                number
            });
        }
        Spellings { text, numbers }
    }

    pub fn are_alike(&self, first: Name, second: Name) -> bool {
        let spelling = |name: Name| {
            let (text, number) = self.numbers.get_key_value(name.to_string().trim_matches(MARK))?;
            Some((&text[..1], number))
        };
        spelling(first).is_some() && spelling(first) == spelling(second)
    }
}

impl fmt::Display for Spellings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (piece, is_name) in self.text.split(MARK).zip([false, true].into_iter().cycle()) {
            match piece.chars().next().filter(|_| is_name) {
                Some(letter) => f.write_char(letter).and_then(|()| self.numbers[piece].fmt(f))?,
                None => f.write_str(piece)?,
            }
        }
        Ok(())
    }
}
