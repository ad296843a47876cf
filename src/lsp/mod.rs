//! The language server.
//!
//! `server` follows the protocol, and `workspace` holds the open documents. Each is checked afresh
//! when it or an import has changed, which gives an `analysis`. Every other file answers one kind
//! of request from that analysis.

mod analysis;
mod buffers;
mod completion;
mod definition;
mod diagnostics;
mod hints;
mod hover;
mod lines;
mod server;
mod symbols;
mod uri;
mod workspace;

use std::io::{self, Write};
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::thread;

use lsp_server::Message;
use lsp_types::notification::{Exit, Notification};

use crate::pipeline::Compiler;
use server::Server;

/// Serves one client on standard input and output, and says whether it asked for a shutdown.
/// Each document is checked as by a copy of `compiler`.
pub fn serve(compiler: Compiler, unicode: bool) -> io::Result<bool> {
    let (sender, messages) = mpsc::channel();
    thread::Builder::new().spawn(move || read_messages(&sender))?;
    let mut server = Server::new(compiler, unicode);
    loop {
        // A burst of edits is checked once, at its end.
        let message = match messages.try_recv() {
            Err(TryRecvError::Empty) => server.publish().map(|()| messages.recv().ok())?,
            waiting => waiting.ok(),
        };
        match message {
            Some(Message::Request(request)) => server.answer(request)?,
            Some(Message::Notification(news)) if news.method != Exit::METHOD => {
                server.handle_notification(news)
            }
            Some(Message::Response(_)) => {}
            _ => return server.publish().map(|()| server.is_shut_down()),
        }
    }
}

fn read_messages(sender: &Sender<Message>) {
    let mut input = io::BufReader::new(fsub_runtime::StandardInput);
    loop {
        match Message::read(&mut input) {
            Ok(Some(message)) => drop(sender.send(message)),
            Ok(None) => return,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => log(error),
            Err(error) => return log(error),
        }
    }
}

/// Clients keep standard error as the server's log.
fn log(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "fsub lsp: {message}");
}
