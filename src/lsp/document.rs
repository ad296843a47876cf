//! A document that is open in the editor, and the edits that keep it in step.

use lsp_types::{Position, Range};
use serde::Deserialize;

use super::lines::Encoding;
use super::surrogates::Units;
use crate::input::Input;

const CR: u16 = b'\r' as u16;
const LF: u16 = b'\n' as u16;

pub struct Document {
    pub name: String,
    pub version: i32,
    /// What the compiler reads: lines end in LF, and a lone surrogate is U+FFFD. Neither changes a
    /// position.
    pub text: String,
    /// What the editor has. An edit may replace half of a surrogate pair, or of a CRLF.
    units: Vec<u16>,
}

/// The parameters of `didOpen` and of `didChange`, with their texts exactly as they were sent.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct News {
    text_document: Revision,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Revision {
    version: Option<i32>,
    text: Option<Units>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: Units,
}

impl News {
    pub fn of_notification(body: &[u8]) -> serde_json::Result<News> {
        #[derive(Deserialize)]
        struct Notification {
            params: News,
        }
        serde_json::from_slice(body).map(|Notification { params }| params)
    }
}

impl Document {
    pub fn empty(name: String) -> Document {
        Document { name, version: 0, text: String::new(), units: Vec::new() }
    }

    pub fn input(&self) -> Input {
        Input::Text { name: self.name.clone(), text: self.text.clone() }
    }

    /// That of its first line.
    pub fn line_end(&self) -> &'static str {
        match self.units.iter().position(|unit| [CR, LF].contains(unit)).map(|at| &self.units[at..])
        {
            Some([CR, LF, ..]) => "\r\n",
            Some([CR, ..]) => "\r",
            _ => "\n",
        }
    }

    pub fn update(&mut self, news: News, encoding: Encoding) {
        let Revision { version, text } = news.text_document;
        self.version = version.unwrap_or(self.version);
        let whole = text.map(|text| Change { range: None, text });
        for Change { range, text } in whole.into_iter().chain(news.content_changes) {
            let [start, end] = range.map_or([0, self.units.len()], |range| {
                [range.start, range.end].map(|position| self.offset(position, encoding))
            });
            self.units.splice(start..end.max(start), text.0);
        }
        self.text = String::from_utf16_lossy(&self.units).replace("\r\n", "\n").replace('\r', "\n");
    }

    /// The unit at `position`. One past the end of its line, or of the text, means that end.
    fn offset(&self, position: Position, encoding: Encoding) -> usize {
        let units = &self.units;
        let ends_line =
            |&at: &usize| units[at] == LF || (units[at] == CR && units.get(at + 1) != Some(&LF));
        let mut starts = [0].into_iter().chain((0..units.len()).filter(ends_line).map(|at| at + 1));
        let start = starts.nth(position.line as usize).unwrap_or(units.len());
        let line = units[start..].iter().copied().take_while(|unit| ![CR, LF].contains(unit));
        let column = position.character as usize;
        if encoding == Encoding::Utf16 {
            return start + line.take(column).count();
        }
        let characters = char::decode_utf16(line).map(|it| it.unwrap_or('\u{FFFD}'));
        start + encoding.before(column, characters).map(char::len_utf16).sum::<usize>()
    }
}
