//! The language server.
//!
//! `transport` reads messages, which `surrogates` and `spellings` mend. `server` follows the
//! protocol, and `workspace` holds each open `document`. A document is checked afresh when it or an
//! import has changed, which gives an `analysis`. `project` finds the files that are not open. Most
//! other files answer one kind of request, in the form that the client's `capabilities` allow.

mod analysis;
mod buffers;
mod capabilities;
mod completion;
mod definition;
mod diagnostics;
mod document;
mod edits;
mod fixes;
mod formatting;
mod freshness;
mod hints;
mod hover;
mod lines;
mod project;
mod references;
mod rename;
mod server;
mod spellings;
mod surrogates;
mod symbols;
mod transport;
mod uri;
mod workspace;

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use lsp_types::notification::{Exit, Notification};

use crate::pipeline::Compiler;
use server::Server;
use transport::Message;

/// How often an idle server looks for imports that have changed on disk.
const PATROL: Duration = Duration::from_secs(1);

/// Serves one client on standard input and output, and says whether it asked for a shutdown.
/// Each document is checked as by a copy of `compiler`.
pub fn serve(compiler: Compiler, unicode: bool) -> io::Result<bool> {
    let (sender, messages) = mpsc::channel();
    thread::Builder::new().spawn(move || read_messages(&sender))?;
    let mut server = Server::new(compiler, unicode);
    while let Some(message) = next_message(&messages, &mut server)? {
        if matches!(&message, Message::Notification { method, .. } if method == Exit::METHOD) {
            break;
        }
        server.receive(message)?;
    }
    server.publish().map(|()| server.is_shut_down())
}

/// Diagnostics are published only while no message waits, so a burst of edits is checked once.
fn next_message(messages: &Receiver<Message>, server: &mut Server) -> io::Result<Option<Message>> {
    let mut patience = Duration::ZERO;
    loop {
        match messages.recv_timeout(patience) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => server.publish()?,
        }
        patience = PATROL;
    }
}

fn read_messages(sender: &Sender<Message>) {
    let mut input = io::BufReader::new(fsub_runtime::StandardInput);
    loop {
        match transport::read(&mut input) {
            Ok(Some(message)) => drop(sender.send(message)),
            Ok(None) => return,
            Err(error) => return log(error),
        }
    }
}

/// Clients keep standard error as the server's log.
fn log(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "fsub lsp: {message}");
}
