//! Input that can be read again from its start.

use std::io::{self, BufRead, Read};
use std::time::{Duration, Instant};

/// Reads its source only as far as some run asks, so a program that reads nothing never waits.
pub struct Replay {
    /// `None` after its end: a terminal would go on, and give a later run other input.
    source: Option<Box<dyn BufRead>>,
    recorded: Vec<u8>,
    position: usize,
    waited: Duration,
}

impl Replay {
    pub fn new(source: impl BufRead + 'static) -> Replay {
        let source: Box<dyn BufRead> = Box::new(source);
        Replay { source: Some(source), recorded: Vec::new(), position: 0, waited: Duration::ZERO }
    }

    pub fn rewind(&mut self) {
        (self.position, self.waited) = (0, Duration::ZERO);
    }

    /// The time spent on the source since the last rewind.
    pub fn waited(&self) -> Duration {
        self.waited
    }

    fn record_more(&mut self) -> io::Result<()> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let started = Instant::now();
        let more = source.fill_buf()?;
        let length = more.len();
        self.recorded.try_reserve(length)?;
        self.recorded.extend_from_slice(more);
        source.consume(length);
        if length == 0 {
            self.source = None;
        }
        self.waited += started.elapsed();
        Ok(())
    }
}

impl BufRead for Replay {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.recorded.len() {
            self.record_more()?;
        }
        Ok(&self.recorded[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
