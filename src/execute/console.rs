//! What a program is given from outside.

use std::io::{self, BufRead};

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
    /// Unlike the methods of `BufRead`, it gives up when it is interrupted.
    pub(super) fn read(&mut self, one_line: bool) -> io::Result<String> {
        let mut bytes = Vec::new();
        loop {
            let available = self.input.fill_buf()?;
            let line_end = available.iter().position(|&byte| one_line && byte == b'\n');
            let length = line_end.map_or(available.len(), |end| end + 1);
            bytes.try_reserve(length)?;
            bytes.extend_from_slice(&available[..length]);
            self.input.consume(length);
            if length == 0 || line_end.is_some() {
                let lossy = |error: std::string::FromUtf8Error| {
                    String::from_utf8_lossy(error.as_bytes()).into_owned()
                };
                return Ok(String::from_utf8(bytes).unwrap_or_else(lossy));
            }
        }
    }
}
