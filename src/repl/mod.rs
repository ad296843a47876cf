//! The read-eval-print loop.
//!
//! `reader` gathers the lines of a pipe, or of the line editor in `prompt`, into entries. A
//! [`Session`] compiles each entry by itself and runs it on one lasting heap. `commands` has the
//! entries that start with a colon.

mod commands;
mod prompt;
mod reader;
mod readings;
mod screen;
mod session;
mod views;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

pub use session::Session;

use commands::Next;
use prompt::Prompt;
use reader::{Lines, Pipe, Reader};

/// Loads `files`, and then answers entries until `:quit` or the end of the input.
pub fn converse(session: Session, files: &[PathBuf]) -> io::Result<()> {
    let session = RefCell::new(session);
    let lines: Box<dyn Lines> = if io::stdin().is_terminal() {
        let version = env!("CARGO_PKG_VERSION");
        session
            .borrow_mut()
            .say(&format!("fsub {version}. Type :help for help, :quit to leave."))?;
        Box::new(Prompt::new(&session)?)
    } else {
        Box::new(Pipe)
    };
    // This must follow the line editor's own handler, to replace it.
    fsub_runtime::catch_interrupts();
    files.iter().try_for_each(|file| session.borrow_mut().load(file))?;

    let mut reader = Reader::new(lines);
    loop {
        session.borrow_mut().flush()?;
        let Some(entry) = reader.entry()? else { return Ok(()) };
        if commands::obey(&mut session.borrow_mut(), &entry)? == Next::Quit {
            return Ok(());
        }
    }
}
