//! `fsub completions`

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;

use super::Status;
use crate::output::Terminal;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(fsub completions bash)")]
pub struct Arguments {
    shell: Shell,
}

pub fn completions(arguments: &Arguments, terminal: &mut Terminal) -> io::Result<Status> {
    // The generator panics if a write fails, as one to a closed pipe would.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "fsub", &mut script);
    terminal.write(&String::from_utf8_lossy(&script)).map(|()| Status::Success)
}
