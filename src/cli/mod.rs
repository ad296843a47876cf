//! The command line. Each subcommand has a file of its own.

mod bench;
mod check;
mod compare;
mod completions;
mod emit;
mod explain;
mod fmt;
mod inspect;
mod lsp;
mod options;
mod repl;
mod run;
mod watch;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::{panic, slice};

use clap::{CommandFactory, Parser, Subcommand};
use fsub_frontend::check::Checked;
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::Sources;
use fsub_frontend::typed::Program;
use fsub_runtime::Outlet;

use crate::execute::{Ending, interruption};
use crate::input::Input;
use crate::output::{Sink, Terminal};
use crate::pipeline::Compiler;
use crate::thread::on_large_stack;
use crate::watch::round;
use options::Options;

const EXAMPLES: &str = "\
Examples:
  fsub program.fsub                       check, compile and run
  fsub run program.fsub -- one two        the same, with arguments
  fsub check program.fsub                 show the type of each command
  fsub check --watch program.fsub         the same, whenever it is saved
  fsub fmt program.fsub                   rewrite it in the one layout
  fsub emit fwedge program.fsub           show the encoding in F∧
  fsub bench one.fsub other.fsub          compare the speed of two programs
  fsub inspect program.fsub -o page.html  explore every stage in a browser
  echo '#sub Nat <: Top' | fsub -         ask a question

Exit status: 0 success, 1 program refused, 2 bad usage or unreadable file, 3 run-time error.";

/// A native compiler for System FK-⊤: bounded polymorphism with minimal types
#[derive(Parser)]
#[command(name = "fsub", version, after_help = EXAMPLES)]
#[command(mut_arg("file", |file| file.required(false)))]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: Option<run::Arguments>,
    #[command(flatten, next_help_heading = "Options for every command")]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Check a program and, if it has no error, compile and run it
    Run(run::Arguments),
    /// Print the type or the answer of each command, and run nothing
    Check(check::Arguments),
    /// Rewrite programs in the one layout
    Fmt(fmt::Arguments),
    /// Print a program as it is at one stage of compilation
    Emit(emit::Arguments),
    /// Time each phase of compilation, and the compiled program over repeated runs
    Bench(bench::Arguments),
    /// Write a web page that shows a program at every stage, side by side
    Inspect(inspect::Arguments),
    /// Print the derivation of each judgment and definition, or the branch that fails
    Explain(explain::Arguments),
    /// Give each #sub and #check its verdict in every system
    Compare(compare::Arguments),
    /// Compile and run entries as they are typed; plain `fsub` on a terminal does the same
    Repl(repl::Arguments),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp(lsp::Arguments),
    /// Print a script with which a shell completes these commands
    Completions(completions::Arguments),
}

impl Command {
    /// The programs that it is asked to watch.
    fn watched(&self) -> Option<&[PathBuf]> {
        match self {
            Command::Run(it) => it.watch.then(|| slice::from_ref(&it.file)),
            Command::Check(it) => it.watch.then_some(&it.files),
            Command::Inspect(it) => it.watch.then(|| slice::from_ref(&it.file)),
            Command::Fmt(_)
            | Command::Emit(_)
            | Command::Bench(_)
            | Command::Explain(_)
            | Command::Compare(_)
            | Command::Repl(_)
            | Command::Lsp(_)
            | Command::Completions(_) => None,
        }
    }
}

/// The exit status. The greater of two is the worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    Refused = 1,
    Usage = 2,
    Failed = 3,
}

