//! `fsub repl`

use std::io;
use std::path::PathBuf;

use fsub_frontend::source::Sources;

use super::{Options, Status};
use crate::output::{Sink, Terminal};
use crate::repl::{self, Session};

#[derive(Default, clap::Args)]
pub struct Arguments {
    /// Programs to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn repl(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let engine = match options.engine() {
        Ok(engine) => engine,
        Err(error) => {
            terminal.diagnostic(&Sources::default(), &error)?;
            return Ok(Status::Failed);
        }
    };
    let in_color = !options.json && options.color.applies_to(&io::stdout());
    let session = Session::new(options.compiler(), engine, terminal, options.unicode, in_color);
    let was_readable = repl::run(session, &arguments.files)?;
    Ok(if was_readable { Status::Success } else { Status::Usage })
}
