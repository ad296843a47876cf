//! What can go wrong in compiling a program, and in running it.

use std::fmt;

use fsub_middle::closures::Place;
use fsub_runtime::Failure;

/// Why there is no machine code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    UnsupportedPlatform,
    OutOfMemory,
    /// The program has more than `limit` of something.
    TooLarge {
        what: &'static str,
        limit: u64,
    },
    /// A fault in the compiler.
    Internal(String),
}

impl Error {
    pub(crate) fn check_limit(count: usize, limit: u64, what: &'static str) -> Result<(), Error> {
        if count as u64 <= limit { Ok(()) } else { Err(Error::TooLarge { what, limit }) }
    }

    pub(crate) fn internal(cause: impl fmt::Debug) -> Error {
        Error::Internal(format!("{cause:?}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::UnsupportedPlatform => out.write_str(
                "fsub has no machine code for this system, where programs are interpreted",
            ),
            Error::OutOfMemory => out.write_str("there is not enough memory to run a program"),
            Error::TooLarge { what, limit } => {
                write!(out, "the program is too large to compile: the limit is {limit} {what}")
            }
            Error::Internal(cause) => write!(out, "code generation failed: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

/// Why a program stopped early, and where.
#[derive(Debug)]
pub struct RunError {
    pub failure: Failure,
    pub place: Place,
}

impl fmt::Display for RunError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failure.fmt(out)
    }
}

impl std::error::Error for RunError {}
