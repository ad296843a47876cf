//! Linux on x86-64.

mod memory;
mod signals;
mod stubs;

pub use memory::{Mapping, address_space, expect_many_allocations};
pub use signals::{Signals, catch_interrupts, take_interrupt};
pub use stubs::{return_barrier, stub_address};

/// Whether programs can run on this platform.
pub const SUPPORTED: bool = true;
