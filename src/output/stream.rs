//! Standard output, buffered for speed and yet never long behind.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use fsub_runtime::Outlet;

const BUFFER_BYTES: usize = 1 << 16;

/// How long written text may wait, as when a program prints and then computes for a while.
const LATENCY: Duration = Duration::from_millis(25);

/// How long a reader has, after Ctrl-C, to take what was written before.
const GRACE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Stream {
    buffer: Arc<Mutex<Vec<u8>>>,
    is_watched: bool,
    /// Whether output that its reader does not soon take is dropped.
    pub is_hurried: bool,
}

impl Stream {
    pub fn write(&mut self, text: &str) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_watched, true) {
            self.watch();
        }
        let mut buffer = lock(&self.buffer);
        buffer.extend_from_slice(text.as_bytes());
        if buffer.len() < BUFFER_BYTES { Ok(()) } else { self.empty(&mut buffer) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.empty(&mut lock(&self.buffer))?;
        if self.is_hurried { Ok(()) } else { Outlet::Output.flush() }
    }

    /// Writes to standard error. A message must not overtake the output before it, nor be lost with
    /// that output.
    pub fn write_error(&mut self, message: &[u8]) -> io::Result<()> {
        let flushed = self.flush();
        flushed.and(self.send(Outlet::Errors, message))
    }

    fn empty(&self, buffer: &mut Vec<u8>) -> io::Result<()> {
        let outcome = self.send(Outlet::Output, buffer);
        // What nobody reads still fills the buffer, so that `write` fails in the end.
        let is_closed =
            outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe);
        if !is_closed || buffer.len() >= BUFFER_BYTES {
            buffer.clear();
        }
        outcome
    }

    /// Writes all of `bytes`, unless the stream fails or Ctrl-C ends the wait.
    fn send(&self, mut outlet: Outlet, mut bytes: &[u8]) -> io::Result<()> {
        let mut outcome = Ok(());
        while !bytes.is_empty() && !self.is_hurried && outcome.is_ok() {
            match outlet.write(bytes) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(length) => bytes = &bytes[length..],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => outcome = Err(error),
                Err(error) => return Err(error),
            }
        }
        send_within(outlet, bytes, GRACE);
        outcome
    }

    /// Starts a thread that writes now and then. It never waits for the reader, since Ctrl-C could
    /// not end a wait for its lock. If it fails, so will a later write here.
    fn watch(&self) {
        let buffer = Arc::downgrade(&self.buffer);
        let watcher = move || {
            thread::sleep(LATENCY);
            while let Some(shared) = buffer.upgrade() {
                let mut buffer = lock(&shared);
                let sent = send_within(Outlet::Output, &buffer, Duration::ZERO);
                buffer.drain(..sent);
                drop(buffer);
                thread::sleep(LATENCY);
            }
        };
        // Without the thread, output is merely late.
        let _ = thread::Builder::new().stack_size(64 << 10).spawn(watcher);
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

/// Writes as many bytes as the reader takes within `time`, and returns their number.
fn send_within(outlet: Outlet, bytes: &[u8], time: Duration) -> usize {
    let (started, mut sent) = (Instant::now(), 0);
    while sent < bytes.len()
        && let Ok(length @ 1..) =
            outlet.write_within(&bytes[sent..], time.saturating_sub(started.elapsed()))
    {
        sent += length;
    }
    sent
}

fn lock(buffer: &Mutex<Vec<u8>>) -> MutexGuard<'_, Vec<u8>> {
    buffer.lock().unwrap_or_else(PoisonError::into_inner)
}
