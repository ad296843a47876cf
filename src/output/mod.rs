//! What the compiler and a running program have to say, and the forms in which it is said.

mod agenda;
mod json;
#[cfg(not(target_family = "wasm"))]
mod stream;
#[cfg(not(target_family = "wasm"))]
mod terminal;
pub mod text;
mod value;

use std::io;

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::{Sources, Span};

pub use agenda::{Agenda, Detail};
#[cfg(not(target_family = "wasm"))]
pub use terminal::{Color, Terminal, terminal_width};
pub use value::{Observe, show_value};

pub enum Event<'a> {
    /// An expression, with its value if the program is being run.
    Term {
        ty: String,
        value: Option<String>,
        is_unit: bool,
    },
    Definition {
        name: String,
        ty: String,
    },
    /// An assumption, an abbreviation or a data type. `text` is how `check` shows it.
    Declaration {
        name: String,
        ty: Option<String>,
        text: String,
    },
    Verdict(Verdict),
    /// The answer to `#type`.
    Type(String),
    /// The answer to `#normalize`.
    NormalForm(String),
    /// What the program printed.
    Output(&'a str),
    Diagnostic(&'a Diagnostic),
}

/// Where events go.
pub trait Sink {
    /// `span` is that of the command concerned.
    fn event(&mut self, sources: &Sources, span: Span, event: Event) -> io::Result<()>;

    /// Whether it wants a record of every command of a program that runs, in source order.
    fn wants_records(&self) -> bool {
        false
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, sources: &Sources, diagnostic: &Diagnostic) -> io::Result<()> {
        self.event(sources, diagnostic.span().unwrap_or_default(), Event::Diagnostic(diagnostic))
    }

    fn diagnostics(&mut self, sources: &Sources, all: &[Diagnostic]) -> io::Result<()> {
        all.iter().try_for_each(|diagnostic| self.diagnostic(sources, diagnostic))
    }
}

impl Event<'_> {
    /// The name that a definition or a declaration introduces.
    pub fn defined_name(&self) -> Option<&str> {
        let (Event::Definition { name, .. } | Event::Declaration { name, .. }) = self else {
            return None;
        };
        Some(name)
    }
}

/// A reader that has gone wants no more output, but the exit status is still to be found.
pub fn unless_closed(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// A sink that keeps what a terminal would show.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    pub output: String,
    pub diagnostics: Vec<Diagnostic>,
}

impl Sink for Transcript {
    fn event(&mut self, _: &Sources, _: Span, event: Event) -> io::Result<()> {
        if let Event::Diagnostic(diagnostic) = event {
            self.diagnostics.push(diagnostic.clone());
        } else {
            self.output.push_str(&text::result(event));
        }
        Ok(())
    }
}
