//! The stack on which the compiler runs.

use std::{io, panic, thread};

/// Passes grow their stack as they need, but dropping or cloning a deep tree cannot.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a thread whose stack holds the deepest tree that the limits allow.
pub fn on_large_stack<R: Send>(work: impl FnOnce() -> R + Send) -> io::Result<R> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
