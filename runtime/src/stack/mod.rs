//! The program's own stack, and the roots in it.
//!
//! After a minor collection no frame holds a young value, and that stays so until the frame runs
//! again. A *return barrier* records this: it replaces a return address with that of a stub, which
//! removes the barrier and goes on to the real address. A minor collection stops at the first
//! barrier it meets, so its cost does not depend on the depth of the stack.

mod frames;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::abi::{Context, FrameMap, STACK_GUARD_BYTES};
use crate::host::Failure;
use crate::layout::{WORD_BYTES, Word};
use crate::object::{load, store};
use crate::platform::{Access, Mapping};
pub use frames::Frames;

/// The bytes of stack between return barriers, normally and in stress mode.
const BARRIER_SPACING: u64 = 4096;
const STRESS_BARRIER_SPACING: u64 = 96;

/// A stack that stays this shallow is not worth a huge page.
const SHALLOW_BYTES: u64 = 128 << 10;

/// The least by which [`Stack::grow`] goes beyond what is asked.
const GROWTH_BYTES: u64 = 64 << 10;

pub struct Stack {
    memory: Mapping,
    /// By return address.
    maps: FxHashMap<Word, FrameMap>,
    /// The return addresses that barriers replaced, outermost first. The stub pops them by
    /// lowering [`Context::barrier_top`].
    replaced: Vec<Word>,
    /// Where each of those barriers lies.
    places: Vec<Word>,
    /// The return address that marks a barrier.
    barrier: Word,
    spacing: u64,
}

impl Stack {
    pub fn new(bytes: u64, barrier: Word, stress: bool) -> Option<Stack> {
        let memory = Mapping::reserved(STACK_GUARD_BYTES + bytes)?;
        memory.protect(memory.start()..memory.start() + STACK_GUARD_BYTES, Access::None)?;
        memory.prefer_huge_pages(memory.start()..memory.end() - SHALLOW_BYTES.min(bytes));
        let spacing = if stress { STRESS_BARRIER_SPACING } else { BARRIER_SPACING };
        Some(Stack {
            memory,
            maps: FxHashMap::default(),
            replaced: Vec::new(),
            places: Vec::new(),
            barrier,
            spacing,
        })
    }

    /// The usable addresses. The guard lies just below.
    pub fn bounds(&self) -> Range<Word> {
        self.memory.start() + STACK_GUARD_BYTES..self.memory.end()
    }

    pub fn exhausted(&self) -> Failure {
        Failure::StackExhausted { limit: self.bounds().end - self.bounds().start }
    }

    /// Makes the stack usable down to `address` at least, and says how far it is.
    pub fn grow(&self, address: Word) -> Result<Word, Failure> {
        let Range { start, end } = self.bounds();
        let limit = address.saturating_sub(GROWTH_BYTES.max((end - address) / 8)).max(start);
        let is_usable = limit <= address && self.memory.commit(limit..end).is_some();
        if is_usable { Ok(limit) } else { Err(self.exhausted()) }
    }

    /// The bytes in use while a helper runs.
    pub fn depth(&self, context: &Context) -> u64 {
        if context.innermost == 0 { 0 } else { self.memory.end() - context.innermost }
    }

    pub fn describe(&mut self, frames: impl IntoIterator<Item = (Word, FrameMap)>) {
        self.maps.extend(frames);
    }

    /// Forgets all frames.
    pub fn clear(&mut self, context: &mut Context) {
        (context.innermost, context.pending_levels, context.handler) = (0, 0, 0);
        self.keep_barriers(0, context);
    }

    /// Forgets the barriers in the frames that a jump to the innermost handler leaves.
    pub fn unwind(&mut self, context: &mut Context) {
        let standing = &self.places[..self.barriers_left(context)];
        self.keep_barriers(standing.partition_point(|&place| place > context.handler), context);
    }

    fn keep_barriers(&mut self, count: usize, context: &mut Context) {
        self.replaced.truncate(count);
        self.places.truncate(count);
        context.barrier_top = self.replaced.as_ptr_range().end as Word;
        context.lowest_barrier = self.places.last().copied().unwrap_or(Word::MAX);
    }

