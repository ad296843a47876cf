//! Allocating objects, and changing them.

use std::hint::cold_path;

use fsub_runtime::abi::{Helper, REGION_BYTES};
use fsub_runtime::layout::{
    BOXED_FLOAT_HEADER, HEADED_TAG, WORD_BYTES, Word, decode_int, encode_float, encode_int,
};
use fsub_runtime::object::{fields, is_pointer, load, store};
use fsub_runtime::{scalar, string_words};

use super::{Machine, Outcome};
use crate::image::Fault;
use crate::portable::bytecode::Element;
use crate::unit::statics::NARROW_CHARACTERS;

impl Machine<'_> {
    /// Gives the address of so many bytes of the nursery.
    #[inline(always)]
    pub(super) unsafe fn allocate(&self, bytes: u64) -> Outcome<Word> {
        // SAFETY: the condition of the machine.
        unsafe {
            if ((*self.context).heap_pointer + bytes) & REGION_BYTES != 0 {
                cold_path();
                self.help(Helper::Collect, [bytes, 0, 0])?;
            }
            (*self.context).heap_pointer += bytes;
            Ok((*self.context).heap_pointer - bytes)
        }
    }

    #[inline(always)]
    pub(super) unsafe fn box_float(&self, bits: Word) -> Outcome<Word> {
        match encode_float(f64::from_bits(bits)) {
            Some(immediate) => Ok(immediate),
            // SAFETY: the condition of the machine.
            None => unsafe { self.raw_object(BOXED_FLOAT_HEADER, bits) },
        }
    }

    /// The static strings of one narrow character start at `table`, and take two words each.
    #[inline(always)]
    pub(super) unsafe fn string_of_code(&self, code: Word, table: Word) -> Outcome<Word> {
        if code < encode_int(NARROW_CHARACTERS.into()) {
            return Ok(table + code * WORD_BYTES);
        }
        let words = string_words(scalar(decode_int(code)).encode_utf8(&mut [0; 4]));
        // SAFETY: the condition of the machine.
        unsafe { self.raw_object(words[0], words[1]) }
    }

    #[inline(always)]
    unsafe fn raw_object(&self, header: Word, field: Word) -> Outcome<Word> {
        // SAFETY: the condition of the machine.
        unsafe {
            let start = self.allocate(2 * WORD_BYTES)?;
            store(start, header);
            store(start + WORD_BYTES, field);
            Ok(start + WORD_BYTES + HEADED_TAG)
        }
    }

    /// The address of an element. Every index is checked, as that costs less here than asking
    /// whether to. A negative one is beyond the end when it is compared without its sign.
    #[inline(always)]
    pub(super) unsafe fn element(
        &self,
        Element { array, index }: Element,
        beyond: u8,
    ) -> Outcome<Word> {
        // SAFETY: the condition of the machine.
        unsafe {
            let (length, index) = (fields(self.read(array)), self.read(index));
            if index >= load(length) {
                return Err(self.fail(Fault::IndexOutOfRange));
            }
            Ok(length + (1 + (index >> 1) + Word::from(beyond)) * WORD_BYTES)
        }
    }

    /// Stores a word behind the write barrier. A slot that holds a young value has a record already.
    #[inline(always)]
    pub(super) unsafe fn assign(&self, slot: Word, word: Word, is_value: bool) -> Outcome {
        let is_in_region = |address: Word| address ^ self.region() < REGION_BYTES;
        let is_young = |value| is_in_region(value) && is_pointer(value);
        // SAFETY: the condition of the machine.
        unsafe {
            if is_value && is_young(word) && !is_in_region(slot) && !is_young(load(slot)) {
                if (*self.context).remembered_next == (*self.context).remembered_end {
                    self.help(Helper::GrowRemembered, [0; 3])?;
                }
                store((*self.context).remembered_next, slot);
                (*self.context).remembered_next += WORD_BYTES;
            }
            store(slot, word);
        }
        Ok(())
    }
}
