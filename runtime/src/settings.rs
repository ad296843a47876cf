//! What a driver can set and measure.

use std::time::Duration;

use crate::platform;

const USUAL_LIMIT_BYTES: u64 = 2 << 30;

/// What the compiler and the nursery are expected to need of a container's memory.
const OTHER_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The most bytes of stack.
    pub max_stack: u64,
    /// The most bytes of live data.
    pub max_heap: u64,
    /// Collects at every allocation and poisons freed memory, to expose faults in the compiler.
    pub stress: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::within(platform::container_memory().unwrap_or(u64::MAX))
    }
}

impl Settings {
    /// The usual limits, lowered so that a program meets them before it has used `memory`. A system
    /// that runs out kills the process without a word.
    fn within(memory: u64) -> Settings {
        let usable = memory - OTHER_BYTES.min(memory / 2);
        let share = |bytes: u64| (bytes >> 20 << 20).clamp(1 << 20, USUAL_LIMIT_BYTES);
        Settings { max_stack: share(usable / 4), max_heap: share(usable / 2), stress: false }
    }
}

/// The work of the heap since it was fresh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub allocated_bytes: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    /// The time in collections of both kinds.
    pub collection_time: Duration,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_together_fit_a_container() {
        let megabytes = |memory: u64| {
            let settings = Settings::within(memory << 20);
            (settings.max_stack >> 20, settings.max_heap >> 20)
        };
        assert_eq!([0, 64, 512, 8192].map(megabytes), [(1, 1), (8, 16), (112, 224), (2032, 2048)]);
        assert_eq!(megabytes(u64::MAX >> 20), (2048, 2048));
    }
}
