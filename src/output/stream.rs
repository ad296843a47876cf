//! Standard output, buffered for speed and yet never long behind.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// How long written text may wait, as when a program prints and then computes for a while.
const LATENCY: Duration = Duration::from_millis(25);

pub struct Stream {
    buffer: Arc<Mutex<BufWriter<Stdout>>>,
    is_watched: bool,
}

fn lock(buffer: &Mutex<BufWriter<Stdout>>) -> MutexGuard<'_, BufWriter<Stdout>> {
    buffer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stream {
    pub fn new() -> Stream {
        Stream {
            buffer: Arc::new(Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout()))),
            is_watched: false,
        }
    }

    pub fn write(&mut self, text: &str) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_watched, true) {
            self.watch();
        }
        lock(&self.buffer).write_all(text.as_bytes())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        lock(&self.buffer).flush()
    }

    /// Starts a thread that flushes now and then. If it fails, so will a later write here.
    fn watch(&self) {
        let buffer = Arc::downgrade(&self.buffer);
        let watcher = move || {
            thread::sleep(LATENCY);
            while buffer.upgrade().is_some_and(|buffer| lock(&buffer).flush().is_ok()) {
                thread::sleep(LATENCY);
            }
        };
        // Without the thread, output is merely late.
        let _ = thread::Builder::new().stack_size(64 << 10).spawn(watcher);
    }
}
