//! Halves of UTF-16 pairs. An editor's strings can hold one alone, and Rust's cannot.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, Visitor};

/// A JSON string as the editor has it, in UTF-16.
pub struct Units(pub Vec<u16>);

impl<'de> Deserialize<'de> for Units {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Units, D::Error> {
        // Asked for bytes, `serde_json` encodes a lone surrogate as if it were a character.
        deserializer.deserialize_bytes(UnitsVisitor)
    }
}

struct UnitsVisitor;

impl Visitor<'_> for UnitsVisitor {
    type Value = Units;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a string")
    }

    fn visit_bytes<E: Error>(self, mut bytes: &[u8]) -> Result<Units, E> {
        let is_surrogate = |bytes: &[u8; 3]| matches!(bytes, [0xED, 0xA0..=0xBF, 0x80..=0xBF]);
        let mut units = Vec::with_capacity(bytes.len());
        while let Some(at) = bytes.array_windows().position(is_surrogate) {
            let [high, low] = [bytes[at + 1], bytes[at + 2]].map(|byte| u16::from(byte & 0x3F));
            units.extend(String::from_utf8_lossy(&bytes[..at]).encode_utf16());
            units.push(0xD000 | (high << 6) | low);
            bytes = &bytes[at + 3..];
        }
        units.extend(String::from_utf8_lossy(bytes).encode_utf16());
        Ok(Units(units))
    }
}

/// The text `json`, with U+FFFD for each lone surrogate and for whatever else is not UTF-8.
pub fn replaced(json: &[u8]) -> String {
    let json = String::from_utf8_lossy(json);
    let (mut mended, mut rest) = (String::with_capacity(json.len()), &*json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, replacement) = match (escaped(rest), rest.get(6..).and_then(escaped)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, None),
            (Some(0xD800..=0xDFFF), _) => (6, Some("\u{FFFD}")),
            _ => (if rest.starts_with(r"\\") { 2 } else { 1 }, None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    mended + rest
}

/// The unit of the `\uXXXX` with which `text` starts.
fn escaped(text: &str) -> Option<u16> {
    u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok()
}
