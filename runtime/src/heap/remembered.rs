//! The slots outside the nursery that may point into it.
//!
//! The write barrier appends to this set through [`Context::remembered_next`]. It records single
//! slots, so a store into a huge array costs a minor collection no more than any other. A slot
//! that holds a young value is in the set, which lets the barrier skip most repeats.

use super::is_young;
use crate::abi::Context;
use crate::layout::{WORD_BYTES, Word};
use crate::object::load;

const MIN_FREE_SLOTS: usize = 1024;

#[derive(Default)]
pub struct Remembered {
    /// Its length lags behind what the barrier has appended.
    slots: Vec<Word>,
}

impl Remembered {
    pub fn slots(&mut self, context: &Context) -> &[Word] {
        let count = (context.remembered_next - self.slots.as_ptr() as Word) / WORD_BYTES;
        // SAFETY: the barrier wrote these entries, within the capacity that `publish` gave it.
        unsafe { self.slots.set_len(count as usize) };
        &self.slots
    }

    pub fn clear(&mut self, context: &mut Context) {
        self.slots.clear();
        self.publish(context);
    }

    pub fn insert(&mut self, context: &mut Context, slot: Word) -> Option<()> {
        if context.remembered_next == context.remembered_end {
            self.make_room(context)?;
        }
        self.slots(context);
        self.slots.push(slot);
        self.publish(context);
        Some(())
    }

    /// Makes the set at most half full.
    pub fn make_room(&mut self, context: &mut Context) -> Option<()> {
        self.slots(context);
        // A loop can store young and old values by turns without ever allocating, so the set
        // must shed stale entries and repeats. Sorting pays only once it is large.
        if self.slots.len() >= 1 << 22 {
            let region = context as *mut Context as Word;
            // SAFETY: old objects have not moved since their slots were recorded.
            self.slots.retain(|&slot| is_young(unsafe { load(slot) }, region));
            self.slots.sort_unstable();
            self.slots.dedup();
        }
        let grown = self.slots.try_reserve_exact(self.slots.len().max(MIN_FREE_SLOTS));
        self.publish(context);
        grown.ok()
    }

    fn publish(&mut self, context: &mut Context) {
        let free = self.slots.spare_capacity_mut().as_mut_ptr_range();
        context.remembered_next = free.start as Word;
        context.remembered_end = free.end as Word;
    }
}
