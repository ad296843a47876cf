//! Linux, macOS and the other systems of that family.

mod faults;
mod interrupts;
mod memory;
mod signals;
mod streams;

pub use faults::{Faults, STACK_PROBE_BYTES};
pub use interrupts::{Thread, catch_interrupts};
pub use memory::{Mapping, page_bytes};
pub use mimalloc::MiMalloc as SystemAllocator;
pub use signals::RUNS_MACHINE_CODE;
pub use streams::{
    finish_output, make_terminal_blocking, read_input, write_output, write_output_within,
};
