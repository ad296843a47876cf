//! How values are laid out in words.
//!
//! | Low bits | The word is |
//! | --- | --- |
//! | `..0` | an integer, doubled |
//! | `001` | a pointer to fields that follow a header |
//! | `011`, `101` | a pointer to two or three fields without a header |
//! | `111` | a float of ordinary magnitude, rotated |
//!
//! A pointer addresses the first field, and every object on the heap has at least one. Headers
//! are even, so they pass for integers when memory is read word by word. An array's first field
//! is its length.

/// A value, a header or an address.
pub type Word = u64;

pub const WORD_BYTES: u64 = 8;

pub const TAG_MASK: Word = 7;
pub const HEADED_TAG: Word = 1;
pub const PAIR_TAG: Word = 3;
pub const TRIPLE_TAG: Word = 5;
pub const FLOAT_TAG: Word = 7;

pub const fn encode_int(number: i64) -> Word {
    (number << 1) as Word
}

pub const fn decode_int(word: Word) -> i64 {
    word as i64 >> 1
}

/// Adding this to a float's bits sets three adjacent bits of the exponent exactly when the
/// magnitude is between 2⁻⁶³ and 2⁶⁵, or near zero or infinity. The rotation makes them the tag.
/// The idea is Melançon, Feeley and Serrano's "float self-tagging".
pub const FLOAT_BIAS: Word = (1 << 58) + (FLOAT_TAG << 59);
pub const FLOAT_ROTATION: u32 = 5;

/// The float as an immediate, or `None` if it needs a box.
pub const fn encode_float(number: f64) -> Option<Word> {
    let word = number.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
    if word & TAG_MASK == FLOAT_TAG { Some(word) } else { None }
}

pub const fn decode_float(word: Word) -> f64 {
    f64::from_bits(word.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS))
}

/// What the low three bits of a header say about the fields.
///
/// They are zero in a closure, whose header is the address of its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Values, which the collector scans.
    Values = 2,
    /// Unboxed floats, or a string of one byte a character.
    Raw = 4,
    /// A string of four bytes a character.
    Wide = 6,
}

/// The most fields that a header can count.
pub(crate) const MAX_FIELDS: u64 = (1 << 29) - 1;

/// A header. Its upper half, `info`, is a record's shape, a constructor's tag, or the length of
/// a string as an encoded integer.
pub const fn header(kind: Kind, fields: u64, info: u32) -> Word {
    (info as Word) << 32 | fields << 3 | kind as Word
}

/// No string has this header, since its upper half is odd.
pub const BOXED_FLOAT_HEADER: Word = header(Kind::Raw, 1, 1);

/// The header of an array, a record or a reference whose floats are unboxed.
pub const fn floats_header(fields: u64) -> Word {
    header(Kind::Raw, fields, 3)
}

/// Where the header and its upper half lie, from a pointer with [`HEADED_TAG`].
pub const HEADER_OFFSET: i32 = -9;
pub const INFO_OFFSET: i32 = -5;

/// Where a closure's number of fields and its arity lie, as 32-bit numbers, from its code.
pub const CODE_FIELDS_OFFSET: i32 = -8;
pub const CODE_ARITY_OFFSET: i32 = -4;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_floats_are_immediates() {
        for number in [0.0, -0.0, 1.0, -2.5, 2e-19, 3e19, f64::INFINITY, f64::NAN, 5e-324] {
            let word = encode_float(number).expect("an immediate");
            assert_eq!(decode_float(word).to_bits(), number.to_bits());
        }
    }

    #[test]
    fn extreme_floats_need_a_box() {
        for number in [1e-20, -1e20, 1e100, 1e-200] {
            assert_eq!(encode_float(number), None);
        }
    }

    #[test]
    fn integers_keep_63_bits() {
        for number in [0, -1, (1 << 62) - 1, -(1 << 62)] {
            assert_eq!(decode_int(encode_int(number)), number);
        }
    }
}
