//! What a program is given from outside.

use std::io::BufRead;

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
}
