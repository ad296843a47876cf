//! The standard streams, without buffers. A console's text is UTF-16, and becomes UTF-8 here.
//!
//! Windows cannot say whether a pipe would make its reader or its writer wait. So a thread of its own
//! serves each stream, and whoever asked can stop waiting.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read, Write};
use std::os::windows::io::AsRawHandle;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{ptr, thread};

use windows_sys::Win32::Foundation::{
    ERROR_OPERATION_ABORTED, ERROR_PIPE_NOT_CONNECTED, GetLastError, SetLastError,
};
use windows_sys::Win32::System::Console::ReadConsoleW;

use crate::platform::{INTERRUPTED, Outlet};

/// How often a wait looks for an interrupt.
const PATIENCE: Duration = Duration::from_millis(10);

/// A console is read in pieces of so many code units.
const CONSOLE_UNITS: usize = 4096;

/// At the start of a line, it ends a console's input.
const CONTROL_Z: u16 = 0x1A;

pub fn read_input(buffer: &mut [u8]) -> io::Result<usize> {
    static UNREAD: Mutex<VecDeque<u8>> = Mutex::new(VecDeque::new());
    unless_interrupted()?;
    let mut unread = lock(&UNREAD);
    if unread.is_empty() && io::stdin().is_terminal() {
        unread.extend(read_console()?.replace("\r\n", "\n").bytes());
    } else if unread.is_empty() {
        unread.extend(read_redirected(buffer.len())?);
    }
    unread.read(buffer)
}

/// What a read brings after it was given up is kept for the next.
fn read_redirected(length: usize) -> io::Result<Vec<u8>> {
    static READER: LazyLock<Mutex<Server>> = LazyLock::new(|| {
        Server::new(|mut piece| {
            let length = io::stdin().read(&mut piece)?;
            piece.truncate(length);
            Ok(piece)
        })
    });
    let mut reader = lock(&READER);
    if !reader.is_busy {
        reader.start(vec![0; length])?;
    }
    reader.finish()
}

/// Reads a line. Unlike Rust's own reader, it gives up at Ctrl-C.
fn read_console() -> io::Result<String> {
    let (mut line, mut piece) = (Vec::new(), [0_u16; CONSOLE_UNITS]);
    loop {
        let (console, mut count) = (io::stdin().as_raw_handle(), 0);
        // SAFETY: the piece has room for so many units.
        let (is_read, error) = unsafe {
            SetLastError(0);
            let units = piece.as_mut_ptr().cast();
            (
                ReadConsoleW(console, units, CONSOLE_UNITS as u32, &mut count, ptr::null()),
                GetLastError(),
            )
        };
        if error == ERROR_OPERATION_ABORTED {
            // The handler's thread may not have started yet.
            while unless_interrupted().is_ok() {
                thread::sleep(PATIENCE);
            }
            return Err(io::ErrorKind::Interrupted.into());
        } else if is_read == 0 {
            return Err(io::Error::from_raw_os_error(error as i32));
        }
        line.extend(&piece[..count as usize]);
        if (count as usize) < CONSOLE_UNITS || line.ends_with(&[b'\n'.into()]) {
            let text = if line.starts_with(&[CONTROL_Z]) { &[] } else { &line[..] };
            return Ok(String::from_utf16_lossy(text));
        }
    }
}

pub fn write_output(outlet: Outlet, bytes: &[u8]) -> io::Result<usize> {
    let mut writer = lock(writer_of(outlet));
    writer.finish()?;
    writer.start(bytes.to_vec())?;
    match writer.finish() {
        // The bytes are on their way, and the next call fails.
        Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(bytes.len()),
        outcome => outcome.map(|_| bytes.len()),
    }
}

pub fn write_output_within(outlet: Outlet, bytes: &[u8], time: Duration) -> io::Result<usize> {
    let mut writer = lock(writer_of(outlet));
    writer.wait(time).unwrap_or(Err(io::ErrorKind::TimedOut.into()))?;
    writer.start(bytes.to_vec())?;
    writer.wait(time).transpose().map(|_| bytes.len())
}

/// Waits for whatever [`write_output_within`] has taken and not yet written.
pub fn finish_output() -> io::Result<()> {
    let mut writer = lock(writer_of(Outlet::Output));
    if writer.is_busy { writer.finish().map(drop) } else { Ok(()) }
}

fn writer_of(outlet: Outlet) -> &'static Mutex<Server> {
    static OUTPUT: LazyLock<Mutex<Server>> =
        LazyLock::new(|| Server::new(|piece| write(io::stdout(), piece)));
    static ERRORS: LazyLock<Mutex<Server>> =
        LazyLock::new(|| Server::new(|piece| write(io::stderr(), piece)));
    match outlet {
        Outlet::Output => &OUTPUT,
        Outlet::Errors => &ERRORS,
    }
}

fn write(mut stream: impl Write, piece: Vec<u8>) -> io::Result<Vec<u8>> {
    match stream.write_all(&piece).and_then(|()| stream.flush()) {
        // Rust knows only the other two ways in which Windows reports a closed pipe.
        Err(error) if error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32) => {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        outcome => outcome.map(|()| piece),
    }
}

/// A thread that fills or writes one piece at a time, and gives it back.
struct Server {
    requests: Sender<Vec<u8>>,
    outcomes: Receiver<io::Result<Vec<u8>>>,
    is_busy: bool,
}

impl Server {
    fn new(serve: fn(Vec<u8>) -> io::Result<Vec<u8>>) -> Mutex<Server> {
        let ((requests, pieces), (done, outcomes)) = (channel(), channel());
        // Without the thread, every request fails.
        let _ = thread::Builder::new()
            .spawn(move || pieces.iter().try_for_each(|piece| done.send(serve(piece))));
        Mutex::new(Server { requests, outcomes, is_busy: false })
    }

    fn start(&mut self, piece: Vec<u8>) -> io::Result<()> {
        self.requests.send(piece).map_err(|_| io::ErrorKind::OutOfMemory)?;
        self.is_busy = true;
        Ok(())
    }

    /// The outcome of the last request, unless it is still under way after `time`.
    fn wait(&mut self, time: Duration) -> Option<io::Result<Vec<u8>>> {
        let outcome = match self.is_busy.then(|| self.outcomes.recv_timeout(time)) {
            None => Ok(Vec::new()),
            Some(Ok(outcome)) => outcome,
            Some(Err(RecvTimeoutError::Timeout)) => return None,
            Some(Err(RecvTimeoutError::Disconnected)) => Err(io::ErrorKind::BrokenPipe.into()),
        };
        self.is_busy = false;
        Some(outcome)
    }

    fn finish(&mut self) -> io::Result<Vec<u8>> {
        loop {
            unless_interrupted()?;
            if let Some(outcome) = self.wait(PATIENCE) {
                return outcome;
            }
        }
    }
}

fn unless_interrupted() -> io::Result<()> {
    if INTERRUPTED.load(Ordering::SeqCst) { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
