//! Running a program only to measure it.

use std::io;

use fsub_backend::{Compiled, Engine, RunError};
use fsub_frontend::errors::Diagnostic;
use fsub_runtime::{Host, Value};

use super::{Console, compiled, located};
use crate::input::{Until, read_text};

/// Runs `program` and discards its output and its values.
pub fn run_silently(
    engine: &mut Engine,
    program: Compiled,
    console: &mut Console,
) -> Result<(), Diagnostic> {
    engine
        .run(program, &mut Silent(console))
        .map_err(|RunError { failure, place }| located(compiled::diagnose(&failure), place))
}

struct Silent<'a, 'c>(&'a mut Console<'c>);

impl Host for Silent<'_, '_> {
    fn write(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn read_line(&mut self) -> io::Result<String> {
        read_text(&mut self.0.input, Until::LineEnd)
    }

    fn read_all(&mut self) -> io::Result<String> {
        read_text(&mut self.0.input, Until::End)
    }

    fn arguments(&self) -> &[String] {
        &self.0.arguments
    }

    fn report(&mut self, _: u32, _: Value<'_>) -> io::Result<()> {
        Ok(())
    }
}
