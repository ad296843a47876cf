//! `fsub emit`

use std::io;
use std::path::PathBuf;

use super::{Options, Status, with_program};
use crate::input::Input;
use crate::output::Terminal;
use crate::stages::{Stage, listing};

#[derive(clap::Args)]
pub struct Arguments {
    stage: Stage,
    /// The program, or - for standard input
    file: PathBuf,
}

pub fn emit(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let input = Input::from_argument(&arguments.file);
    with_program(&input, options, terminal, |compiler, program, terminal| {
        let listing = listing(compiler, program, arguments.stage, options.unicode)?;
        Ok(terminal.write(&listing.text).map(|()| Status::Success))
    })
}
