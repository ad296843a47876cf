//! The process's standard streams, for a driver that catches Ctrl-C.
//!
//! Unlike those of `std`, they have no buffer, they wait even if the parent made them non-blocking,
//! and they fail with [`io::ErrorKind::Interrupted`] for as long as an interrupt has not been taken.
//! So once interrupts are caught, avoid methods such as `write_all`, which would try again for ever.

use std::io::{self, Read, Write};
use std::time::Duration;

use crate::platform::{self, Outlet};

pub struct StandardInput;

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        platform::read_input(buffer)
    }
}

impl Outlet {
    /// As [`Write::write`], but fails if nothing can be written within `time`, and takes no notice
    /// of an earlier interrupt.
    pub fn write_within(self, bytes: &[u8], time: Duration) -> io::Result<usize> {
        platform::write_output_within(self, bytes, time)
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        platform::write_output(*self, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        platform::finish_output()
    }
}
