//! 64-bit ARM.

mod disassemble;
#[expect(unsafe_code, reason = "the stubs are written in assembly")]
pub mod stubs;

use std::ops::Range;

use fsub_middle::closures::FunctionId;

use crate::native::code::{Code, Site};
pub use disassemble::disassemble;

pub const NAME: &str = "64-bit ARM";

/// The collector reads and replaces return addresses, so they must not be signed, as on macOS they
/// would be.
pub const SETTINGS: [(&str, &str); 1] = [("sign_return_address", "false")];

/// The linker keeps room for a longer jump, in case a call does not reach its target.
pub const VENEER_BYTES: usize = 24;

pub const DEFAULT_ENTRIES: usize = 0;

pub fn can_round() -> bool {
    true
}

/// The code stays as Cranelift made it.
pub fn refine(_: &Code, _: &[(Range<u32>, Site)], _: FunctionId, _results: usize) -> Option<Code> {
    None
}