impl From<Ending> for Status {
    fn from(ending: Ending) -> Status {
        match ending {
            Ending::Finished => Status::Success,
            Ending::Refused => Status::Refused,
            Ending::Failed => Status::Failed,
        }
    }
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    panic::set_hook(Box::new(|fault| {
        let _ = writeln!(
            io::stderr(),
            "error[internal]: this is a fault in fsub; please report it\n{fault}"
        );
    }));
    let status = match panic::catch_unwind(|| on_large_stack(|| dispatch(arguments))) {
        Ok(Ok(Ok(status))) => status,
        // A program or a session was stopped because nobody reads its output.
        Ok(Ok(Err(error))) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
        Ok(Err(error)) => {
            let _ = writeln!(
                io::stderr(),
                "error[heap-exhausted]: cannot make a stack for the compiler: {error}"
            );
            Status::Failed
        }
        Ok(Ok(Err(error))) => {
            let _ = writeln!(io::stderr(), "error[input-output]: cannot write the output: {error}");
            Status::Failed
        }
        Err(_) => Status::Refused,
    };
    ExitCode::from(status as u8)
}

fn dispatch(Arguments { command, run, options }: Arguments) -> io::Result<Status> {
    let mut terminal = Terminal::new(options.json, options.color);
    let command = command.or(run.map(Command::Run));
    let watched = command.as_ref().and_then(Command::watched);
    round::end_with_watcher();
    let status = match command {
        _ if let Some(files) = watched
            && !round::is_this_process() =>
        {
            watch::watch(files, &mut terminal)
        }
        Some(Command::Run(arguments)) => run::run(arguments, &options, &mut terminal),
        Some(Command::Check(arguments)) => check::check(&arguments, &options, &mut terminal),
        Some(Command::Fmt(arguments)) => fmt::fmt(&arguments, &options, &mut terminal),
        Some(Command::Explain(arguments)) => explain::explain(&arguments, &options, &mut terminal),
        Some(Command::Compare(arguments)) => compare::compare(&arguments, &options, &mut terminal),
        Some(Command::Emit(arguments)) => emit::emit(&arguments, &options, &mut terminal),
        Some(Command::Bench(arguments)) => bench::bench(arguments, &options, &mut terminal),
        Some(Command::Inspect(arguments)) => inspect::inspect(&arguments, &options, &mut terminal),
        Some(Command::Completions(arguments)) => {
            completions::completions(&arguments, &mut terminal)
        }
        Some(Command::Repl(arguments)) => repl::repl(&arguments, &options, &mut terminal),
        Some(Command::Lsp(_)) => lsp::lsp(&options),
        None if io::stdin().is_terminal() => {
            repl::repl(&repl::Arguments::default(), &options, &mut terminal)
        }
        None => {
            let _ = write!(Outlet::Errors, "{}", Arguments::command().render_help());
            Ok(Status::Usage)
        }
    };
    match status.and_then(|status| terminal.finish().map(|()| status)) {
        Err(error) if error.kind() == io::ErrorKind::Interrupted => {
            terminal.diagnostic(&Sources::default(), &interruption()).map(|()| Status::Failed)
        }
        outcome => outcome,
    }
}

/// Checks `input` and hands the result to `then`, or reports that it cannot be read.
fn with_checked(
    input: &Input,
    options: &Options,
    terminal: &mut Terminal,
    then: impl FnOnce(&mut Compiler, Checked, &mut Terminal) -> io::Result<Status>,
) -> io::Result<Status> {
    terminal.start_file(input.name());
    let mut compiler = options.compiler();
    match compiler.check(input) {
        Ok(checked) => then(&mut compiler, checked, terminal),
        Err(error) => terminal.diagnostic(&compiler.tables.sources, &error).map(|()| Status::Usage),
    }
}

/// As [`with_checked`], but reports the diagnostics, and goes on only if none is an error.
/// An error of `then` is reported too.
fn with_program(
    input: &Input,
    options: &Options,
    terminal: &mut Terminal,
    then: impl FnOnce(&mut Compiler, Program, &mut Terminal) -> Result<io::Result<Status>, Diagnostic>,
) -> io::Result<Status> {
    with_checked(input, options, terminal, |compiler, checked, terminal| {
        terminal.diagnostics(&compiler.tables.sources, &checked.diagnostics)?;
        if checked.has_errors() {
            return Ok(Status::Refused);
        }
        then(compiler, checked.program, terminal).unwrap_or_else(|error| {
            terminal.diagnostic(&compiler.tables.sources, &error).map(|()| Status::Refused)
        })
    })
}
