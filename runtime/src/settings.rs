//! What a driver can set and measure.

use std::time::Duration;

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
        Settings { max_stack: 2 << 30, max_heap: 2 << 30, stress: false }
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
