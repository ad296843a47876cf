//! The lines of standard input, when it is not a terminal.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;

use super::Session;
use super::reader::{Line, Lines, State};
use crate::input::{Until, read_text};

/// Reads no further than it must: a program may want the rest.
pub struct Pipe<'a, 't> {
    session: &'a RefCell<Session<'t>>,
    /// As in a file, a CR alone ends a line too, so one read may bring several.
    unread: VecDeque<String>,
}

impl<'a, 't> Pipe<'a, 't> {
    pub fn new(session: &'a RefCell<Session<'t>>) -> Self {
        Pipe { session, unread: VecDeque::new() }
    }
}

impl Lines for Pipe<'_, '_> {
    fn line(&mut self, _: &str, _: State) -> io::Result<Line> {
        if self.unread.is_empty() {
            let text = match read_text(&mut self.session.borrow_mut().stdin, Until::LineEnd) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                    fsub_runtime::take_interrupt();
                    return Ok(Line::Cancelled);
                }
                text => text?.replace("\r\n", "\n"),
            };
            self.unread.extend(text.split_terminator(['\r', '\n']).map(String::from));
        }
        Ok(self.unread.pop_front().map_or(Line::End, Line::Text))
    }
}
