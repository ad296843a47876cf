//! From the compiler's positions, which count bytes, to the page's, which count UTF-16 code units.

use std::ops::Range;

use fsub_frontend::source::{Sources, Span};
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Stretch {
    pub start: usize,
    pub end: usize,
}

/// Converts the positions in one text.
pub struct Utf16 {
    /// The end of each character beyond ASCII, with the bytes that are surplus up to there.
    surplus: Vec<(usize, usize)>,
}

impl Utf16 {
    pub fn new(text: &str) -> Utf16 {
        let wide = text.char_indices().filter(|(_, character)| !character.is_ascii());
        let surplus = wide.scan(0, |surplus, (offset, character)| {
            *surplus += character.len_utf8() - character.len_utf16();
            Some((offset + character.len_utf8(), *surplus))
        });
        Utf16 { surplus: surplus.collect() }
    }

    pub fn stretch(&self, bytes: Range<usize>) -> Stretch {
        let convert = |offset: usize| {
            let before = self.surplus.partition_point(|&(end, _)| end <= offset);
            offset - self.surplus[..before].last().map_or(0, |&(_, surplus)| surplus)
        };
        Stretch { start: convert(bytes.start), end: convert(bytes.end) }
    }

    /// The offset in bytes that comes after so many `units`.
    pub fn offset(&self, units: usize) -> usize {
        let before = self.surplus.partition_point(|&(end, surplus)| end - surplus <= units);
        units.saturating_add(self.surplus[..before].last().map_or(0, |&(_, surplus)| surplus))
    }
}

/// The text of the source pane: the main file, and then each import under a heading.
pub struct Source {
    pub text: String,
    pub sections: Vec<Section>,
    units: Utf16,
}

/// The part of that text which is one file.
pub struct Section {
    pub name: String,
    /// The index of its first line in the whole text.
    pub line: usize,
    pub span: Span,
    offset: usize,
}

impl Source {
    pub fn new(sources: &Sources) -> Source {
        let (mut text, mut sections, mut line) = (String::new(), Vec::new(), 0);
        for file in sources.files() {
            let name = sources.file_name(file).to_owned();
            if !sections.is_empty() {
                text.push_str(&format!("\n// Imported: {}\n", name.replace(['\n', '\r'], " ")));
                line += 2;
            }
            sections.push(Section { name, line, span: sources.span(file), offset: text.len() });
            for each in sources.text(file).lines() {
                text.extend([each, "\n"]);
                line += 1;
            }
        }
        Source { units: Utf16::new(&text), text, sections }
    }

    /// `None` for a span that lies in no one file.
    pub fn stretch(&self, span: Span) -> Option<Stretch> {
        let before = self.sections.partition_point(|file| file.span.start <= span.start);
        let file = self.sections[..before].last().filter(|file| file.span.contains(span))?;
        let offset = |position: u32| file.offset + (position - file.span.start) as usize;
        Some(self.units.stretch(offset(span.start)..offset(span.end)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_find_their_text_after_wide_characters_and_other_files() {
        let mut sources = Sources::default();
        let files = [("main", "λ∀😀 x"), ("other", "é\r\n😀y")];
        let spans = files.map(|(name, text)| sources.add(name, text).map(|id| sources.span(id)));
        let source = Source::new(&sources);
        let units: Vec<u16> = source.text.encode_utf16().collect();
        let last_character = |file: Option<Span>| {
            let Stretch { start, end } = source.stretch(Span { start: file?.end - 1, ..file? })?;
            String::from_utf16(&units[start..end]).ok()
        };
        assert_eq!(spans.map(last_character), [Some("x".to_owned()), Some("y".to_owned())]);
        assert_eq!(source.stretch(Span::default()), None);
    }
}
