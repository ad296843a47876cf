//! Seeds, and how they shrink.
//!
//! Each part of what is generated draws from a stream of its own. A seed can therefore say that one
//! part is to be as simple as possible, or is to be one of its own parts, and leave the rest much as
//! it was. The result still comes from the generator, so a well-typed program stays well typed.

use std::cell::RefCell;
use std::collections::HashMap;

/// Where the choices of one part come from.
#[derive(Clone, Copy, Debug)]
pub struct Stream {
    pub key: u64,
    pub fuel: u32,
}

/// How many of the parts inside a part are tried in its place.
const REPLACEMENTS: usize = 6;
/// A bound on the attempts of one shrinking.
const ATTEMPTS: usize = 3_000;

#[derive(Clone, Debug)]
pub struct Seed {
    pub number: u64,
    /// By key, the stream that a part uses instead of its own, or `None` for the simplest choices.
    edits: HashMap<u64, Option<Stream>>,
    /// The parts of what was last generated, outermost first, each with its depth.
    trail: RefCell<Vec<(usize, u64, Stream)>>,
}

impl Seed {
    pub fn new(number: u64) -> Seed {
        Seed { number, edits: HashMap::new(), trail: RefCell::default() }
    }

    /// A seed for which `failure` still gives a size, and as small a one as can be found.
    /// `failure` must generate one thing from the seed that it is given.
    pub fn shrink(mut self, mut failure: impl FnMut(&Seed) -> Option<usize>) -> Seed {
        let Some(mut size) = failure(&self) else { return self };
        let (mut part, mut attempts, mut has_shrunk) = (0, 0, false);
        while attempts < ATTEMPTS {
            if part >= self.trail.borrow().len() {
                if !std::mem::take(&mut has_shrunk) {
                    break;
                }
                part = 0;
            }
            let smaller = self.simplifications(part).into_iter().find_map(|seed| {
                attempts += 1;
                failure(&seed).filter(|&found| found < size).map(|found| (seed, found))
            });
            match smaller {
                Some(found) => ((self, size), has_shrunk) = (found, true),
                None => part += 1,
            }
        }
        self
    }

    fn simplifications(&self, part: usize) -> Vec<Seed> {
        let trail = self.trail.borrow();
        let Some(&(depth, key, _)) = trail.get(part) else { return Vec::new() };
        let inner = trail[part + 1..].iter().take_while(|inner| inner.0 > depth);
        let near = inner.filter(|inner| inner.0 <= depth + 2 && inner.2.fuel > 0);
        let edited = |edit| {
            let mut edits = self.edits.clone();
            edits.insert(key, edit);
            Seed { edits, ..Seed::new(self.number) }
        };
        let replacements = near.map(|inner| Some(inner.2)).take(REPLACEMENTS);
        [None].into_iter().chain(replacements).map(edited).collect()
    }

    pub(crate) fn restart(&self) {
        self.trail.borrow_mut().clear();
    }

    /// The stream that a part uses, given its own.
    pub(crate) fn visit(&self, depth: usize, own: Stream) -> Option<Stream> {
        let stream = self.edits.get(&own.key).copied().unwrap_or(Some(own))?;
        self.trail.borrow_mut().push((depth, own.key, stream));
        Some(stream)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Seed, Settings, System, program};

    #[test]
    fn a_failure_shrinks_to_a_small_program_that_still_fails() {
        let text = |seed: &Seed| program(Settings::plain(System::Unified), seed).text;
        let failure = |seed: &Seed| Some(text(seed)).filter(|text| text.contains("arraySet"));
        let is_large = |seed: &Seed| failure(seed).is_some_and(|text| text.len() > 3_000);
        let large = (0..).map(Seed::new).find(is_large).unwrap();
        let small = failure(&large.shrink(|seed| Some(failure(seed)?.len()))).unwrap();
        assert!(small.len() < 600, "{small}");
    }
}
