//! `fsub run`

use std::io;
use std::path::PathBuf;

use fsub_runtime::StandardInput;

use super::{Options, Status, with_checked};
use crate::execute::{self, Console, Machine};
use crate::input::{Decoding, Input};
use crate::output::{Sink, Terminal};

#[derive(clap::Args)]
#[group(id = "program")]
pub struct Arguments {
    /// The program, or - for standard input
    #[arg(index = 1)]
    pub file: PathBuf,
    /// Arguments for the program
    #[arg(index = 2, last = true, value_name = "ARGS")]
    arguments: Vec<String>,
    /// Do it again whenever the program or one of its imports changes
    #[arg(long)]
    pub watch: bool,
}

pub fn run(arguments: Arguments, options: &Options, terminal: &mut Terminal) -> io::Result<Status> {
    let input = Input::from_argument(&arguments.file);
    with_checked(&input, options, terminal, |compiler, checked, terminal| {
        let mut engine = match options.engine() {
            Ok(engine) => engine,
            Err(error) => {
                return terminal
                    .diagnostic(&compiler.tables.sources, &error)
                    .map(|()| Status::Failed);
            }
        };
        let mut console = Console {
            arguments: arguments.arguments,
            unicode: options.unicode,
            catches_interrupts: true,
            ..Console::new(Decoding::new(StandardInput))
        };
        execute::run(compiler, checked, Machine::Engine(&mut engine), &mut console, terminal)
            .map(Status::from)
    })
}
