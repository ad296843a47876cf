//! `fsub check`

use std::io;
use std::path::PathBuf;

use fsub_frontend::check::Checked;
use fsub_frontend::source::Span;
use serde_json::json;

use super::{Options, Status, with_checked};
use crate::input::Input;
use crate::output::{Agenda, Detail, Terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Also say which fragment each file lies in, and so whether checking is sure to end
    #[arg(long)]
    fragment: bool,
    /// Do it again whenever the program or one of its imports changes
    #[arg(long)]
    pub watch: bool,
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
            let Checked { program, diagnostics, fragment, .. } = checked;
            let tables = &mut compiler.tables;
            Agenda::new(tables, &program, diagnostics, Detail::Types, options.unicode)
                .finish(tables, terminal)?;
            let (name, terminates) =
                (fragment.name(program.system), fragment.is_decidable(program.system));
            if arguments.fragment && options.json {
                let fields = json!({ "fragment": name, "terminates": terminates });
                terminal.record(&tables.sources, Span::default(), "fragment", fields)?;
            } else if arguments.fragment {
                let promise = if terminates { "is" } else { "is not" };
                terminal
                    .write(&format!("// fragment: {name}; termination {promise} guaranteed\n"))?;
            }
            // Freeing a large program takes a while, and the process is about to end.
            if arguments.files.len() == 1 {
                std::mem::forget(program);
            }
            Ok(status)
        })?;
        worst = worst.max(status);
    }
    Ok(worst)
}
