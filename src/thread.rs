//! The stack on which the compiler runs.

use std::{io, panic, thread};

/// Passes grow their stack as they need, but dropping or cloning a deep tree cannot.
const STACK_BYTES: u64 = 256 << 20;

/// Runs `work` on a thread whose stack holds the deepest tree that the limits allow.
pub fn on_large_stack<R: Send>(work: impl FnOnce() -> R + Send) -> io::Result<R> {
    // The running program needs most of a limited address space.
    let share = fsub_runtime::address_space().map_or(u64::MAX, |space| space / 8);
    let bytes = share.min(STACK_BYTES) as usize;
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work)?;
        Ok(worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
