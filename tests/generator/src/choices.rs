//! Random choices. In each, the first alternative is the simplest.

use crate::seed::{Seed, Stream};

/// The choices of one part of what is being generated.
pub struct Choices<'a> {
    seed: &'a Seed,
    /// `None` where every choice is the simplest.
    stream: Option<Stream>,
    depth: usize,
    draws: u64,
    parts: u64,
}

/// A step of SplitMix64.
fn mix(state: u64, step: u64) -> u64 {
    let mut bits = state.wrapping_add(step.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

impl<'a> Choices<'a> {
    pub fn new(seed: &'a Seed) -> Self {
        seed.restart();
        let stream = Some(Stream { key: mix(seed.number, 1), fuel: 0 });
        Choices { seed, stream, depth: 0, draws: 0, parts: 0 }
    }

    /// The choices of the next part inside this one.
    pub fn part(&mut self, fuel: u32) -> Self {
        self.parts += 1;
        let own = self.stream.map(|outer| Stream { key: mix(!outer.key, self.parts), fuel });
        let stream = own.and_then(|own| self.seed.visit(self.depth, own));
        Choices { seed: self.seed, stream, depth: self.depth + 1, draws: 0, parts: 0 }
    }

    pub fn seed_number(&self) -> u64 {
        self.seed.number
    }

    /// Whether shrinking has asked for the least that will do.
    pub fn are_simplest(&self) -> bool {
        self.stream.is_none()
    }

    /// How much this part may still grow.
    pub fn fuel(&self) -> u32 {
        self.stream.map_or(0, |stream| stream.fuel)
    }

    pub fn bits(&mut self) -> u64 {
        self.draws += 1;
        self.stream.map_or(0, |stream| mix(stream.key, self.draws))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.bits() % limit as u64) as usize
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) + chance >= 100
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, each as likely as its weight.
    pub fn weighted<T: Copy>(&mut self, items: &[(usize, T)]) -> T {
        let mut left = self.below(items.iter().map(|item| item.0).sum());
        let passed =
            items.iter().map_while(|item| left.checked_sub(item.0).map(|rest| left = rest));
        items[passed.count()].1
    }

    /// One of `items`, by a `key` of each. Removing the others does not change the choice.
    pub fn pick_stably<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        key: impl Fn(&T) -> u64,
    ) -> Option<T> {
        let salt = self.bits();
        items.max_by_key(|item| mix(salt, key(item)))
    }
}
