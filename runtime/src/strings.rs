//! Strings: immutable, and indexed by code point in constant time.
//!
//! A string is *narrow*, one byte a character, unless it has a code point above 255. Then it is
//! *wide*, four bytes a character. Zeros fill its last word, so equal strings have equal words.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;
use std::slice;

use crate::layout::{HEADED_TAG, Kind, WORD_BYTES, Word, header};
use crate::object::{Header, fields, store};

/// The characters of a string.
#[derive(Clone, Copy)]
pub enum Text<'a> {
    Narrow(&'a [u8]),
    Wide(&'a [u32]),
}

impl<'a> Text<'a> {
    /// # Safety
    /// `string` is a string, and nothing is collected during `'a`.
    #[inline]
    pub unsafe fn of(string: Word) -> Text<'a> {
        // SAFETY: the header gives the width and the number of the characters that follow it.
        unsafe {
            let header = Header::of(string);
            if header.is(Kind::Wide) {
                Text::Wide(slice::from_raw_parts(fields(string) as *const u32, header.length()))
            } else {
                Text::Narrow(slice::from_raw_parts(fields(string) as *const u8, header.length()))
            }
        }
    }

    pub fn extent(self) -> Extent {
        match self {
            Text::Narrow(bytes) => Extent { length: bytes.len(), wide: false },
            Text::Wide(codes) => Extent { length: codes.len(), wide: true },
        }
    }

    /// The extent of a copy. Part of a wide string may be narrow.
    pub fn least_extent(self) -> Extent {
        let wide = matches!(self, Text::Wide(codes) if codes.iter().any(|&code| code > 0xFF));
        Extent { wide, ..self.extent() }
    }

    pub fn get(self, range: Range<usize>) -> Option<Text<'a>> {
        match self {
            Text::Narrow(bytes) => bytes.get(range).map(Text::Narrow),
            Text::Wide(codes) => codes.get(range).map(Text::Wide),
        }
    }

    pub fn to_str(self) -> Cow<'a, str> {
        match self {
            // SAFETY: ASCII is UTF-8.
            Text::Narrow(bytes) if bytes.is_ascii() => unsafe {
                Cow::Borrowed(str::from_utf8_unchecked(bytes))
            },
            _ => self.codes().map(|code| scalar(code.into())).collect(),
        }
    }

    fn codes(self) -> impl Iterator<Item = u32> {
        (0..self.extent().length).map(move |index| match self {
            Text::Narrow(bytes) => bytes[index].into(),
            Text::Wide(codes) => codes[index],
        })
    }
}

/// The room that a string needs.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub length: usize,
    pub wide: bool,
}

impl Extent {
    /// The length must fit the header as an encoded integer.
    pub const MAX_LENGTH: usize = (1 << 31) - 1;

    pub fn of(text: &str) -> Extent {
        if text.is_ascii() {
            return Extent { length: text.len(), wide: false };
        }
        Extent { length: text.chars().count(), wide: text.chars().any(|c| c > '\u{ff}') }
    }

    pub fn plus(self, other: Extent) -> Extent {
        Extent { length: self.length.saturating_add(other.length), wide: self.wide || other.wide }
    }

    pub fn field_count(self) -> u64 {
        (self.length as u64 * if self.wide { 4 } else { 1 }).div_ceil(WORD_BYTES).max(1)
    }

    pub fn header(self) -> Word {
        let kind = if self.wide { Kind::Wide } else { Kind::Raw };
        header(kind, self.field_count(), (self.length as u32) << 1)
    }
}

