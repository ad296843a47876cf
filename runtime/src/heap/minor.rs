//! The minor collection: copies what is alive in the nursery to the end of the old space.
//!
//! Copying is depth first, first field first, which is the order in which programs tend to walk
//! their data. A copied object's first word is overwritten with its new pointer. No field could
//! hold such a pointer before the collection, so this works for objects without a header too.

use crate::abi::REGION_BYTES;
use crate::layout::{HEADED_TAG, PAIR_TAG, TAG_MASK, TRIPLE_TAG, WORD_BYTES, Word};
use crate::object::{Header, is_pointer, load, store};

/// Keeps the bits that tell whether a word is odd and within the region.
const YOUNG_MASK: Word = !(REGION_BYTES - 1) | 1;

#[derive(Clone, Copy)]
pub struct Evacuation {
    /// What [`YOUNG_MASK`] leaves of a young pointer, and of the odd float that looks like one.
    young: Word,
    /// The copies lie from `start` to `top`.
    start: Word,
    top: Word,
    /// A stack of the slots in copies that still point into the nursery.
    pending: Word,
}

impl Evacuation {
    /// # Safety
    /// From `top` and from `pending` on, there is unused memory of the nursery's size.
    pub unsafe fn new(region: Word, top: Word, pending: Word) -> Evacuation {
        Evacuation { young: region | 1, start: top, top, pending }
    }

    pub fn top(&self) -> Word {
        self.top
    }

    /// Moves everything young that `slot` leads to.
    ///
    /// # Safety
    /// `slot` holds a value.
    #[inline(always)]
    pub unsafe fn visit(&mut self, slot: Word) {
        // SAFETY: the caller's promise.
        unsafe {
            let value = load(slot);
            if self.looks_young(value) {
                self.top = self.evacuate(slot, value);
            }
        }
    }

    /// Takes `self` by value to keep it in registers, and returns the new top.
    ///
    /// # Safety
    /// `slot` holds `value`, which looks young.
    unsafe fn evacuate(mut self, mut slot: Word, mut value: Word) -> Word {
        let bottom = self.pending;
        // SAFETY: a young pointer leads to an initialised object, whose fields are values unless
        // it is raw. Each object is copied once, and each of its slots is pending once.
        unsafe {
            loop {
                let first_copied = match value & TAG_MASK {
                    PAIR_TAG => self.move_bare::<2, PAIR_TAG>(slot, value),
                    TRIPLE_TAG => self.move_bare::<3, TRIPLE_TAG>(slot, value),
                    HEADED_TAG => self.move_headed(slot, value),
                    _ => None,
                };
                if let Some(next) = first_copied {
                    (slot, value) = next;
                } else if self.pending == bottom {
                    return self.top;
                } else {
                    self.pending -= WORD_BYTES;
                    slot = load(self.pending);
                    value = load(slot);
                }
            }
        }
    }

    /// Moves an object without a header. Returns the copy's first young slot with its contents.
    #[inline(always)]
    unsafe fn move_bare<const FIELDS: u64, const TAG: Word>(
        &mut self,
        slot: Word,
        value: Word,
    ) -> Option<(Word, Word)> {
        // SAFETY: as in `evacuate`.
        unsafe {
            let from = value - TAG;
            let first = load(from);
            if first.wrapping_sub(self.start) < self.top - self.start && is_pointer(first) {
                store(slot, first);
                return None;
            }
            let to = self.top;
            self.top += FIELDS * WORD_BYTES;
            let next = self.copy_fields(from, to, FIELDS);
            store(from, to + TAG);
            store(slot, to + TAG);
            next
        }
    }

    /// As [`Evacuation::move_bare`], for an object with a header.
    #[inline(always)]
    unsafe fn move_headed(&mut self, slot: Word, value: Word) -> Option<(Word, Word)> {
        // SAFETY: as in `evacuate`.
        unsafe {
            let header = Header::of(value);
            if header.0 & 1 == 1 {
                store(slot, header.0);
                return None;
            }
            let (from, to, count) =
                (value - HEADED_TAG, self.top + WORD_BYTES, header.field_count());
            store(self.top, header.0);
            self.top = to + count * WORD_BYTES;
            store(from - WORD_BYTES, to + HEADED_TAG);
            store(slot, to + HEADED_TAG);
            if header.is_raw() {
                (to as *mut Word).copy_from_nonoverlapping(from as *const Word, count as usize);
                return None;
            }
            self.copy_fields(from, to, count)
        }
    }

    /// Returns the first young slot with its contents, and leaves the others pending.
    #[inline(always)]
    unsafe fn copy_fields(&mut self, from: Word, to: Word, count: u64) -> Option<(Word, Word)> {
        let mut next = None;
        for offset in (0..count).rev().map(|index| index * WORD_BYTES) {
            // SAFETY: as in `evacuate`.
            unsafe {
                let field = load(from + offset);
                store(to + offset, field);
                if self.looks_young(field)
                    && let Some((later, _)) = next.replace((to + offset, field))
                {
                    store(self.pending, later);
                    self.pending += WORD_BYTES;
                }
            }
        }
        next
    }

    #[inline(always)]
    fn looks_young(&self, word: Word) -> bool {
        word & YOUNG_MASK == self.young
    }
}
