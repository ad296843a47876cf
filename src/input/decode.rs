//! From the bytes of a file, as an editor saved it, to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding of unmarked text is judged by at most so many bytes.
pub const SAMPLE_BYTES: usize = 4096;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Whether nothing in the file says which encoding it has, so that the text may be wrong.
    pub is_guess: bool,
    encoding: &'static Encoding,
    mark: &'a [u8],
}

impl Decoded<'_> {
    /// The bytes of `text` in this file's encoding, if they would be read as that text again.
    pub fn encode_alike(&self, text: &str) -> Option<Vec<u8>> {
        let mut bytes = self.mark.to_vec();
        // `encoding_rs` only reads UTF-16.
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            bytes.extend_from_slice(&self.encoding.encode(text).0);
        }
        decode(&bytes).is_ok_and(|again| again.text == text).then_some(bytes)
    }
}

/// The encoding that a byte-order mark names, and the length of the mark.
pub fn marked_encoding(bytes: &[u8]) -> Result<Option<(&'static Encoding, usize)>, String> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err("it is encoded as UTF-32; save it as UTF-8".to_owned());
    }
    Ok(Encoding::for_bom(bytes))
}

pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, String> {
    let marked = marked_encoding(bytes)?;
    let (encoding, start) = marked.unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (text, is_guess) =
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[start..]) {
            Some(text) => (text, false),
            None if marked.is_some() => {
                return Err(format!("it is marked as {}, but is not", encoding.name()));
            }
            None => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
        };
    let controls = || text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || (is_guess && controls() * 20 > text.len()) {
        return Err("it is a binary file, not text".to_owned());
    }
    let encoding = if is_guess { WINDOWS_1252 } else { encoding };
    Ok(Decoded { text, is_guess, encoding, mark: &bytes[..start] })
}

/// Source text is mostly ASCII, so in UTF-16 every other byte is mostly zero.
pub fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let mostly_zero = |parity| {
        let zeros = sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ => UTF_8,
    }
}
