//! What stands for `faults` and `registers` where no machine code is run.

use std::ops::Range;

use windows_sys::Win32::System::Diagnostics::Debug::{CONTEXT, CONTEXT_FLAGS};

use crate::abi::Context;
use crate::layout::Word;
use crate::platform::running::Registers;

pub const WANTED: CONTEXT_FLAGS = 0;

pub fn read(_: &CONTEXT) -> Option<Registers> {
    None
}

pub fn resume_at(_: &mut CONTEXT, _: Word) {}

pub enum Faults {}

impl Faults {
    pub fn new() -> Option<Faults> {
        None
    }

    /// # Safety
    /// There is no value to call it on.
    pub unsafe fn catch(&self, _: *mut Context, _: Range<Word>, _: Word, _: impl FnOnce()) {
        match *self {}
    }
}
