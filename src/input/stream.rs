//! Decoding input as it arrives, by the rules for files.
//!
//! Whoever writes a line may be waiting for the answer. So the first line decides the encoding, and
//! no later byte is asked for before it is needed.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};

use super::decode::{SAMPLE_BYTES, marked_encoding, unmarked_encoding};

const CHUNK_BYTES: usize = 1 << 16;

/// Turns UTF-16 into UTF-8 and drops a byte-order mark. Other bytes pass as they are.
pub struct Decoding<R> {
    source: R,
    state: State,
    chunk: Box<[u8]>,
    ready: Vec<u8>,
    /// How much of `ready` has been read.
    position: usize,
}

enum State {
    /// With all the bytes so far.
    Undecided(Vec<u8>),
    Converting(Decoder),
    Passing,
}

impl<R: Read> Decoding<R> {
    pub fn new(source: R) -> Self {
        let (state, chunk) = (State::Undecided(Vec::new()), vec![0; CHUNK_BYTES].into());
        Decoding { source, state, chunk, ready: Vec::new(), position: 0 }
    }
}

impl<R: Read> BufRead for Decoding<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let mut is_at_end = false;
        while self.position == self.ready.len() && !is_at_end {
            let length = self.source.read(&mut self.chunk)?;
            is_at_end = length == 0;
            (self.ready, self.position) = (self.state.take(&self.chunk[..length], is_at_end)?, 0);
        }
        Ok(&self.ready[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl<R: Read> Read for Decoding<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl State {
    /// Takes in more bytes, and gives out all that can be decoded.
    fn take(&mut self, bytes: &[u8], is_at_end: bool) -> io::Result<Vec<u8>> {
        match self {
            State::Passing => Ok(bytes.to_vec()),
            State::Converting(decoder) => {
                let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default();
                let mut text = String::with_capacity(room);
                let _ = decoder.decode_to_string(bytes, &mut text, is_at_end);
                if is_at_end {
                    // A terminal can go on after the end, and a decoder cannot.
                    *decoder = decoder.encoding().new_decoder_without_bom_handling();
                }
                Ok(text.into_bytes())
            }
            State::Undecided(start) => {
                start.extend(bytes);
                if !is_at_end && start.len() < SAMPLE_BYTES && !has_whole_line(start) {
                    return Ok(Vec::new());
                }
                let marked = marked_encoding(start).map_err(io::Error::other)?;
                let start = std::mem::take(start);
                *self = match marked.map(|mark| mark.0).or_else(|| unmarked_utf_16(&start)) {
                    Some(encoding) => State::Converting(encoding.new_decoder_with_bom_removal()),
                    None => State::Passing,
                };
                self.take(&start, is_at_end)
            }
        }
    }
}

/// In UTF-16 the byte of an LF may be half of another character, and is only half of a line end.
fn has_whole_line(start: &[u8]) -> bool {
    let encoding = Encoding::for_bom(start).map_or_else(|| unmarked_encoding(start), |mark| mark.0);
    encoding.decode_without_bom_handling(start).0.contains('\n')
}

/// Unlike a source file, a program's input may hold zeros as separators. So it is taken for UTF-16
/// only if that reading has no zeros left, and does not lose the line ends.
fn unmarked_utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let encoding = Some(unmarked_encoding(start)).filter(|&encoding| encoding != UTF_8)?;
    let (text, is_malformed) = encoding.decode_without_bom_handling(start);
    let may_be_cut = start.len() >= SAMPLE_BYTES || text.contains('\n');
    let keeps_lines = text.contains('\n') == start.contains(&b'\n');
    ((may_be_cut || !is_malformed) && keeps_lines && !text.contains('\0')).then_some(encoding)
}

/// How far a read goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    LineEnd,
    End,
}

/// Unlike the methods of `BufRead`, it gives up when it is interrupted.
pub fn read_bytes(input: &mut dyn BufRead, until: Until) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let available = input.fill_buf()?;
        let line_end = available.iter().position(|&byte| until == Until::LineEnd && byte == b'\n');
        let length = line_end.map_or(available.len(), |end| end + 1);
        bytes.try_reserve(length)?;
        bytes.extend_from_slice(&available[..length]);
        input.consume(length);
        if length == 0 || line_end.is_some() {
            return Ok(bytes);
        }
    }
}

/// As [`read_bytes`]. Each line that is not UTF-8 is read as Windows-1252.
pub fn read_text(input: &mut dyn BufRead, until: Until) -> io::Result<String> {
    Ok(String::from_utf8(read_bytes(input, until)?).unwrap_or_else(|error| {
        let lines = error.as_bytes().split_inclusive(|&byte| byte == b'\n');
        let legacy = |line| WINDOWS_1252.decode_without_bom_handling(line).0;
        lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Into::into)).collect()
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives its bytes one at a time, and then fails in place of waiting for more.
    struct Typist<'a>(&'a [u8]);

    impl Read for Typist<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read_exact(&mut buffer[..1]).map(|()| 1)
        }
    }

    #[test]
    fn each_line_is_given_as_soon_as_it_has_arrived() {
        for text in ["a\n", "\n", "1 + 上;\n", "naïve 🦀\r\nmore\n"] {
            for mark in ["", "\u{FEFF}"] {
                let whole = format!("{mark}{text}");
                let utf_16 =
                    |unit: fn(u16) -> [u8; 2]| whole.encode_utf16().flat_map(unit).collect();
                let forms: [Vec<u8>; 3] =
                    [whole.clone().into(), utf_16(u16::to_be_bytes), utf_16(u16::to_le_bytes)];
                // A first byte that is an LF must be answered at once, whatever may follow it.
                for bytes in forms.iter().filter(|bytes| **bytes != b"\n\0") {
                    let mut input = Decoding::new(Typist(bytes));
                    for line in text.split_inclusive('\n') {
                        assert_eq!(
                            read_text(&mut input, Until::LineEnd).ok().as_deref(),
                            Some(line),
                            "{bytes:x?}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn zeros_and_stray_bytes_do_not_change_the_rest() {
        let read = |bytes: &[u8]| read_text(&mut Decoding::new(bytes), Until::End).unwrap();
        for text in ["", "a\0b", "a\0\n", "a\0b\0c\n", "\0\0\0\0", "x\n\u{FEFF}"] {
            assert_eq!(read(text.as_bytes()), text);
        }
        assert_eq!(read(b"caf\xE9\n\xCE\xBB\n"), "café\nλ\n");
        assert_eq!(read(b"\xFF\xFEa\0b"), "a\u{FFFD}");
    }
}
