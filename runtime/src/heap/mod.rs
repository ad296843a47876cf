//! The heap: a nursery that is emptied by copying, and an old space that is compacted in place.
//!
//! Whatever survives one minor collection is promoted. That is cheap even if it dies soon after,
//! because a major collection never touches dead objects. Compacting in place needs no second
//! space, so the peak is the size of the old space itself.

mod major;
mod minor;
mod policy;
mod prefetch;
mod remembered;
#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering;
use std::time::Instant;

use crate::abi::{
    COLUMNS_OFFSET, Context, GLOBALS_OFFSET, MAX_ALLOCATION_BYTES, NURSERY_OFFSET, REGION_BYTES,
};
use crate::host::Failure;
use crate::layout::{HEADED_TAG, MAX_FIELDS, WORD_BYTES, Word};
use crate::object::{Header, POISON, fill, is_pointer, store};
use crate::platform::Mapping;
use crate::sampler::COLLECTING;
use crate::settings::Statistics;
use crate::stack::{Frames, Stack};
use major::Marks;
use minor::Evacuation;
use policy::Policy;
use remembered::Remembered;

/// Helpers put larger objects straight into the old space.
const LARGE_BYTES: u64 = 128 << 10;

/// The old space is committed in pieces of this size.
const COMMIT_BYTES: u64 = 2 << 20;

pub struct Heap {
    pub stack: Stack,
    /// Holds the context, the globals and the nursery.
    region: Mapping,
    /// Where allocation started after the last minor collection.
    nursery_start: Word,
    old: Mapping,
    old_top: Word,
    /// How far the old space is committed.
    old_usable: Word,
    /// The work list of a minor collection: at worst, an entry for each word of the nursery.
    pending: Mapping,
    remembered: Remembered,
    global_count: u64,
    policy: Policy,
    statistics: Statistics,
}

impl Heap {
    /// The address space that a heap takes whatever its limit: the region, the work list, and the
    /// slack of the old space.
    pub const OVERHEAD_BYTES: u64 = 2 * REGION_BYTES - NURSERY_OFFSET + 2 * MAX_ALLOCATION_BYTES;

    /// A heap for `limit` bytes of live data.
    pub fn new(stack: Stack, limit: u64, stress: bool) -> Option<Heap> {
        let policy = Policy::new(limit, stress);
        // The bit that says "full" must be clear throughout the region.
        let region = Mapping::aligned(REGION_BYTES, 2 * REGION_BYTES)?;
        let pending = Mapping::new(REGION_BYTES - NURSERY_OFFSET)?;
        let old = Mapping::reserved(policy.old_capacity())?;
        region.prefer_huge_pages(region.start() + NURSERY_OFFSET..region.end());
        old.prefer_huge_pages(old.start()..old.end());
        let mut heap = Heap {
            stack,
            nursery_start: 0,
            old_top: old.start(),
            old_usable: old.start(),
            region,
            old,
            pending,
            remembered: Remembered::default(),
            global_count: 0,
            policy,
            statistics: Statistics::default(),
        };
        heap.empty();
        Some(heap)
    }

    /// Forgets every object and global, and gives back their memory.
    pub fn reset(&mut self) {
        // SAFETY: these are the globals.
        unsafe { fill(self.region.start() + GLOBALS_OFFSET, self.global_count, 0) };
        self.region.release(self.region.start() + NURSERY_OFFSET..self.region.end());
        self.release_old(self.old.start());
        self.stack.release();
        self.empty();
    }

    fn empty(&mut self) {
        self.old_top = self.old.start();
        self.global_count = 0;
        self.policy.reset();
        self.statistics = Statistics::default();
        self.remembered.clear(context_of(&mut self.region));
        self.clear_stack();
        self.open_nursery(0);
    }

    pub fn clear_stack(&mut self) {
        self.stack.clear(context_of(&mut self.region));
    }

    pub fn unwind_stack(&mut self) {
        self.stack.unwind(context_of(&mut self.region));
    }

    pub fn context(&mut self) -> &mut Context {
        context_of(&mut self.region)
    }

    /// The context, for the stubs, which use it while other references come and go.
    pub fn context_pointer(&self) -> *mut Context {
        self.region.start() as *mut Context
    }

