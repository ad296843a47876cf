//! A program's dealings with the world outside.

use std::{fmt, io};

use crate::value::Value;

/// The input and output of a running program.
///
/// The methods run on the stack of whoever started the program. An error stops the program: with
/// [`Failure::Interrupted`] if its kind is [`io::ErrorKind::Interrupted`], or else [`Failure::Io`].
pub trait Host {
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// The next line with its line end; empty at the end of input.
    fn read_line(&mut self) -> io::Result<String>;

    /// The rest of the input.
    fn read_all(&mut self) -> io::Result<String>;

    fn arguments(&self) -> &[String];

    /// Receives the value of the top-level expression with this number.
    fn report(&mut self, number: u32, value: Value<'_>) -> io::Result<()>;
}

/// Why a program stopped early.
#[derive(Debug)]
pub enum Failure {
    /// The limit is in bytes. It is below the one asked for if the system refused that much.
    StackExhausted {
        limit: u64,
    },
    HeapExhausted {
        limit: u64,
    },
    Overflow,
    DivisionByZero,
    IndexOutOfRange,
    NegativeLength,
    /// The program called `fail`.
    Fail(String),
    Interrupted,
    Io(io::Error),
    /// A fault in the compiler.
    Internal(&'static str),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::Interrupted => Failure::Interrupted,
            _ => Failure::Io(error),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::StackExhausted { limit } => {
                write!(out, "stack exhausted (the limit is {})", Size(*limit))
            }
            Failure::HeapExhausted { limit } => {
                write!(out, "heap exhausted (the limit is {})", Size(*limit))
            }
            Failure::Overflow => out.write_str("integer overflow"),
            Failure::DivisionByZero => out.write_str("division by zero"),
            Failure::IndexOutOfRange => out.write_str("index out of range"),
            Failure::NegativeLength => out.write_str("negative array length"),
            Failure::Fail(message) => out.write_str(message),
            Failure::Internal(fault) => write!(out, "internal error: {fault}"),
            Failure::Interrupted => out.write_str("interrupted"),
            Failure::Io(error) => write!(out, "input or output failed: {error}"),
        }
    }
}

impl std::error::Error for Failure {}

struct Size(u64);

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes if bytes >= 1 << 30 && bytes % (1 << 30) == 0 => {
                write!(out, "{} GiB", bytes >> 30)
            }
            bytes if bytes >= 1 << 20 => write!(out, "{} MiB", bytes >> 20),
            bytes => write!(out, "{} KiB", bytes >> 10),
        }
    }
}
