//! The library's public interface: source text in, text out.

use std::{fmt, io};

use fsub_backend::{Engine, Mode};
use fsub_frontend::check::{Checked, Options};
use fsub_frontend::errors::{self, Code, Severity};

use fsub_frontend::source::Sources;
use fsub_middle::optimize::Level;
use fsub_runtime::Settings;

use crate::execute::{self, Console, Machine};
use crate::input::Input;
use crate::output::{Agenda, Detail, Transcript};
use crate::pipeline::{Compiler, backend_failure};
use crate::stages::{Stage, listing};
use crate::thread::on_large_stack;

/// Checks a program, and gives the type or the answer of each command, one on each line.
///
/// ```
/// let types = fsub::check("id = lambda X. lambda x:X. x; #sub Nat <: Top;")?;
/// assert_eq!(types, "id : All^K X. X -> X\nyes\n");
/// # Ok::<(), fsub::Error>(())
/// ```
pub fn check(source: &str) -> Result<String, Error> {
    with_checked(source, |compiler, Checked { program, .. }, transcript| {
        let mut agenda = Agenda::new(&compiler.tables, &program, Vec::new(), Detail::Types, false);
        agenda.finish(&mut compiler.tables, transcript).map_err(io_failure)
    })
}

/// Checks a program, and gives its ∧-encoding as a program in F∧.
///
/// ```
/// let encoded = fsub::elaborate("lambda X<:Nat. lambda x:X. x;")?;
/// assert_eq!(encoded, "#system wedge;\nlambda X. lambda x:X /\\ Nat. x;\n");
/// # Ok::<(), fsub::Error>(())
/// ```
pub fn elaborate(source: &str) -> Result<String, Error> {
    with_checked(source, |compiler, Checked { program, .. }, transcript| {
        transcript.output = listing(compiler, program, Stage::Fwedge, false)?.text;
        Ok(())
    })
}

/// Checks a program, runs it with no input, and gives all that it prints.
///
/// ```
/// assert_eq!(fsub::run("(lambda n. n * n) 12;")?, "144 : Nat\n");
///
/// let error = fsub::run("1; 1 / 0;").unwrap_err();
/// assert_eq!(error.output(), "1 : Nat\n");
/// assert_eq!(error.diagnostics()[0].code, "division-by-zero");
/// # Ok::<(), fsub::Error>(())
/// ```
pub fn run(source: &str) -> Result<String, Error> {
    with_checked(source, |compiler, checked, transcript| {
        let mut engine =
            Engine::new(Mode::default(), Settings::default()).map_err(backend_failure)?;
        let (machine, console) = (Machine::Engine(&mut engine), &mut Console::new(io::empty()));
        execute::run(compiler, checked, machine, console, transcript).map(drop).map_err(io_failure)
    })
}

/// A program was refused, or stopped with a run-time error.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    output: String,
}

impl Error {
    /// The errors, of which there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What the program printed before a run-time error.
    pub fn output(&self) -> &str {
        &self.output
    }
}

/// One error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind, such as `mismatch`. The manual's page of errors lists them all.
    pub code: &'static str,
    /// What is wrong, and how it might be put right.
    pub message: String,
    /// The file that it is in: `<source>`, or one that the source imports.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { code, message, file, line, column } = self;
        write!(f, "{file}:{line}:{column}: error[{code}]: {message}")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&messages.join("\n"))
    }
}

impl std::error::Error for Error {}

const FILE_NAME: &str = "<source>";

fn io_failure(error: io::Error) -> errors::Diagnostic {
    errors::Diagnostic::error(Code::InputOutput, error.to_string())
}

/// Checks `source` and, if it has no error, goes on with `then`.
fn with_checked(
    source: &str,
    then: impl FnOnce(&mut Compiler, Checked, &mut Transcript) -> Result<(), errors::Diagnostic> + Send,
) -> Result<String, Error> {
    let work = || {
        let (mut compiler, mut transcript) =
            (Compiler::new(Options::default(), Level::Full), Transcript::default());
        let input = Input::Text { name: FILE_NAME.to_owned(), text: source.to_owned() };
        let outcome = compiler.check(&input).and_then(|checked| {
            if checked.has_errors() {
                transcript.diagnostics = checked.diagnostics;
                return Ok(());
            }
            then(&mut compiler, checked, &mut transcript)
        });
        transcript.diagnostics.extend(outcome.err());
        conclude(&compiler.tables.sources, transcript)
    };
    on_large_stack(work).unwrap_or_else(|error| {
        conclude(
            &Sources::default(),
            Transcript { output: String::new(), diagnostics: vec![io_failure(error)] },
        )
    })
}

fn conclude(
    sources: &Sources,
    Transcript { output, diagnostics }: Transcript,
) -> Result<String, Error> {
    let publish = |diagnostic: &errors::Diagnostic| {
        let place = diagnostic.span().and_then(|span| sources.locate(span));
        let (file, line, column) =
            place.map_or((FILE_NAME, 1, 1), |at| (sources.file_name(at.file), at.line, at.column));
        Diagnostic {
            code: diagnostic.code.name(),
            message: diagnostic.full_message(),
            file: file.to_owned(),
            line,
            column,
        }
    };
    let diagnostics: Vec<_> =
        diagnostics.iter().filter(|each| each.severity == Severity::Error).map(publish).collect();
    if diagnostics.is_empty() { Ok(output) } else { Err(Error { diagnostics, output }) }
}
