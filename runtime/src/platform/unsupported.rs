//! Any other platform: the compiler builds and checks programs, but no runtime can be made.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::time::Duration;

use super::{Access, Outlet};
use crate::abi::{Context, Exit, Stub};
use crate::host::Activity;
use crate::layout::Word;

/// Whether programs can run on this platform.
pub const SUPPORTED: bool = false;

pub const PAGE_BYTES: u64 = 4096;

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

    pub fn protect(&self, _range: Range<Word>, _access: Access) -> Option<()> {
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

pub fn restrain_allocators() {}

pub fn address_space() -> Option<u64> {
    None
}

pub fn mapped_bytes() -> Option<u64> {
    None
}

pub fn container_memory() -> Option<u64> {
    None
}

pub fn stub_address(_stub: Stub) -> *const u8 {
    std::ptr::null()
}

pub fn return_barrier() -> Word {
    0
}

/// Does nothing, as no program can run.
pub fn catch_interrupts() {}

pub fn sampled<R>(_: Duration, _: usize, _: impl FnOnce() -> R) -> io::Result<(R, Vec<Activity>)> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn make_terminal_blocking() {}

pub fn read_input(buffer: &mut [u8]) -> io::Result<usize> {
    io::stdin().read(buffer)
}

pub fn write_output(outlet: Outlet, bytes: &[u8]) -> io::Result<usize> {
    match outlet {
        Outlet::Output => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        Outlet::Errors => io::stderr().write_all(bytes),
    }?;
    Ok(bytes.len())
}

pub fn write_output_within(outlet: Outlet, bytes: &[u8], _time: Duration) -> io::Result<usize> {
    write_output(outlet, bytes)
}
