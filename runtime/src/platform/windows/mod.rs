//! Windows. Machine code runs on x86-64 only.

mod interrupts;
mod memory;
mod streams;

cfg_select! {
    target_arch = "x86_64" => {
        mod faults;
        mod registers;
        mod thread_stack;
    }
    _ => {
        #[path = "other_processors.rs"]
        mod registers;
        use registers as faults;
    }
}

pub use faults::Faults;
pub use interrupts::{Thread, catch_interrupts};
pub use memory::{Mapping, page_bytes};
pub use mimalloc::MiMalloc as SystemAllocator;
pub use streams::{finish_output, read_input, write_output, write_output_within};

pub const RUNS_MACHINE_CODE: bool = cfg!(target_arch = "x86_64");

/// A larger frame must touch the stack at intervals of this size, from the top down, because a
/// stack grows by one page at a time.
pub const STACK_PROBE_BYTES: u64 = memory::PAGE_BYTES;

/// A console always blocks.
pub fn make_terminal_blocking() {}
