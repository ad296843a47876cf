//! The read-eval-print loop.
//!
//! `reader` gathers the lines of a pipe, or of the line editor in `prompt`, into entries. A
//! [`Session`] compiles each entry by itself and runs it on one lasting heap. `commands` has the
//! entries that start with a colon.

mod commands;
mod documentation;
mod entry;
mod habits;
mod history;
mod pipe;
mod predefined;
mod prompt;
mod reader;
mod readings;
mod screen;
mod session;
mod views;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use fsub_frontend::errors::{Code, Diagnostic};

pub use session::Session;

use crate::input::Input;
use commands::Next;
use pipe::Pipe;
use prompt::Prompt;
use reader::{Lines, Reader};

/// Loads `files`, and then answers entries until `:quit` or the end of the input.
/// Says whether the input could be read.
pub fn run(session: Session, files: &[PathBuf]) -> io::Result<bool> {
    let session = RefCell::new(session);
    fsub_runtime::catch_interrupts();
    let lines: Box<dyn Lines> = if io::stdin().is_terminal() {
        let version = env!("CARGO_PKG_VERSION");
        session
            .borrow_mut()
            .say(&format!("fsub {version}. Type :help for help, :quit to leave."))?;
        Box::new(Prompt::new(&session)?)
    } else {
        Box::new(Pipe::new(&session))
    };
    // The line editor has installed a handler of its own.
    fsub_runtime::catch_interrupts();
    for file in files {
        session.borrow_mut().take_turn(|session| session.load(file))?;
    }
    session.borrow_mut().take_turn(|_| Ok(()))?;

    let mut reader = Reader::new(lines);
    loop {
        let entry = match reader.entry() {
            Ok(Some(entry)) => entry,
            Ok(None) => return Ok(true),
            Err(error) => {
                let message = format!("cannot read {}: {error}", Input::Stdin.name());
                let error = Diagnostic::error(Code::Unreadable, message);
                return session.borrow_mut().report(&error).map(|()| false);
            }
        };
        let next = session.borrow_mut().take_turn(|session| commands::dispatch(session, &entry))?;
        if next == Some(Next::Quit) {
            return Ok(true);
        }
    }
}
