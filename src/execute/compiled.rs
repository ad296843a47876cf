//! Running in an engine: as machine code, or as bytecode.

use std::io;

use fsub_backend::{Engine, RunError};
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::names::Symbol;
use fsub_frontend::typed::Program;
use fsub_runtime::{Failure, Host, Value};

use super::{Console, Progress, Schedule, Stop};
use crate::input::Until;
use crate::output::{Observe, Sink};
use crate::pipeline::Compiler;

pub(super) fn run(
    compiler: &mut Compiler,
    program: Program,
    engine: &mut Engine,
    schedule: Schedule,
    console: &mut Console,
    sink: &mut dyn Sink,
) -> Result<(), Stop> {
    let compiled =
        compiler.compile(program, &schedule.milestones, engine).map_err(Stop::Refused)?;
    let mut progress = Progress::start(&mut compiler.tables, schedule, console, sink)?;
    if progress.console.catches_interrupts {
        fsub_runtime::catch_interrupts();
    }
    match engine.run(compiled, &mut progress) {
        Ok(()) => progress.finish(),
        Err(RunError { failure: Failure::Io(error), .. })
            if error.kind() == io::ErrorKind::BrokenPipe =>
        {
            Err(Stop::Silenced(error))
        }
        Err(RunError { failure, place }) => Err(progress.failed(diagnose(&failure), place)),
    }
}

pub(super) fn diagnose(failure: &Failure) -> Diagnostic {
    let (code, advice) = match failure {
        Failure::StackExhausted { .. } => (Code::StackExhausted, "; `--max-stack` sets it"),
        Failure::HeapExhausted { .. } => (Code::HeapExhausted, "; `--max-heap` sets it"),
        Failure::Overflow => (Code::Overflow, ": the result needs more than 63 bits"),
        Failure::DivisionByZero => (Code::DivisionByZero, ""),
        Failure::IndexOutOfRange | Failure::NegativeLength => (Code::OutOfRange, ""),
        Failure::Fail(_) => (Code::Failed, ""),
        Failure::Interrupted => (Code::Interrupted, ""),
        Failure::Io(_) => (Code::InputOutput, ""),
        Failure::Internal(_) => (Code::Internal, ""),
    };
    Diagnostic::error(code, format!("{failure}{advice}"))
}

impl Host for Progress<'_, '_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.print(text)
    }

    fn read_line(&mut self) -> io::Result<String> {
        self.read(Until::LineEnd)
    }

    fn read_all(&mut self) -> io::Result<String> {
        self.read(Until::End)
    }

    fn arguments(&self) -> &[String] {
        &self.console.arguments
    }

    fn report(&mut self, number: u32, value: Value<'_>) -> io::Result<()> {
        self.command_ended(number, &value)
    }
}

impl Observe for Value<'_> {
    fn int(&self) -> Option<i64> {
        Value::int(*self)
    }

    fn float(&self) -> Option<f64> {
        Value::float(*self)
    }

    fn string(&self) -> Option<String> {
        Value::string(*self)
    }

    fn field(&self, label: Symbol) -> Option<Self> {
        Value::field(*self, label.number())
    }

    fn tag(&self) -> Option<u32> {
        Value::tag(*self)
    }

    fn argument(&self, index: u32) -> Option<Self> {
        Value::argument(*self, index)
    }
}
