//! Running a program in the portable engine, within limits that a phone can meet.

use std::io;

use fsub_backend::{Engine, Mode};
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::source::{Sources, Span};
use fsub_runtime::Settings;
use serde::Serialize;

use super::program::{Program, compiler};
use super::report::{MAX_REPORTS, Report};
use crate::execute::{self, Console, Machine};
use crate::output::{Event, Sink, text};
use crate::pipeline::backend_failure;

const SETTINGS: Settings = Settings { max_stack: 32 << 20, max_heap: 128 << 20, stress: false };
const MAX_OUTPUT_BYTES: usize = 100_000;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    Finished,
    Refused,
    Failed,
    /// It was stopped at the limit of output.
    Flooded,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Piece<'a> {
    Printed {
        text: &'a str,
    },
    /// The value or the answer of the command on `line`.
    Result {
        text: &'a str,
        line: usize,
    },
    Report(Report),
}

pub fn run(
    program: &Program,
    input: &str,
    arguments: Vec<String>,
    tell: &mut dyn FnMut(&str),
) -> Ending {
    let mut page = Page { tell, room: MAX_OUTPUT_BYTES };
    let mut compiler = compiler();
    let ready = compiler.check_with(&program.input(), &mut program.loader()).and_then(|checked| {
        Ok((checked, Engine::new(Mode::Portable, SETTINGS).map_err(backend_failure)?))
    });
    let ending = match ready {
        Ok((checked, mut engine)) => {
            let console = &mut Console { arguments, ..Console::new(input.as_bytes()) };
            execute::run(&mut compiler, checked, Machine::Engine(&mut engine), console, &mut page)
        }
        Err(error) => {
            page.diagnostic(&compiler.tables.sources, &error).map(|()| execute::Ending::Failed)
        }
    };
    match ending {
        Ok(execute::Ending::Finished) => Ending::Finished,
        Ok(execute::Ending::Refused) => Ending::Refused,
        Ok(execute::Ending::Failed) => Ending::Failed,
        Err(_) => Ending::Flooded,
    }
}

/// A sink that closes, as a pipe would, when it has had enough.
struct Page<'a> {
    tell: &'a mut dyn FnMut(&str),
    /// The bytes of output that it will still take.
    room: usize,
}

impl Page<'_> {
    fn send(&mut self, piece: Piece) -> io::Result<()> {
        (self.tell)(&serde_json::to_string(&piece)?);
        Ok(())
    }

    fn report(&mut self, sources: &Sources, mut diagnostic: Diagnostic) -> io::Result<()> {
        let is_exhaustion = [Code::StackExhausted, Code::HeapExhausted].contains(&diagnostic.code);
        if is_exhaustion {
            diagnostic =
                diagnostic.note("the playground's limits are fixed; `fsub run` allows more");
        }
        self.send(Piece::Report(Report::new(sources, &diagnostic)))
    }
}

impl Sink for Page<'_> {
    fn event(&mut self, sources: &Sources, span: Span, event: Event) -> io::Result<()> {
        if let Event::Diagnostic(diagnostic) = event {
            return self.report(sources, diagnostic.clone());
        }
        let is_printed = matches!(event, Event::Output(_));
        let whole = text::result(event);
        let text = &whole[..whole.floor_char_boundary(self.room)];
        self.room -= text.len();
        if !text.is_empty() {
            let line = || sources.line_of(span).map_or(0, |(_, line)| line);
            self.send(match is_printed {
                true => Piece::Printed { text },
                false => Piece::Result { text, line: line() },
            })?;
        }
        if text.len() < whole.len() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
    }

    fn diagnostics(&mut self, sources: &Sources, all: &[Diagnostic]) -> io::Result<()> {
        all.iter().take(MAX_REPORTS).try_for_each(|each| self.diagnostic(sources, each))
    }
}
