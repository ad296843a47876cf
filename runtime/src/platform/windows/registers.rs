//! The state of a stopped thread on x86-64.

use windows_sys::Win32::System::Diagnostics::Debug::{
    CONTEXT, CONTEXT_CONTROL_AMD64, CONTEXT_FLAGS, CONTEXT_INTEGER_AMD64,
};

use crate::layout::Word;
use crate::platform::running::Registers;

/// The parts of the state that [`read`] needs.
pub const WANTED: CONTEXT_FLAGS = CONTEXT_CONTROL_AMD64 | CONTEXT_INTEGER_AMD64;

pub fn read(state: &CONTEXT) -> Option<Registers> {
    Some(Registers { instruction: state.Rip, stack_pointer: state.Rsp, pinned: state.R15 })
}

pub fn resume_at(state: &mut CONTEXT, address: Word) {
    state.Rip = address;
}
