//! Linux on x86-64.

mod limits;
mod memory;
mod sampler;
mod signals;
mod streams;
mod stubs;

pub use limits::{address_space, container_memory, mapped_bytes, restrain_allocators};
pub use memory::{Mapping, PAGE_BYTES, expect_many_allocations};
pub use sampler::sampled;
pub use signals::{Signals, catch_interrupts};
pub use streams::{make_terminal_blocking, read_input, write_output, write_output_within};
pub use stubs::{return_barrier, stub_address};

/// Whether programs can run on this platform.
pub const SUPPORTED: bool = true;
