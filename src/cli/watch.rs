//! `--watch`

use std::io;
use std::path::PathBuf;

use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::source::Sources;

use super::Status;
use crate::input::Input;
use crate::output::{Sink, Terminal};

pub fn watch(files: &[PathBuf], terminal: &mut Terminal) -> io::Result<Status> {
    let refusal = files.iter().find_map(|file| {
        let input = Input::from_argument(file);
        // A file that is missing may yet be written.
        let is_stream = matches!(input, Input::Stdin) || (file.exists() && !file.is_file());
        is_stream.then(|| format!("cannot watch {}: it is not an ordinary file", input.name()))
    });
    let failure = refusal.or_else(|| {
        crate::watch::repeat_on_change(files).err().map(|error| format!("cannot watch: {error}"))
    });
    let Some(message) = failure else { return Ok(Status::Success) };
    terminal.diagnostic(&Sources::default(), &Diagnostic::error(Code::InputOutput, message))?;
    Ok(Status::Usage)
}
