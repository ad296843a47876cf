//! When to collect.
//!
//! The nursery starts small enough for the second-level cache. It grows while much of it survives,
//! which gives objects longer to die, and shrinks again when next to nothing does.

const MIN_NURSERY_BYTES: u64 = 512 << 10;
const MAX_NURSERY_BYTES: u64 = 32 << 20;

/// The nursery grows when more than one byte in so many survives, and shrinks below the other.
const GROW_ABOVE: u64 = 64;
const SHRINK_BELOW: u64 = 1024;

/// The old space may always reach this size before a major collection.
const MIN_MAJOR_BYTES: u64 = 12 << 20;

pub struct Policy {
    limit: u64,
    stress: bool,
    nursery_bytes: u64,
    /// The size of the old space that calls for a major collection.
    major_at: u64,
    /// In stress mode, the minor collections left until a major one.
    countdown: u64,
}

impl Policy {
    pub fn new(limit: u64, stress: bool) -> Policy {
        let mut policy = Policy { limit, stress, nursery_bytes: 0, major_at: 0, countdown: 0 };
        policy.reset();
        policy
    }

    pub fn reset(&mut self) {
        self.nursery_bytes = MIN_NURSERY_BYTES.min(self.max_nursery_bytes());
        self.after_major(0, 0);
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn is_stressed(&self) -> bool {
        self.stress
    }

    /// The address space that the old space needs.
    pub fn old_capacity(&self) -> u64 {
        self.ceiling() + 2 * MAX_NURSERY_BYTES
    }

    pub fn nursery_bytes(&self) -> u64 {
        if self.stress { 0 } else { self.nursery_bytes }
    }

    pub fn wants_major(&self, old_bytes: u64) -> bool {
        old_bytes > self.major_at || self.stress && self.countdown == 0
    }

    /// Whether a major collection must reclaim every dead word, even where that moves much.
    pub fn is_thorough(&self, old_bytes: u64) -> bool {
        self.stress || old_bytes > self.limit
    }

    pub fn after_minor(&mut self, allocated: u64, survived: u64, _old_bytes: u64) {
        self.countdown = self.countdown.saturating_sub(1);
        if allocated < self.nursery_bytes / 2 {
            // A collection before its time says little.
        } else if survived > allocated / GROW_ABOVE {
            self.nursery_bytes = (self.nursery_bytes * 2).min(self.max_nursery_bytes());
        } else if survived < allocated / SHRINK_BELOW && self.nursery_bytes > MIN_NURSERY_BYTES {
            self.nursery_bytes /= 2;
        }
    }

    /// Returns how large the old space can get before the next major collection.
    pub fn after_major(&mut self, live_bytes: u64, stack_bytes: u64) -> u64 {
        // The next collection waits for allocation in proportion to the work of this one.
        let target = live_bytes * 5 / 2 + stack_bytes / 2;
        self.major_at = target.max(MIN_MAJOR_BYTES).min(self.ceiling());
        self.countdown = 8 + (live_bytes + stack_bytes) / 256;
        self.major_at + MAX_NURSERY_BYTES
    }

    /// Somewhat above the limit, so that a nearly full heap is not collected without pause.
    fn ceiling(&self) -> u64 {
        self.limit + self.limit / 8
    }

    fn max_nursery_bytes(&self) -> u64 {
        MAX_NURSERY_BYTES.min((self.limit / 4).next_power_of_two())
    }
}
