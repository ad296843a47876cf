//! `fsub check`

use std::io;
use std::path::PathBuf;

use super::{Options, Status, with_checked};
use crate::input::Input;
use crate::output::{Agenda, Detail, Terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn check(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let mut worst = Status::Success;
    for input in arguments.files.iter().map(|file| Input::from_argument(file)) {
        if arguments.files.len() > 1 && !options.json {
            terminal.write(&format!("// {}\n", input.name()))?;
        }
        let status = with_checked(&input, options, terminal, |compiler, checked, terminal| {
            let status = if checked.has_errors() { Status::Refused } else { Status::Success };
            let tables = &mut compiler.tables;
            let mut agenda = Agenda::new(
                tables,
                &checked.program,
                checked.diagnostics,
                Detail::Types,
                options.unicode,
            );
            agenda.finish(tables, terminal).map(|()| status)
        })?;
        worst = worst.max(status);
    }
    Ok(worst)
}
