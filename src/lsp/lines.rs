//! Between byte offsets and the protocol's positions, whose columns count UTF-16 units.

use std::ops::Range;

use lsp_types::Position;

/// The layout of a text whose lines end in LF.
pub struct Lines {
    /// The offset at which each line starts.
    starts: Vec<usize>,
    /// The offset after each non-ASCII character, and how many more bytes than units precede it.
    surplus: Vec<(usize, usize)>,
}

impl Lines {
    pub fn new(text: &str) -> Lines {
        let (mut lines, mut surplus) = (Lines { starts: vec![0], surplus: Vec::new() }, 0);
        for (offset, character) in text.char_indices() {
            if character == '\n' {
                lines.starts.push(offset + 1);
            } else if !character.is_ascii() {
                surplus += character.len_utf8() - character.len_utf16();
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
pub fn offset(text: &str, position: Position) -> usize {
    let start = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
    let mut units = 0;
    let before = text[start..].chars().take_while(|&character| {
        units += character.len_utf16();
        character != '\n' && units <= position.character as usize
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "λ→😀x\n\né";

    #[test]
    fn every_offset_comes_back() {
        let lines = Lines::new(TEXT);
        assert_eq!(lines.position(9), Position::new(0, 4));
        for at in (0..=TEXT.len()).filter(|&at| TEXT.is_char_boundary(at)) {
            assert_eq!(offset(TEXT, lines.position(at)), at);
        }
    }

    #[test]
    fn stray_positions_are_clamped() {
        assert_eq!(offset(TEXT, Position::new(0, 3)), 5);
        assert_eq!(offset(TEXT, Position::new(0, 99)), 10);
        assert_eq!(offset(TEXT, Position::new(u32::MAX, u32::MAX)), TEXT.len());
    }
}
