//! Between byte offsets and the protocol's positions.

use std::ops::Range;

use lsp_types::Position;

/// What the columns of positions count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    const ALL: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    pub fn named(name: &str) -> Option<Encoding> {
        Encoding::ALL.into_iter().find(|encoding| encoding.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    /// Those characters of a line that end at or before `column`.
    pub fn before(
        self,
        column: usize,
        line: impl Iterator<Item = char>,
    ) -> impl Iterator<Item = char> {
        let mut units = 0;
        line.take_while(move |&character| {
            units += self.units(character);
            units <= column
        })
    }

    fn units(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// The layout of a text whose lines end in LF.
pub struct Lines {
    /// The offset at which each line starts.
    starts: Vec<usize>,
    /// The offset after each non-ASCII character, and how many more bytes than units precede it.
    surplus: Vec<(usize, usize)>,
}

impl Lines {
    pub fn new(text: &str, encoding: Encoding) -> Lines {
        let (mut lines, mut surplus) = (Lines { starts: vec![0], surplus: Vec::new() }, 0);
        for (offset, character) in text.char_indices() {
            if character == '\n' {
                lines.starts.push(offset + 1);
            } else if !character.is_ascii() {
                surplus += character.len_utf8() - encoding.units(character);
                lines.surplus.push((offset + character.len_utf8(), surplus));
            }
        }
        lines
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.starts[line]);
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = &self.surplus[..self.surplus.partition_point(|wide| wide.0 <= offset)];
        offset - passed.last().map_or(0, |wide| wide.1)
    }
}

/// The character boundary at `position`. One past the end of its line, or of the text, means that end.
pub fn offset(text: &str, position: Position, encoding: Encoding) -> usize {
    let start = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
    let line = text[start..].chars().take_while(|&character| character != '\n');
    start + encoding.before(position.character as usize, line).map(char::len_utf8).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "λ→😀x\n\né";

    #[test]
    fn every_offset_comes_back() {
        for (encoding, column) in Encoding::ALL.into_iter().zip([9, 4, 3]) {
            let lines = Lines::new(TEXT, encoding);
            assert_eq!(lines.position(9), Position::new(0, column));
            for at in (0..=TEXT.len()).filter(|&at| TEXT.is_char_boundary(at)) {
                assert_eq!(offset(TEXT, lines.position(at), encoding), at);
            }
        }
    }

    #[test]
    fn stray_positions_are_clamped() {
        let offset = |line, column| offset(TEXT, Position::new(line, column), Encoding::Utf16);
        assert_eq!(offset(0, 3), 5);
        assert_eq!(offset(0, 99), 10);
        assert_eq!(offset(u32::MAX, u32::MAX), TEXT.len());
    }
}
