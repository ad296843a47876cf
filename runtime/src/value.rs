//! A read-only view of a value, for the host.

use crate::layout::{
    BOXED_FLOAT_HEADER, FLOAT_TAG, HEADED_TAG, Kind, TAG_MASK, WORD_BYTES, Word, decode_float,
    decode_int,
};
use crate::object::{Header, bare_field_count, fields, is_pointer, load};
use crate::shapes::Shapes;
use crate::strings::Text;

/// A value of the running program.
///
/// Values do not carry their types, so the host asks for what the type promises. A question that
/// does not fit gives `None` or a meaningless answer, but is never unsafe.
#[derive(Clone, Copy)]
pub struct Value<'heap> {
    word: Word,
    shapes: &'heap Shapes,
}

impl<'heap> Value<'heap> {
    /// # Safety
    /// `word` is a value, and nothing is collected or mutated during `'heap`.
    pub(crate) unsafe fn new(word: Word, shapes: &'heap Shapes) -> Value<'heap> {
        Value { word, shapes }
    }

    /// An integer, a Boolean, or the tag of a constructor without fields.
    pub fn int(self) -> Option<i64> {
        (self.word & 1 == 0).then(|| decode_int(self.word))
    }

    pub fn float(self) -> Option<f64> {
        if self.word & TAG_MASK == FLOAT_TAG {
            return Some(decode_float(self.word));
        }
        // SAFETY: the header says that there is one field.
        (self.header()?.0 == BOXED_FLOAT_HEADER)
            .then(|| f64::from_bits(unsafe { load(fields(self.word)) }))
    }

    pub fn string(self) -> Option<String> {
        let header = self.header().filter(|header| header.is_raw())?;
        let width = if header.is(Kind::Wide) { 4 } else { 1 };
        // SAFETY: the object is alive, and is read as a string only if the characters fit in it.
        unsafe {
            let fits = header.length() as u64 * width <= header.field_count() * WORD_BYTES;
            fits.then(|| Text::of(self.word).to_str().into_owned())
        }
    }

    /// The field of a record, by the number of its label.
    pub fn field(self, label: u32) -> Option<Value<'heap>> {
        self.argument(self.shapes.position(self.header()?.info(), label)?)
    }

    /// The tag of a variant, or of a constructor with fields.
    pub fn tag(self) -> Option<u32> {
        // Only the sole constructor with fields of its type goes without a header.
        is_pointer(self.word).then(|| self.header().map_or(0, Header::info))
    }

    /// A field of a variant or of a constructed value, by position.
    pub fn argument(self, index: u32) -> Option<Value<'heap>> {
        let count = match self.header() {
            // SAFETY: it is the header of a live object.
            Some(header) if header.is(Kind::Values) => unsafe { header.field_count() },
            None if is_pointer(self.word) => bare_field_count(self.word),
            _ => 0,
        };
        let index = Some(u64::from(index)).filter(|&index| index < count)?;
        // SAFETY: the object has this field, and its fields are values.
        Some(Value { word: unsafe { load(fields(self.word) + index * WORD_BYTES) }, ..self })
    }

    fn header(self) -> Option<Header> {
        // SAFETY: a value with this tag points to a live object with a header.
        (self.word & TAG_MASK == HEADED_TAG).then(|| unsafe { Header::of(self.word) })
    }
}
