//! Making arrays, and changing one of unboxed floats into one of values.

use std::slice;

use crate::heap::Heap;
use crate::host::Failure;
use crate::layout::{
    BOXED_FLOAT_HEADER, HEADED_TAG, Kind, WORD_BYTES, Word, encode_float, encode_int,
    floats_header, header,
};
use crate::object::{Header, fields, fill, store};

const BOX_BYTES: u64 = 2 * WORD_BYTES;

/// The conditions of [`Heap::reserve`] are those of each unsafe function here.
impl Heap {
    pub unsafe fn array(&mut self, length: i64, element: Word) -> Result<Word, Failure> {
        let (count, mut roots) = (field_count(length)?, [element]);
        // SAFETY: the caller's promise; and the array has `count` fields.
        unsafe {
            let array = self.allocate(header(Kind::Values, count, 0), count, &mut roots)?;
            Ok(initialised(array, length, roots[0]))
        }
    }

    pub unsafe fn raw_array(&mut self, length: i64, bits: Word) -> Result<Word, Failure> {
        let count = field_count(length)?;
        // SAFETY: as for `array`.
        unsafe {
            Ok(initialised(self.allocate(floats_header(count), count, &mut [])?, length, bits))
        }
    }

    /// The boxes are made all at once, so that no collection sees the array half changed, and in the
    /// old space, so that no slot needs recording.
    pub unsafe fn box_elements(&mut self, array: Word) -> Result<(), Failure> {
        let immediate = |bits: Word| encode_float(f64::from_bits(bits));
        // SAFETY: the caller's promise; and there is room for a box for each float that needs one.
        unsafe {
            let boxes = elements(array).iter().filter(|&&bits| immediate(bits).is_none()).count();
            let mut roots = [array];
            let mut next = self.allocate_old(boxes as u64 * BOX_BYTES, false, &mut roots)?;
            let (start, count) = (fields(roots[0]), Header::of(roots[0]).field_count());
            for element in &mut slice::from_raw_parts_mut(start as *mut Word, count as usize)[1..] {
                *element = immediate(*element).unwrap_or_else(|| {
                    store(next, BOXED_FLOAT_HEADER);
                    store(next + WORD_BYTES, *element);
                    next += BOX_BYTES;
                    next - WORD_BYTES + HEADED_TAG
                });
            }
            store(start - WORD_BYTES, header(Kind::Values, count, 0));
        }
        Ok(())
    }
}

fn field_count(length: i64) -> Result<u64, Failure> {
    Ok(1 + u64::try_from(length).map_err(|_| Failure::NegativeLength)?)
}

/// # Safety
/// `array` has just been allocated for so many elements.
unsafe fn initialised(array: Word, length: i64, element: Word) -> Word {
    // SAFETY: the caller's promise.
    unsafe {
        store(fields(array), encode_int(length));
        fill(fields(array) + WORD_BYTES, length as u64, element);
    }
    array
}

/// # Safety
/// `array` is an array, and nothing is collected or mutated during `'a`.
pub unsafe fn elements<'a>(array: Word) -> &'a [Word] {
    // SAFETY: the header counts the length and the elements that follow it.
    unsafe {
        let count = Header::of(array).field_count() as usize;
        &slice::from_raw_parts(fields(array) as *const Word, count)[1..]
    }
}