    /// Gives back the memory of a stack that is not in use.
    pub fn release(&self) {
        self.memory.release(self.bounds());
    }

    pub fn frames(&self, context: &Context) -> Frames<'_> {
        let standing = self.barriers_left(context).min(self.replaced.len());
        Frames { stack: self, links: self.links(context), replaced: &self.replaced[..standing] }
    }

    /// Visits the slots that may hold young values, and leaves barriers on the assumption that
    /// they will not afterwards.
    ///
    /// # Safety
    /// `context` describes this stack, and every call in it has a map.
    pub unsafe fn visit_recent(&mut self, context: &mut Context, mut visit: impl FnMut(Word)) {
        let standing = self.barriers_left(context);
        self.keep_barriers(standing, context);
        let barrier = self.barrier;
        let mut maps = Maps::new(&self.maps);
        let mut links = self.links(context);
        let mut last_barrier = links.start;
        while !links.is_empty() {
            // SAFETY: a link is in the stack, and the map of a call leads to the next link.
            unsafe {
                let address = load(links.start);
                if address == barrier {
                    break;
                }
                if links.start - last_barrier >= self.spacing
                    && self.replaced.try_reserve(1).is_ok()
                    && self.places.try_reserve(1).is_ok()
                {
                    self.replaced.push(address);
                    self.places.push(links.start);
                    store(links.start, barrier);
                    last_barrier = links.start;
                }
                links.start = maps.visit(links.start, address, &mut visit);
            }
        }
        self.replaced[standing..].reverse();
        self.places[standing..].reverse();
        self.keep_barriers(self.places.len(), context);
    }

    /// Visits every slot that holds a value.
    ///
    /// # Safety
    /// As for [`Stack::visit_recent`].
    pub unsafe fn visit_all(&self, context: &Context, mut visit: impl FnMut(Word)) {
        let mut replaced = self.replaced[..self.barriers_left(context)].iter().rev();
        let barrier = self.barrier;
        let mut maps = Maps::new(&self.maps);
        let mut links = self.links(context);
        while !links.is_empty() {
            // SAFETY: a link is in the stack, and the map of a call leads to the next link.
            let mut address = unsafe { load(links.start) };
            if address == barrier {
                address = *replaced.next().expect("each barrier replaced an address");
            }
            links.start = maps.visit(links.start, address, &mut visit);
        }
    }

    /// The range in which return addresses into generated code lie, starting with one. The last
    /// word of the stack returns to the runtime.
    fn links(&self, context: &Context) -> Range<Word> {
        let end = self.memory.end() - WORD_BYTES;
        if context.innermost == 0 { end..end } else { context.innermost..end }
    }

    /// How many barriers have not been returned through.
    fn barriers_left(&self, context: &Context) -> usize {
        ((context.barrier_top - self.replaced.as_ptr() as Word) / WORD_BYTES) as usize
    }
}

/// Finds frame maps, at once where a recursion repeats one.
struct Maps<'a> {
    all: &'a FxHashMap<Word, FrameMap>,
    last: (Word, FrameMap),
}

impl<'a> Maps<'a> {
    fn new(all: &'a FxHashMap<Word, FrameMap>) -> Maps<'a> {
        Maps { all, last: (0, FrameMap::default()) }
    }

    /// Visits the frame above `link`, which returns to `address`. Returns the next link.
    #[inline(always)]
    fn visit(&mut self, link: Word, address: Word, visit: &mut impl FnMut(Word)) -> Word {
        if self.last.0 != address {
            self.last = (address, self.all[&address]);
        }
        let FrameMap { size, mut live, offset, residents, resident_offset } = self.last.1;
        let slot = |offset: u32, index: u32| {
            link + u64::from(offset) + (1 + u64::from(index)) * WORD_BYTES
        };
        for index in 0..residents {
            visit(slot(resident_offset, index));
        }
        while live != 0 {
            visit(slot(offset, live.trailing_zeros()));
            live &= live - 1;
        }
        slot(size, 0)
    }
}
