//! When to collect.
//!
//! The nursery has two sizes. The small one fits the second-level cache, which makes the program
//! itself faster. The large one gives objects longer to die. It is tried when much survives the
//! small one, and kept only if it helps: long-lived data is copied once at either size.

use crate::abi::MAX_ALLOCATION_BYTES;

const SMALL_NURSERY_BYTES: u64 = 512 << 10;
const MAX_NURSERY_BYTES: u64 = MAX_ALLOCATION_BYTES;

/// The old space and the large nursery together may take this much, or 2¼ times the live data.
const MIN_BUDGET_BYTES: u64 = 48 << 20;

/// Survival is judged over so many bytes of allocation.
const WINDOW_BYTES: u64 = 24 << 20;

/// The large nursery is tried if more than this share of the small one survives...
const NOTABLE_SURVIVAL: f64 = 1.0 / 64.0;

/// ...and kept if it divides the share by this much.
const WORTHWHILE_GAIN: f64 = 1.5;

/// Programs have phases, so no choice stands for more windows than this.
const MAX_WINDOWS: u32 = 32;

/// The old space may always reach this size before a major collection.
const MIN_MAJOR_BYTES: u64 = 12 << 20;

pub struct Policy {
    limit: u64,
    stress: bool,
    nursery: Nursery,
    /// The size of the old space that calls for a major collection.
    major_at: u64,
    large_nursery: u64,
    /// In stress mode, the minor collections left until a major one.
    countdown: u64,
}

impl Policy {
    pub fn new(limit: u64, stress: bool) -> Policy {
        let nursery = Nursery::default();
        let mut policy =
            Policy { limit, stress, nursery, major_at: 0, large_nursery: 0, countdown: 0 };
        policy.after_major(0, 0);
        policy
    }

    pub fn reset(&mut self) {
        *self = Policy::new(self.limit, self.stress);
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn is_stressed(&self) -> bool {
        self.stress
    }

    /// The address space that the old space needs.
    pub fn old_capacity(&self) -> u64 {
        self.ceiling() + 2 * MAX_ALLOCATION_BYTES
    }

    pub fn nursery_bytes(&self) -> u64 {
        let bytes = match self.nursery.choice {
            _ if self.stress => 0,
            Choice::Small { .. } => SMALL_NURSERY_BYTES,
            Choice::Large { .. } => self.large_nursery,
        };
        bytes.min((self.limit / 4).next_power_of_two())
    }

    pub fn wants_major(&self, old_bytes: u64) -> bool {
        old_bytes > self.major_at || self.stress && self.countdown == 0
    }

    /// Whether a major collection must reclaim every dead word, even where that moves much.
    pub fn is_thorough(&self, old_bytes: u64) -> bool {
        self.stress || old_bytes > self.limit
    }

    pub fn after_minor(&mut self, allocated: u64, survived: u64) {
        self.countdown = self.countdown.saturating_sub(1);
        self.nursery.observe(allocated, survived);
    }

    /// Returns how large the old space can get before the next major collection.
    pub fn after_major(&mut self, live_bytes: u64, stack_bytes: u64) -> u64 {
        let budget = (live_bytes * 9 / 4).max(MIN_BUDGET_BYTES);
        self.large_nursery =
            (budget / 4).min(MAX_NURSERY_BYTES).next_multiple_of(SMALL_NURSERY_BYTES);
        // The next collection waits for allocation in proportion to the work of this one.
        let target = (live_bytes * 5 / 2).min(budget - self.large_nursery) + stack_bytes / 2;
        self.major_at = target.max(MIN_MAJOR_BYTES).min(self.ceiling());
        self.countdown = 8 + (live_bytes + stack_bytes) / 256;
        self.major_at + self.large_nursery
    }

    /// Somewhat above the limit, so that a nearly full heap is not collected without pause.
    fn ceiling(&self) -> u64 {
        self.limit + self.limit / 8
    }
}

#[derive(Default)]
struct Nursery {
    choice: Choice,
    /// In the present window.
    allocated: u64,
    survived: u64,
    /// How many windows the last trial of the large size was put off for.
    delay: u32,
}

#[derive(Clone, Copy)]
enum Choice {
    Small { windows_until_trial: u32 },
    Large { windows_left: u32, survival_when_small: f64 },
}

impl Default for Choice {
    fn default() -> Choice {
        Choice::Small { windows_until_trial: 0 }
    }
}

impl Nursery {
    fn observe(&mut self, allocated: u64, survived: u64) {
        self.allocated += allocated;
        self.survived += survived;
        if self.allocated >= WINDOW_BYTES {
            self.choice = self.choose(self.survived as f64 / self.allocated as f64);
            (self.allocated, self.survived) = (0, 0);
        }
    }

    fn choose(&mut self, survival: f64) -> Choice {
        match self.choice {
            Choice::Small { windows_until_trial: 0 } if survival > NOTABLE_SURVIVAL => {
                Choice::Large { windows_left: MAX_WINDOWS, survival_when_small: survival }
            }
            Choice::Small { windows_until_trial } => {
                Choice::Small { windows_until_trial: windows_until_trial.saturating_sub(1) }
            }
            Choice::Large { survival_when_small, .. }
                if survival * WORTHWHILE_GAIN > survival_when_small =>
            {
                self.delay = (2 * self.delay + 1).min(MAX_WINDOWS);
                Choice::Small { windows_until_trial: self.delay }
            }
            Choice::Large { windows_left: 0, .. } => {
                self.delay = 0;
                Choice::default()
            }
            Choice::Large { windows_left, survival_when_small } => {
                Choice::Large { windows_left: windows_left - 1, survival_when_small }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The percentage of 10 GiB that is allocated in the large nursery.
    fn large_share(survivors: impl Fn(u64) -> u64) -> u64 {
        let mut policy = Policy::new(1 << 30, false);
        let (mut total, mut large) = (0, 0);
        while total < 10 << 30 {
            let bytes = policy.nursery_bytes();
            policy.after_minor(bytes, survivors(bytes));
            total += bytes;
            large += if bytes > SMALL_NURSERY_BYTES { bytes } else { 0 };
        }
        100 * large / total
    }

    #[test]
    fn the_nursery_is_large_only_where_that_saves_copying() {
        assert_eq!(large_share(|_| 1000), 0);
        assert!(large_share(|_| 300_000) > 90);
        assert!(large_share(|bytes| bytes / 2) < 10);
    }
}
