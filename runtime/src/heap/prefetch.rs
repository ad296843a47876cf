//! Fetching objects into the cache a little before they are read, so that the waits overlap.

use crate::layout::{WORD_BYTES, Word};

const DEPTH: usize = 16;

/// A queue of the objects that have been asked for.
#[derive(Default)]
pub struct Prefetcher {
    ring: [Word; DEPTH],
    taken: usize,
    added: usize,
}

impl Prefetcher {
    /// Fills the queue from `waiting`, and takes the object that has been in it longest.
    #[inline(always)]
    pub fn next(&mut self, waiting: &mut Vec<Word>) -> Option<Word> {
        while self.added - self.taken < DEPTH
            && let Some(object) = waiting.pop()
        {
            prefetch(object - WORD_BYTES);
            self.ring[self.added % DEPTH] = object;
            self.added += 1;
        }
        (self.taken < self.added).then(|| {
            self.taken += 1;
            self.ring[(self.taken - 1) % DEPTH]
        })
    }
}

#[inline(always)]
fn prefetch(address: Word) {
    cfg_select! {
        target_arch = "x86_64" => {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: a prefetch reads nothing that a program can see, and cannot fault.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(address as *const i8) }
        }
        _ => _ = address,
    }
}
