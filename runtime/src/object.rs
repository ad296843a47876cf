//! Reading objects in memory.

use crate::layout::{
    CODE_FIELDS_OFFSET, FLOAT_TAG, HEADED_TAG, Kind, PAIR_TAG, TAG_MASK, WORD_BYTES, Word,
};

/// Fills freed memory in stress mode: a pointer that no process can follow.
pub const POISON: Word = 0xDEAD_DEAD_DEAD_DEA9;

/// # Safety
/// `address` is that of an aligned word in mapped memory.
#[inline(always)]
pub unsafe fn load(address: Word) -> Word {
    // SAFETY: the caller's promise.
    unsafe { *(address as *const Word) }
}

/// # Safety
/// As for [`load`], and no Rust reference covers the word.
#[inline(always)]
pub unsafe fn store(address: Word, word: Word) {
    // SAFETY: the caller's promise.
    unsafe { *(address as *mut Word) = word }
}

/// # Safety
/// As for [`store`], for each of the `count` words from `address` on.
pub unsafe fn fill(address: Word, count: u64, word: Word) {
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts_mut(address as *mut Word, count as usize) }.fill(word);
}

#[inline(always)]
pub fn is_pointer(word: Word) -> bool {
    word & 1 == 1 && word & TAG_MASK != FLOAT_TAG
}

/// The address of the first field.
#[inline(always)]
pub fn fields(pointer: Word) -> Word {
    pointer & !TAG_MASK
}

#[derive(Clone, Copy)]
pub struct Header(pub Word);

impl Header {
    /// # Safety
    /// `pointer` has [`HEADED_TAG`] and points to an object.
    #[inline(always)]
    pub unsafe fn of(pointer: Word) -> Header {
        // SAFETY: the header precedes the fields.
        Header(unsafe { load(pointer - HEADED_TAG - WORD_BYTES) })
    }

    pub fn is(self, kind: Kind) -> bool {
        self.0 & TAG_MASK == kind as Word
    }

    /// Whether the collector must leave the fields alone.
    #[inline(always)]
    pub fn is_raw(self) -> bool {
        self.0 & Kind::Raw as Word != 0
    }

    pub fn info(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The length of a string.
    pub fn length(self) -> usize {
        self.info() as usize >> 1
    }

    /// # Safety
    /// This is the header of an object.
    #[inline(always)]
    pub unsafe fn field_count(self) -> u64 {
        if self.0 & TAG_MASK == 0 {
            let count = self.0.wrapping_add_signed(CODE_FIELDS_OFFSET.into());
            // SAFETY: a closure's header is its code, and the count precedes that.
            u64::from(unsafe { *(count as *const u32) })
        } else {
            u64::from(self.0 as u32 >> 3)
        }
    }
}

/// The number of fields behind a pointer to an object without a header.
#[inline(always)]
pub fn bare_field_count(pointer: Word) -> u64 {
    if pointer & TAG_MASK == PAIR_TAG { 2 } else { 3 }
}
