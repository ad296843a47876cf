//! What a program is given from outside.

use std::io::{self, BufRead};

use crate::input::read_text;

pub struct Console<'a> {
    pub input: Box<dyn BufRead + 'a>,
    pub arguments: Vec<String>,
    /// Whether types are shown in the paper's notation.
    pub unicode: bool,
    /// Whether Ctrl-C stops the program with an error, instead of ending the process.
    pub catches_interrupts: bool,
}

impl<'a> Console<'a> {
    pub fn new(input: impl BufRead + 'a) -> Self {
        Console {
            input: Box::new(input),
            arguments: Vec::new(),
            unicode: false,
            catches_interrupts: false,
        }
    }

    /// Reads to the end of the input, or with `one_line` to the end of the line.
    pub(super) fn read(&mut self, one_line: bool) -> io::Result<String> {
        read_text(&mut self.input, one_line)
    }
}
