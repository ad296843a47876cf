//! The terminal, as the REPL writes to it.

use std::io::{self, IsTerminal};

use fsub_frontend::errors::{Code, Severity};
use fsub_frontend::source::{Sources, Span};

use crate::output::{Event, Sink, Terminal};

/// Shows definitions as well as results, and starts each on a line of its own.
pub struct Screen<'a> {
    pub terminal: &'a mut Terminal,
    /// Whether a program has printed only part of a line.
    is_mid_line: bool,
    /// Whether a definition has been shown since this was last cleared.
    pub has_defined: bool,
}

impl<'a> Screen<'a> {
    pub fn new(terminal: &'a mut Terminal) -> Self {
        Screen { terminal, is_mid_line: false, has_defined: false }
    }

    pub fn end_line(&mut self) -> io::Result<()> {
        let is_needed = std::mem::take(&mut self.is_mid_line) && !self.terminal.wants_records();
        if is_needed { self.terminal.write("\n") } else { Ok(()) }
    }
}

#[expect(clippy::wildcard_enum_match_arm, reason = "every result starts a line of its own")]
impl Sink for Screen<'_> {
    fn event(&mut self, sources: &Sources, span: Span, event: Event) -> io::Result<()> {
        match &event {
            Event::Output("") | Event::Term { value: Some(_), is_unit: true, .. } => {}
            Event::Output(text) => self.is_mid_line = !text.ends_with('\n'),
            Event::Diagnostic(diagnostic) => {
                // The terminal has echoed `^C`.
                self.is_mid_line |=
                    diagnostic.code == Code::Interrupted && io::stdout().is_terminal();
                self.end_line()?;
            }
            _ => self.end_line()?,
        }
        self.has_defined |= event.defined_name().is_some();
        match event {
            Event::Diagnostic(error) if self.has_defined && error.severity == Severity::Error => {
                let error = error.clone().note("nothing that this entry defined is kept");
                self.terminal.event(sources, span, Event::Diagnostic(&error))
            }
            event => self.terminal.event(sources, span, event),
        }
    }

    fn wants_records(&self) -> bool {
        true
    }

    fn flush(&mut self) -> io::Result<()> {
        self.terminal.flush()
    }
}
