//! Reading the calls that were under way when a program stopped.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Stack;
use crate::layout::{WORD_BYTES, Word};
use crate::object::load;

/// How many words are tried as the first return address, where its place is not known.
const MAX_GUESSES: u64 = 256;

/// How many frames must follow one another before a guess is believed.
const CONVINCING_FRAMES: usize = 64;

pub struct Frames<'s> {
    pub(super) stack: &'s Stack,
    /// From the stack pointer to the return address that leads back to the runtime.
    pub(super) links: Range<Word>,
    pub(super) replaced: &'s [Word],
}

impl Frames<'_> {
    /// An address within each call, innermost first. No address is given twice.
    ///
    /// The innermost frame has so many bytes. That is not known where the stack ran out or an
    /// interrupt came, and then the calls start at the first word that leads on to others.
    pub fn calls(&self, frame_bytes: Option<u32>) -> impl Iterator<Item = Word> {
        let first = match frame_bytes {
            Some(bytes) => self.links.start + Word::from(bytes),
            None => self.guess_first_link(),
        };
        let mut seen = FxHashSet::default();
        let addresses = self.follow(first).map(|(address, _)| address - 1);
        addresses.filter(move |&address| seen.insert(address))
    }

    fn guess_first_link(&self) -> Word {
        let start = self.links.start.max(self.stack.bounds().start);
        let is_convincing = |&link: &Word| {
            let last = self.follow(link).take(CONVINCING_FRAMES).enumerate().last();
            last.is_some_and(|(index, (_, next))| {
                index + 1 == CONVINCING_FRAMES || next == self.links.end
            })
        };
        let mut guesses = (0..MAX_GUESSES).map(|index| start + index * WORD_BYTES);
        guesses.find(is_convincing).unwrap_or(self.links.end)
    }

    /// Each return address from `link` on, with the link after it, for as long as they have maps.
    fn follow(&self, mut link: Word) -> impl Iterator<Item = (Word, Word)> {
        let mut replaced = self.replaced.iter().rev().copied();
        let within = self.stack.bounds().start..self.links.end;
        std::iter::from_fn(move || {
            // SAFETY: the link is in the stack.
            let word = within.contains(&link).then(|| unsafe { load(link) })?;
            let address = if word == self.stack.barrier { replaced.next()? } else { word };
            link += WORD_BYTES + Word::from(self.stack.maps.get(&address)?.size);
            Some((address, link))
        })
    }
}
