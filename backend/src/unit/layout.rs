//! The layout of each kind of object, shared by static data and allocation.

use fsub_middle::closures::{FunctionId, Tag};
use fsub_runtime::layout::{
    HEADED_TAG, Kind, PAIR_TAG, TRIPLE_TAG, WORD_BYTES, Word, floats_header, header,
};

#[derive(Clone, Copy)]
pub struct Layout {
    pub header: Option<Header>,
    /// At least one: the fields that an object lacks are zero.
    pub fields: usize,
    /// The low bits of a pointer to the object.
    pub tag: Word,
}

#[derive(Clone, Copy)]
pub enum Header {
    Word(Word),
    Code(FunctionId),
}

impl Layout {
    /// A record, reference or array; `info` is the upper half of the header.
    pub fn values(fields: usize, info: u32) -> Layout {
        let fields = fields.max(1);
        Layout::headed(Header::Word(header(Kind::Values, fields as u64, info)), fields)
    }

    /// A record or a reference of unboxed floats.
    pub fn floats(fields: usize) -> Layout {
        Layout::headed(Header::Word(floats_header(fields as u64)), fields)
    }

    /// A constructor needs no header if its size shows in the pointer and no other has fields.
    pub fn constructed(tag: Tag) -> Layout {
        let is_alone = tag.family.is_some_and(|family| family.blocks == 1);
        match tag.arity {
            2 if is_alone => Layout { header: None, fields: 2, tag: PAIR_TAG },
            3 if is_alone => Layout { header: None, fields: 3, tag: TRIPLE_TAG },
            arity => Layout::values(arity as usize, tag.number),
        }
    }

    pub fn headed(header: Header, fields: usize) -> Layout {
        Layout { header: Some(header), fields, tag: HEADED_TAG }
    }

    pub fn bytes(self) -> u64 {
        self.header_bytes() + self.fields as u64 * WORD_BYTES
    }

    /// What to add to the object's first address to get a pointer to it.
    pub fn pointer_offset(self) -> u64 {
        self.header_bytes() + self.tag
    }

    fn header_bytes(self) -> u64 {
        if self.header.is_some() { WORD_BYTES } else { 0 }
    }
}

/// Where a field lies from a pointer with the low bits `tag`.
pub fn field_offset(tag: Word, index: u32) -> i32 {
    (u64::from(index) * WORD_BYTES) as i32 - tag as i32
}
