//! The standard streams, without buffers.
//!
//! The parent may have made a stream non-blocking. Other processes share that setting, so it is left
//! as it is, and a call that would block waits here.

use std::ffi::c_int;
use std::io;
use std::sync::atomic::Ordering;
use std::time::Duration;

use crate::platform::{INTERRUPTED, Outlet};

const ATOMIC_WRITE_BYTES: usize = cfg_select! {
    target_os = "linux" => libc::PIPE_BUF,
    // The least that POSIX allows.
    _ => 512,
};

pub fn read_input(buffer: &mut [u8]) -> io::Result<usize> {
    let input = libc::STDIN_FILENO;
    // SAFETY: the buffer has room for its length.
    persist(input, libc::POLLIN, || unsafe {
        libc::read(input, buffer.as_mut_ptr().cast(), buffer.len())
    })
}

pub fn write_output(outlet: Outlet, bytes: &[u8]) -> io::Result<usize> {
    persist(descriptor(outlet), libc::POLLOUT, || write(outlet, bytes))
}

pub fn write_output_within(outlet: Outlet, bytes: &[u8], time: Duration) -> io::Result<usize> {
    let milliseconds = c_int::try_from(time.as_millis()).unwrap_or(c_int::MAX);
    if !wait(descriptor(outlet), libc::POLLOUT, milliseconds) {
        return Err(io::ErrorKind::TimedOut.into());
    }
    // A pipe that is ready takes this much without blocking.
    outcome(write(outlet, &bytes[..bytes.len().min(ATOMIC_WRITE_BYTES)]))
}

/// Waits for whatever [`write_output_within`] has taken and not yet written. Here that is nothing.
pub fn finish_output() -> io::Result<()> {
    Ok(())
}

/// Makes reading and writing block, on those of the standard streams that are terminals.
/// A line editor needs that, and so a shell does the same.
pub fn make_terminal_blocking() {
    for stream in [libc::STDIN_FILENO, libc::STDOUT_FILENO] {
        // SAFETY: these calls take no pointers.
        unsafe {
            let flags = libc::fcntl(stream, libc::F_GETFL);
            if flags & libc::O_NONBLOCK != 0 && libc::isatty(stream) == 1 {
                libc::fcntl(stream, libc::F_SETFL, flags & !libc::O_NONBLOCK);
            }
        }
    }
}

/// Repeats a system call until it does something, or Ctrl-C is waiting to be handled.
fn persist(stream: c_int, event: i16, mut call: impl FnMut() -> isize) -> io::Result<usize> {
    while !INTERRUPTED.load(Ordering::SeqCst) {
        match outcome(call()) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => _ = wait(stream, event, -1),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            done => return done,
        }
    }
    Err(io::ErrorKind::Interrupted.into())
}

/// Says whether the stream became ready, or broke, before a signal came or the time ran out.
fn wait(stream: c_int, event: i16, milliseconds: c_int) -> bool {
    let mut request = libc::pollfd { fd: stream, events: event, revents: 0 };
    // SAFETY: there is one request.
    unsafe { libc::poll(&mut request, 1, milliseconds) > 0 }
}

fn write(outlet: Outlet, bytes: &[u8]) -> isize {
    // SAFETY: there are that many bytes.
    unsafe { libc::write(descriptor(outlet), bytes.as_ptr().cast(), bytes.len()) }
}

fn outcome(count: isize) -> io::Result<usize> {
    usize::try_from(count).map_err(|_| io::Error::last_os_error())
}

fn descriptor(outlet: Outlet) -> c_int {
    match outlet {
        Outlet::Output => libc::STDOUT_FILENO,
        Outlet::Errors => libc::STDERR_FILENO,
    }
}
