//! The sink of the command line: results on standard output, diagnostics on standard error.

use std::io::{self, IsTerminal, Write};

use codespan_reporting::term::termcolor::Buffer;
use fsub_frontend::errors::Code;
use fsub_frontend::source::{Sources, Span};

use super::stream::Stream;
use super::{Event, Sink, json, text, unless_closed};

/// Nobody reads more diagnostics than these, and each costs a search of its line.
const MAX_SHOWN: usize = 200;
const MAX_RECORDED: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Color {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

/// That of standard output, if it is a terminal.
pub fn terminal_width() -> Option<usize> {
    console::Term::stdout().size_checked().map(|(_, columns)| columns.into())
}

impl Color {
    pub fn applies_to(self, stream: &impl IsTerminal) -> bool {
        let is_set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let is_declined =
            is_set("NO_COLOR").is_some() || is_set("TERM").is_some_and(|term| term == "dumb");
        // A Windows console shows colour codes as text until it is told not to. An emulator that
        // stands in for a console sets TERM.
        let is_able = || {
            anstyle_query::windows::enable_ansi_colors().unwrap_or(true) || is_set("TERM").is_some()
        };
        match self {
            Color::Auto => stream.is_terminal() && !is_declined && is_able(),
            Color::Always => {
                is_able();
                true
            }
            Color::Never => false,
        }
    }
}

pub struct Terminal {
    stdout: Stream,
    as_json: bool,
    in_color: bool,
    /// The main file, which a record names if it has no place of its own.
    file: String,
    diagnostics: usize,
}

impl Terminal {
    pub fn new(as_json: bool, color: Color) -> Terminal {
        let in_color = color.applies_to(&io::stderr());
        Terminal {
            stdout: Stream::default(),
            as_json,
            in_color,
            file: String::new(),
            diagnostics: 0,
        }
    }

    pub fn start_file(&mut self, name: String) {
        (self.file, self.diagnostics) = (name, 0);
    }

    /// Writes a JSON record that is no [`Event`].
    pub fn record(
        &mut self,
        sources: &Sources,
        span: Span,
        kind: &str,
        fields: serde_json::Value,
    ) -> io::Result<()> {
        self.write(&format!("{}\n", json::located(sources, &self.file, span, kind, fields)))
    }

    /// Writes to standard output.
    pub fn write(&mut self, text: &str) -> io::Result<()> {
        unless_closed(self.stdout.write(text))
    }

    /// Writes out all that is left.
    pub fn finish(&mut self) -> io::Result<()> {
        unless_closed(self.stdout.flush())
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "`text::result` lists the results")]
    fn show(&mut self, sources: &Sources, span: Span, event: Event) -> io::Result<()> {
        let mut message = if self.in_color { Buffer::ansi() } else { Buffer::no_color() };
        let most = if self.as_json { MAX_RECORDED } else { MAX_SHOWN };
        self.diagnostics += usize::from(matches!(event, Event::Diagnostic(_)));
        match event {
            Event::Diagnostic(_) if self.diagnostics > most + 1 => return Ok(()),
            Event::Diagnostic(_) if self.diagnostics > most => {
                writeln!(message, "only the first {most} errors and warnings are shown")?;
            }
            _ if self.as_json => {
                let record = json::record(sources, &self.file, span, event);
                return self.stdout.write(&format!("{record}\n"));
            }
            Event::Diagnostic(diagnostic) => text::diagnostic(&mut message, sources, diagnostic)?,
            result => return self.stdout.write(&text::result(result)),
        }
        self.stdout.write_error(message.as_slice())
    }
}

/// Only a program's own output, which may be endless, fails because the reader has gone.
#[expect(clippy::wildcard_enum_match_arm, reason = "every result is written alike")]
impl Sink for Terminal {
    fn event(&mut self, sources: &Sources, span: Span, event: Event) -> io::Result<()> {
        match event {
            Event::Output(_) => self.show(sources, span, event),
            Event::Diagnostic(diagnostic) if diagnostic.code == Code::Interrupted => {
                fsub_runtime::take_interrupt();
                self.stdout.is_hurried = true;
                let shown = self.show(sources, span, event).and_then(|()| self.stdout.flush());
                self.stdout.is_hurried = false;
                unless_closed(shown)
            }
            _ => unless_closed(self.show(sources, span, event)),
        }
    }

    fn wants_records(&self) -> bool {
        self.as_json
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
