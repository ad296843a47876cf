//! Everything that depends on the operating system.
//!
//! Each system's folder gives the same items. `bare` serves WebAssembly, and any system that is
//! neither Unix nor Windows: it can interpret a program, but cannot interrupt one or run machine code.

#[cfg(any(unix, windows))]
mod running;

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

cfg_select! {
    unix => {
        mod unix;
        pub use unix::*;
    }
    windows => {
        mod windows;
        pub use windows::*;
    }
    _ => {
        mod bare;
        pub use bare::*;
    }
}

cfg_select! {
    target_os = "linux" => {
        mod linux;
        pub use linux::*;
    }
    _ => {
        mod unlimited;
        pub use unlimited::*;
    }
}
