//! Everything that depends on the operating system or the processor.

/// What may be done with some memory. Whatever may be written or run may also be read.
#[derive(Clone, Copy)]
pub enum Access {
    None,
    Read,
    Write,
    Execute,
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
