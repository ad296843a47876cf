//! Any other platform: the compiler builds and checks programs, but no runtime can be made.

use std::ops::Range;

use crate::abi::{Context, Exit, Stub};
use crate::layout::Word;

/// Whether programs can run on this platform.
pub const SUPPORTED: bool = false;

pub enum Mapping {}

impl Mapping {
    pub fn new(_bytes: u64) -> Option<Mapping> {
        None
    }

    pub fn aligned(_bytes: u64, _alignment: u64) -> Option<Mapping> {
        None
    }

    pub fn start(&self) -> Word {
        match *self {}
    }

    pub fn end(&self) -> Word {
        match *self {}
    }

    pub fn forbid(&self, _range: Range<Word>) -> Option<()> {
        match *self {}
    }

    pub fn prefer_huge_pages(&self, _range: Range<Word>) {}

    pub fn release(&self, _range: Range<Word>) {}
}

pub enum Signals {}

impl Signals {
    pub fn new() -> Option<Signals> {
        None
    }

    pub unsafe fn enter(&self, _: *mut Context, _: *const u8, _: Range<Word>) -> Exit {
        match *self {}
    }
}

pub fn expect_many_allocations() {}

pub fn address_space() -> u64 {
    0
}

pub fn stub_address(_stub: Stub) -> *const u8 {
    std::ptr::null()
}

pub fn return_barrier() -> Word {
    0
}

/// Does nothing, as no program can run.
pub fn catch_interrupts() {}

/// Always false.
pub fn take_interrupt() -> bool {
    false
}
