//! `fsub emit`

use std::io;
use std::path::PathBuf;

use super::{Options, Status, with_program};
use crate::input::Input;
use crate::output::{Sink, Terminal};
use crate::stages::{Stage, excerpt, listing, select};

#[derive(clap::Args)]
pub struct Arguments {
    stage: Stage,
    /// The program, or - for standard input
    file: PathBuf,
    /// Print just these definitions, such as `main` or `Heap.merge`
    #[arg(long, value_name = "NAME", num_args = 1..)]
    only: Vec<String>,
}

pub fn emit(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let input = Input::from_argument(&arguments.file);
    with_program(&input, options, terminal, |compiler, program, terminal| {
        let Arguments { stage, only, .. } = arguments;
        let listing = if only.is_empty() {
            listing(compiler, program, *stage, options.unicode)?
        } else {
            match select(compiler, &program, only) {
                Ok(selection) => excerpt(compiler, program, *stage, options.unicode, &selection)?,
                Err(errors) => {
                    let reported = terminal.diagnostics(&compiler.tables.sources, &errors);
                    return Ok(reported.map(|()| Status::Usage));
                }
            }
        };
        Ok(terminal.write(&listing.text).map(|()| Status::Success))
    })
}
