//! The reference interpreter of the erased core, which the tests hold compiled code against.
//!
//! It is written to be plainly right rather than fast, and shares no code with the runtime.
//! `machine` evaluates expressions, `primitives` gives the operators and predefined functions
//! their meaning, and `value` holds the data.

mod machine;
mod primitives;
mod value;

use std::fmt;

use crate::erased::Program;
use crate::place::Place;
pub use value::Value;

/// Runs a closed program. A step is one expression evaluated, or one element of an array or one
/// character of a string built, so a limit on steps bounds both time and memory.
pub fn interpret(
    program: &Program,
    host: &mut dyn Host,
    step_limit: Option<u64>,
) -> Result<(), Error> {
    let mut machine = machine::Machine::new(program, host, step_limit.unwrap_or(u64::MAX));
    program.items.iter().try_for_each(|item| machine.run(item))
}

/// The world outside a program.
pub trait Host {
    fn print(&mut self, text: &str);
    /// The next line of input with its line end; empty at the end of input.
    fn read_line(&mut self) -> String;
    fn arguments(&self) -> &[String];
    /// Receives the value of an [`Item::Report`](crate::erased::Item::Report).
    fn report(&mut self, number: u32, value: &Value<'_>);
}

/// Why a program stopped early, and in which expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Overflow,
    DivisionByZero,
    BadIndex,
    NegativeLength,
    /// The program called `fail` with this message.
    Failed(String),
    StackExhausted,
    HeapExhausted,
    StepLimit,
    /// No rule applies. The erasure of a well-typed program never gets here.
    Stuck,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            ErrorKind::Overflow => "integer overflow",
            ErrorKind::DivisionByZero => "division by zero",
            ErrorKind::BadIndex => "index out of bounds",
            ErrorKind::NegativeLength => "negative array length",
            ErrorKind::Failed(message) => message,
            ErrorKind::StackExhausted => "stack exhausted",
            ErrorKind::HeapExhausted => "heap exhausted",
            ErrorKind::StepLimit => "step limit reached",
            ErrorKind::Stuck => "evaluation is stuck",
        })
    }
}

type Outcome<T> = Result<T, ErrorKind>;
