//! x86-64.

mod disassemble;
mod refine;
#[expect(unsafe_code, reason = "the stubs are written in assembly")]
pub mod stubs;

pub use disassemble::disassemble;
pub use refine::refine;

pub const NAME: &str = "x86-64";

/// What overrides Cranelift's own view of the processor.
pub const SETTINGS: [(&str, &str); 0] = [];

/// The room that the linker may want for each reference. Here every call reaches its target.
pub const VENEER_BYTES: usize = 0;

/// A jump table ends with so many entries for the default.
pub const DEFAULT_ENTRIES: usize = 1;

/// Whether there is an instruction for rounding floats.
pub fn can_round() -> bool {
    is_x86_feature_detected!("sse4.1")
}
