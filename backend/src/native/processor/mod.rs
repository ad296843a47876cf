//! Everything that depends on the processor. Each one's folder gives the same items.
//!
//! Its `stubs` are the machine code between generated code and Rust. Rust never runs on the
//! program's stack. So whenever the stack pointer is in that stack, the pinned register is the heap
//! pointer and no Rust frame is at stake: the program can be abandoned at any instruction, by going
//! to `leave`. The stubs keep that true at each of their own instructions.

cfg_select! {
    target_arch = "x86_64" => {
        mod x86_64;
        pub use x86_64::*;
    }
    target_arch = "aarch64" => {
        mod aarch64;
        pub use aarch64::*;
    }
}
