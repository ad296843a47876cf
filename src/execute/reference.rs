//! Running in the reference interpreter.

use std::io;

use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::names::Symbol;
use fsub_frontend::typed::Program;
use fsub_middle::Place;
use fsub_middle::interpreter::{ErrorKind, Host, Value, interpret};

use super::{Console, Progress, Schedule, Stop};
use crate::input::Until;
use crate::output::{Observe, Sink};
use crate::pipeline::Compiler;

pub(super) fn run(
    compiler: &mut Compiler,
    program: Program,
    steps: Option<u64>,
    schedule: Schedule,
    console: &mut Console,
    sink: &mut dyn Sink,
) -> Result<(), Stop> {
    let wedge = compiler.elaborate(program).map_err(Stop::Refused)?;
    let erased = compiler.erase(&wedge, &schedule.milestones).map_err(Stop::Refused)?;
    fsub_middle::erased::verify(&erased)
        .map_err(|fault| Stop::Refused(Diagnostic::internal(format!("{fault:?}"))))?;
    let progress = Progress::start(&mut compiler.tables, schedule, console, sink)?;
    let mut host = DeferredErrors { progress, error: None };
    let outcome = interpret(&erased, &mut host, steps);
    let (error, place) = match (host.error, outcome) {
        (Some(error), _) => {
            (Diagnostic::error(Code::InputOutput, error.to_string()), Place::default())
        }
        (None, Err(error)) => {
            (Diagnostic::error(code(&error.kind), error.kind.to_string()), error.place)
        }
        (None, Ok(())) => return host.progress.finish(),
    };
    Err(host.progress.failed(error, place))
}

fn code(kind: &ErrorKind) -> Code {
    match kind {
        ErrorKind::Overflow => Code::Overflow,
        ErrorKind::DivisionByZero => Code::DivisionByZero,
        ErrorKind::BadIndex | ErrorKind::NegativeLength => Code::OutOfRange,
        ErrorKind::Failed(_) => Code::Failed,
        ErrorKind::StackExhausted => Code::StackExhausted,
        ErrorKind::HeapExhausted => Code::HeapExhausted,
        ErrorKind::StepLimit => Code::Limit,
        ErrorKind::Stuck => Code::Internal,
    }
}

/// The interpreter cannot be stopped by its host, so the first error waits for the end.
struct DeferredErrors<'a, 'c> {
    progress: Progress<'a, 'c>,
    error: Option<io::Error>,
}

impl DeferredErrors<'_, '_> {
    fn attempt<T: Default>(&mut self, action: impl FnOnce(&mut Progress) -> io::Result<T>) -> T {
        action(&mut self.progress).unwrap_or_else(|error| {
            self.error.get_or_insert(error);
            T::default()
        })
    }
}

impl Host for DeferredErrors<'_, '_> {
    fn print(&mut self, text: &str) {
        self.attempt(|progress| progress.print(text));
    }

    fn read_line(&mut self) -> String {
        self.attempt(|progress| progress.read(Until::LineEnd))
    }

    fn arguments(&self) -> &[String] {
        &self.progress.console.arguments
    }

    fn report(&mut self, number: u32, value: &Value<'_>) {
        self.attempt(|progress| progress.command_ended(number, value));
    }
}

impl Observe for Value<'_> {
    fn int(&self) -> Option<i64> {
        self.as_int()
    }

    fn float(&self) -> Option<f64> {
        self.as_float()
    }

    fn string(&self) -> Option<String> {
        self.as_string()
    }

    fn field(&self, label: Symbol) -> Option<Self> {
        self.project(label)
    }

    fn tag(&self) -> Option<u32> {
        Value::tag(self).map(|tag| tag.number)
    }

    fn argument(&self, index: u32) -> Option<Self> {
        Value::field(self, index)
    }
}
