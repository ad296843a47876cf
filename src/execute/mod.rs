//! Running a checked program, and reporting its results as they come.

mod compiled;
mod console;
mod progress;
mod reference;
mod silent;

use std::io;

use fsub_backend::Engine;
use fsub_frontend::check::Checked;
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::typed::{Command, CommandKind, Origin, Program};
use fsub_middle::Place;
use fsub_runtime::Failure;

pub use console::Console;
use progress::{Progress, Schedule};
pub use silent::run_silently;

use crate::output::{Agenda, Detail, Sink};
use crate::pipeline::{Compiler, cannot_run};

/// What runs the program.
pub enum Machine<'a> {
    Engine(&'a mut Engine),
    /// The reference interpreter, with a limit on its steps. It is the oracle of the tests.
    Reference(Option<u64>),
}

/// How an attempt to run a program ended. Any error has been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Refused,
    Failed,
}

/// Why a program stopped early.
enum Stop {
    Refused(Diagnostic),
    Failed(Diagnostic),
    /// The sink is broken, so nothing more can be said.
    Silenced(io::Error),
}

/// The error for Ctrl-C at a time when no program is running.
pub fn interruption() -> Diagnostic {
    Diagnostic::error(Code::Interrupted, Failure::Interrupted.to_string())
}

/// Compiles and runs `checked`, unless it has errors. An `Err` is that of `sink`.
pub fn run(
    compiler: &mut Compiler,
    checked: Checked,
    machine: Machine,
    console: &mut Console,
    sink: &mut dyn Sink,
) -> io::Result<Ending> {
    let is_refused = checked.has_errors();
    let Checked { program, mut diagnostics, .. } = checked;
    if is_refused || !sink.wants_records() {
        sink.diagnostics(&compiler.tables.sources, &std::mem::take(&mut diagnostics))?;
    }
    if is_refused {
        return Ok(Ending::Refused);
    }
    let detail = if sink.wants_records() { Detail::Everything } else { Detail::Results };
    let agenda = Agenda::new(&compiler.tables, &program, diagnostics, detail, console.unicode);
    if program.system.sole_rule().is_some() {
        return answer_only(compiler, &program, agenda, sink);
    }
    let schedule = Schedule::new(&program, agenda, sink.wants_records());
    let outcome = match machine {
        Machine::Engine(engine) => {
            compiled::run(compiler, program, engine, schedule, console, sink)
        }
        Machine::Reference(steps) => {
            reference::run(compiler, program, steps, schedule, console, sink)
        }
    };
    let (diagnostic, ending) = match outcome {
        Ok(()) => return Ok(Ending::Finished),
        Err(Stop::Refused(diagnostic)) => (diagnostic, Ending::Refused),
        Err(Stop::Failed(diagnostic)) => (diagnostic, Ending::Failed),
        Err(Stop::Silenced(error)) => return Err(error),
    };
    sink.diagnostic(&compiler.tables.sources, &diagnostic).map(|()| ending)
}

/// In a system whose terms cannot run, a program may still define them and ask questions.
fn answer_only(
    compiler: &mut Compiler,
    program: &Program,
    mut agenda: Agenda,
    sink: &mut dyn Sink,
) -> io::Result<Ending> {
    let is_expression = |command: &&Command| {
        command.origin == Origin::Main && matches!(command.kind, CommandKind::Evaluate(..))
    };
    let Some(expression) = program.commands.iter().find(is_expression) else {
        return agenda.finish(&mut compiler.tables, sink).map(|()| Ending::Finished);
    };
    let refusal = cannot_run(program.system, Some(expression.span));
    sink.diagnostic(&compiler.tables.sources, &refusal).map(|()| Ending::Refused)
}

/// Points a run-time error at the user's own text first, and then at the library's if it is there.
fn located(error: Diagnostic, Place { span, user }: Place) -> Diagnostic {
    match user.filter(|&user| user != span) {
        Some(call) => error.at(call, "").at(span, "the library stopped here"),
        None => error.at(span, ""),
    }
}
