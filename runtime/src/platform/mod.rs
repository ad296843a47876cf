//! Everything that depends on the operating system or the processor.

use std::cell::Cell;
use std::sync::atomic::AtomicBool;

/// What may be done with some memory. Whatever may be written or run may also be read.
#[derive(Clone, Copy)]
pub enum Access {
    None,
    Read,
    Write,
    Execute,
}

/// Standard output or standard error.
#[derive(Clone, Copy)]
pub enum Outlet {
    Output,
    Errors,
}

/// An interrupt has arrived and has not been taken yet.
pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Whether the collector is at work, for the sampler to see.
    pub static COLLECTING: Cell<bool> = const { Cell::new(false) };
}

cfg_select! {
    all(target_os = "linux", target_arch = "x86_64") => {
        mod linux;
        pub use linux::*;
    }
    _ => {
        mod unsupported;
        pub use unsupported::*;
    }
}
