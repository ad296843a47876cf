//! Everything that depends on the operating system or the processor.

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