/// The part of a new string that has no characters yet.
pub enum Blank<'a> {
    Narrow(&'a mut [u8]),
    Wide(&'a mut [u32]),
}

impl<'a> Blank<'a> {
    /// # Safety
    /// `string` was just allocated for `extent`, and nothing is collected during `'a`.
    #[inline]
    pub unsafe fn of(string: Word, extent: Extent) -> Blank<'a> {
        // SAFETY: the fields have room for the characters, and nothing else refers to them.
        unsafe {
            store(fields(string) + (extent.field_count() - 1) * WORD_BYTES, 0);
            if extent.wide {
                Blank::Wide(slice::from_raw_parts_mut(fields(string) as *mut u32, extent.length))
            } else {
                Blank::Narrow(slice::from_raw_parts_mut(fields(string) as *mut u8, extent.length))
            }
        }
    }

    #[inline(always)]
    pub fn push(&mut self, text: Text<'_>) {
        let length = text.extent().length;
        match (self, text) {
            (Blank::Narrow(rest), Text::Narrow(bytes)) => copy(take(rest, length), bytes),
            (Blank::Wide(rest), Text::Wide(codes)) => take(rest, length).copy_from_slice(codes),
            (blank, _) => blank.push_codes(length, text.codes()),
        }
    }

    /// Fills the whole string, whose extent is that of `text`.
    pub fn fill(mut self, text: &str, extent: Extent) {
        if extent.length == text.len() {
            self.push(Text::Narrow(text.as_bytes()));
        } else {
            self.push_codes(extent.length, text.chars().map(u32::from));
        }
    }

    #[inline]
    pub fn push_codes(&mut self, length: usize, codes: impl Iterator<Item = u32>) {
        match self {
            Blank::Narrow(rest) => {
                take(rest, length).iter_mut().zip(codes).for_each(|(to, code)| *to = code as u8);
            }
            Blank::Wide(rest) => {
                take(rest, length).iter_mut().zip(codes).for_each(|(to, code)| *to = code);
            }
        }
    }
}

/// Most pieces are so short that a call of the general routine would be most of the work.
#[inline(always)]
fn copy(to: &mut [u8], from: &[u8]) {
    /// Copies the first and the last `N` bytes, which may overlap.
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..last + N].copy_from_slice(&from[last..]);
    }
    match from.len() {
        0 => {}
        1..4 => [0, from.len() / 2, from.len() - 1].into_iter().for_each(|at| to[at] = from[at]),
        4..8 => ends::<4>(to, from),
        8..=16 => ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

fn take<'a, T>(rest: &mut &'a mut [T], length: usize) -> &'a mut [T] {
    rest.split_off_mut(..length).expect("the string was allocated for all its parts")
}

/// The header and fields of a string.
pub fn string_words(text: &str) -> Vec<Word> {
    let extent = Extent::of(text);
    let mut words = vec![0; 1 + extent.field_count() as usize];
    words[0] = extent.header();
    // SAFETY: the words after the header have room for the extent.
    unsafe { Blank::of(words[1..].as_mut_ptr() as Word + HEADED_TAG, extent) }.fill(text, extent);
    words
}

/// Compares two strings by their code points.
///
/// # Safety
/// Both are strings.
pub unsafe fn compare_strings(left: Word, right: Word) -> Ordering {
    // SAFETY: the caller's promise.
    match unsafe { (Text::of(left), Text::of(right)) } {
        (Text::Narrow(left), Text::Narrow(right)) => left.cmp(right),
        (left, right) => left.codes().cmp(right.codes()),
    }
}

/// The character with this code, or U+FFFD if there is none.
pub fn scalar(code: i64) -> char {
    u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The shortest text that reads back as the same number: `1.0`, `2.5e-7`, `inf`, `NaN`.
pub fn format_float(number: f64) -> String {
    format!("{number:?}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(words: &[Word]) -> Text<'_> {
        // SAFETY: the words are those of a string, and outlive the text.
        unsafe { Text::of(words.as_ptr() as Word + WORD_BYTES + HEADED_TAG) }
    }

    #[test]
    fn strings_read_back() {
        for string in ["", "eight ch", "naïve", "∀X. X → ⊤", "🦀"] {
            let words = string_words(string);
            assert_eq!(text(&words).to_str(), string);
            assert_eq!(text(&words).extent().length, string.chars().count());
        }
    }

    #[test]
    fn a_part_is_only_as_wide_as_its_characters() {
        let words = string_words("abé∀");
        let is_wide = |range| text(&words).get(range).unwrap().least_extent().wide;
        assert_eq!((is_wide(0..3), is_wide(2..4)), (false, true));
    }

    #[test]
    fn floats_show_that_they_are_floats() {
        let shown = [1.0, 2.5e-7, f64::INFINITY, f64::NAN].map(format_float);
        assert_eq!(shown, ["1.0", "2.5e-7", "inf", "NaN"]);
    }
}