    /// The stack of a program that has stopped.
    pub fn frames(&mut self) -> Frames<'_> {
        self.stack.frames(context_of(&mut self.region))
    }

    pub fn statistics(&self) -> Statistics {
        // SAFETY: the region starts with the context.
        let young = unsafe { (*self.context_pointer()).heap_pointer } - self.nursery_start;
        Statistics { allocated_bytes: self.statistics.allocated_bytes + young, ..self.statistics }
    }

    pub fn limit(&self) -> u64 {
        self.policy.limit()
    }

    pub fn exhausted(&self) -> Failure {
        Failure::HeapExhausted { limit: self.limit() }
    }

    /// # Safety
    /// There are at most `MAX_COLUMNS` columns.
    pub unsafe fn set_columns(&mut self, columns: &[*const u32]) {
        let cells = (self.region.start() + COLUMNS_OFFSET) as *mut *const u32;
        // SAFETY: the region has room for that many.
        unsafe { cells.copy_from_nonoverlapping(columns.as_ptr(), columns.len()) };
    }

    /// # Safety
    /// `number` is below `MAX_GLOBALS`, and `value` is a value.
    pub unsafe fn set_global(&mut self, number: u64, value: Word) -> Result<(), Failure> {
        let slot = self.region.start() + GLOBALS_OFFSET + number * WORD_BYTES;
        if self.is_young(value) {
            let remembered = self.remembered.insert(context_of(&mut self.region), slot);
            remembered.ok_or_else(|| self.exhausted())?;
        }
        self.global_count = self.global_count.max(number + 1);
        // SAFETY: the slot is among the globals.
        unsafe { store(slot, value) };
        Ok(())
    }

    pub fn grow_remembered(&mut self) -> Result<(), Failure> {
        self.remembered.make_room(context_of(&mut self.region)).ok_or_else(|| self.exhausted())
    }

    /// Allocates an object whose fields the caller must fill, with no other values than `roots`.
    ///
    /// # Safety
    /// `header` counts `fields` fields, and the conditions of [`Heap::reserve`] hold.
    #[inline(always)]
    pub unsafe fn allocate(
        &mut self,
        header: Word,
        fields: u64,
        roots: &mut [Word],
    ) -> Result<Word, Failure> {
        let bytes = (fields.min(MAX_FIELDS) + 1) * WORD_BYTES;
        // SAFETY: the caller's promise; and each branch finds `bytes` of unused memory.
        unsafe {
            let start = if fields > MAX_FIELDS {
                return Err(self.exhausted());
            } else if bytes >= LARGE_BYTES {
                self.allocate_old(bytes, !Header(header).is_raw(), roots)?
            } else {
                if self.context().heap_pointer + bytes >= self.region.end() {
                    self.reserve(bytes, roots)?;
                }
                self.context().heap_pointer += bytes;
                self.context().heap_pointer - bytes
            };
            store(start, header);
            Ok(start + WORD_BYTES + HEADED_TAG)
        }
    }

    /// Gives the address of so many bytes of the old space, which the caller must fill with objects.
    ///
    /// # Safety
    /// As for [`Heap::reserve`].
    #[inline(never)]
    pub unsafe fn allocate_old(
        &mut self,
        bytes: u64,
        holds_roots: bool,
        roots: &mut [Word],
    ) -> Result<Word, Failure> {
        if bytes > self.policy.limit() {
            return Err(self.exhausted());
        }
        // An old object must not start out with young values in it.
        if self.policy.wants_major(self.old_bytes() + bytes)
            || holds_roots && roots.iter().any(|&root| self.is_young(root))
        {
            // SAFETY: the caller's promise.
            unsafe { self.collect(0, bytes, roots)? };
        }
        let nursery_bytes = self.region.end() - self.nursery_start;
        if self.old_room(bytes + nursery_bytes) < bytes + nursery_bytes {
            return Err(self.exhausted());
        }
        self.statistics.allocated_bytes += bytes;
        self.old_top += bytes;
        Ok(self.old_top - bytes)
    }

    /// Empties the nursery, and leaves room in it for `bytes`. The heap is intact after a failure.
    ///
    /// # Safety
    /// The stack is suspended at a call with a map, or is clear. `roots` are values, and with the
    /// stack and the globals they are all that the program will use again.
    pub unsafe fn reserve(&mut self, bytes: u64, roots: &mut [Word]) -> Result<(), Failure> {
        debug_assert!(bytes <= MAX_ALLOCATION_BYTES);
        // SAFETY: the caller's promise.
        unsafe { self.collect(bytes, 0, roots) }
    }

    /// Collects ahead of allocating so many bytes in the nursery and in the old space.
    ///
    /// # Safety
    /// As for [`Heap::reserve`].
    #[inline(never)]
    unsafe fn collect(&mut self, young: u64, old: u64, roots: &mut [Word]) -> Result<(), Failure> {
        // A browser gives Rust no clock.
        let started = (!cfg!(target_family = "wasm")).then(Instant::now);
        COLLECTING.store(true, Ordering::Relaxed);
        // SAFETY: the caller's promise; and the nursery is empty for the major collection.
        let within_limit = unsafe {
            self.collect_minor(roots);
            !self.policy.wants_major(self.old_bytes() + old)
                || self.collect_major(old, roots).is_some()
                    && self.old_bytes() + old <= self.policy.limit()
        };
        let has_room = self.open_nursery(young);
        COLLECTING.store(false, Ordering::Relaxed);
        self.statistics.collection_time += started.map(|it| it.elapsed()).unwrap_or_default();
        if within_limit && has_room { Ok(()) } else { Err(self.exhausted()) }
    }

    /// # Safety
    /// As for [`Heap::reserve`].
    unsafe fn collect_minor(&mut self, roots: &mut [Word]) {
        let (region, old_top) = (self.region.start(), self.old_top);
        let context = context_of(&mut self.region);
        let allocated = context.heap_pointer - self.nursery_start;
        // SAFETY: the old space always has room for the whole nursery, and these are all the slots
        // outside it that can point into it.
        unsafe {
            let mut evacuation = Evacuation::new(region, old_top, self.pending.start());
            roots.iter_mut().for_each(|root| evacuation.visit(root as *mut Word as Word));
            self.stack.visit_recent(context, |slot| evacuation.visit(slot));
            self.remembered.slots(context).iter().for_each(|&slot| evacuation.visit(slot));
            self.old_top = evacuation.top();
            if self.policy.is_stressed() {
                fill(self.nursery_start, allocated / WORD_BYTES, POISON);
            }
        }
        self.remembered.clear(context);
        self.policy.after_minor(allocated, self.old_top - old_top);
        self.statistics.allocated_bytes += allocated;
        self.statistics.minor_collections += 1;
    }

    /// Returns `None`, having changed nothing, if there is no memory for the collection itself.
    ///
    /// # Safety
    /// As for [`Heap::reserve`], and the nursery is empty.
    unsafe fn collect_major(&mut self, wanted: u64, roots: &mut [Word]) -> Option<()> {
        let before = self.old_top;
        let mut marks = Marks::new(self.old.start()..before)?;
        // SAFETY: both passes see every root once, and all objects are in the old space or static.
        unsafe {
            self.visit_roots(roots, |slot| marks.trace(slot));
            let compaction = marks.plan(self.policy.is_thorough(self.old_bytes() + wanted))?;
            if compaction.moves_anything() {
                self.visit_roots(roots, |slot| compaction.update(slot));
            }
            self.old_top = compaction.slide();
            if self.policy.is_stressed() {
                fill(self.old_top, (before - self.old_top) / WORD_BYTES, POISON);
            }
        }
        let stack_bytes = self.stack.depth(context_of(&mut self.region));
        let needed = self.policy.after_major(self.old_bytes() + wanted, stack_bytes);
        self.release_old(self.old_top.max(self.old.start() + needed));
        self.statistics.major_collections += 1;
        Some(())
    }

    /// # Safety
    /// As for [`Heap::reserve`].
    unsafe fn visit_roots(&mut self, roots: &mut [Word], mut visit: impl FnMut(Word)) {
        roots.iter_mut().for_each(|root| visit(root as *mut Word as Word));
        let globals = self.region.start() + GLOBALS_OFFSET;
        (0..self.global_count).for_each(|number| visit(globals + number * WORD_BYTES));
        // SAFETY: the caller's promise.
        unsafe { self.stack.visit_all(context_of(&mut self.region), visit) };
    }

    /// Starts an empty nursery, no larger than the old space could take in. Says whether
    /// `request` bytes fit.
    fn open_nursery(&mut self, request: u64) -> bool {
        let wanted = self.policy.nursery_bytes().max(request);
        let bytes = wanted.min(self.old_room(wanted + WORD_BYTES).saturating_sub(WORD_BYTES));
        // The heap pointer must stay inside the region, so its last word is never used.
        self.nursery_start = self.region.end() - WORD_BYTES - bytes;
        self.context().heap_pointer = self.nursery_start;
        request <= bytes
    }

    /// The bytes that the old space has free, having tried to make that `wanted`.
    fn old_room(&mut self, wanted: u64) -> u64 {
        if self.old_top + wanted > self.old_usable {
            let end = (self.old_top + wanted).next_multiple_of(COMMIT_BYTES).min(self.old.end());
            if self.old.commit(self.old_usable..end).is_some() {
                self.old_usable = end;
            }
        }
        self.old_usable - self.old_top
    }

    /// Gives back the memory of the old space from `start` on.
    fn release_old(&mut self, start: Word) {
        self.old.release(start..self.old_usable);
        self.old_usable = self.old_usable.min(start);
    }

    fn old_bytes(&self) -> u64 {
        self.old_top - self.old.start()
    }

    fn is_young(&self, value: Word) -> bool {
        is_young(value, self.region.start())
    }
}

fn is_young(value: Word, region: Word) -> bool {
    value ^ region < REGION_BYTES && is_pointer(value)
}

fn context_of(region: &mut Mapping) -> &mut Context {
    // SAFETY: the region starts with the context, for which zeros are valid. Generated code and
    // the stubs use it only while no function of the heap is running.
    unsafe { &mut *(region.start() as *mut Context) }
}
