//! WebAssembly, and any other system of which only Rust's own library is known.

mod memory;

use std::io::{self, Read, Write};
use std::ops::Range;
use std::time::Duration;

pub use memory::{Mapping, page_bytes};
pub use std::alloc::System as SystemAllocator;

use super::Outlet;
use crate::abi::{Context, STACK_GUARD_BYTES};
use crate::layout::Word;

pub const RUNS_MACHINE_CODE: bool = false;
pub const STACK_PROBE_BYTES: u64 = STACK_GUARD_BYTES;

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

pub struct Thread;

impl Thread {
    pub fn current() -> Option<Thread> {
        Some(Thread)
    }

    pub unsafe fn position(&self) -> Option<Word> {
        None
    }
}

/// Does nothing, as there are none to catch.
pub fn catch_interrupts() {}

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

pub fn finish_output() -> io::Result<()> {
    Ok(())
}
