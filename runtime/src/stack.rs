//! The program's own stack, and the roots in it.
//!
//! After a minor collection no frame holds a young value, and that stays so until the frame runs
//! again. A *return barrier* records this: it replaces a return address with that of a stub, which
//! removes the barrier and goes on to the real address. A minor collection stops at the first
//! barrier it meets, so its cost does not depend on the depth of the stack.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::abi::{Context, FrameMap, STACK_GUARD_BYTES};
use crate::layout::{WORD_BYTES, Word};
use crate::object::{load, store};
use crate::platform::{self, Mapping};

/// The bytes of stack between return barriers, normally and in stress mode.
const BARRIER_SPACING: u64 = 4096;
const STRESS_BARRIER_SPACING: u64 = 96;

/// A stack that stays this shallow is not worth a huge page.
const SHALLOW_BYTES: u64 = 128 << 10;

pub struct Stack {
    memory: Mapping,
    /// By return address.
    maps: FxHashMap<Word, FrameMap>,
    /// The return addresses that barriers replaced, outermost first. The stub pops them by
    /// lowering [`Context::barrier_top`].
    replaced: Vec<Word>,
    spacing: u64,
}

/// A frame of generated code, suspended at a call.
#[derive(Clone, Copy)]
struct Frame {
    pointer: Word,
    resumes_at: Word,
}

impl Frame {
    fn innermost(context: &Context) -> Frame {
        Frame { pointer: context.frame_pointer, resumes_at: context.program_counter }
    }

    /// Where the frame's own return address lies.
    fn link(self) -> Word {
        self.pointer + WORD_BYTES
    }
}

impl Stack {
    pub fn new(bytes: u64, stress: bool) -> Option<Stack> {
        let memory = Mapping::new(STACK_GUARD_BYTES + bytes)?;
        memory.forbid(memory.start()..memory.start() + STACK_GUARD_BYTES)?;
        memory.prefer_huge_pages(memory.start()..memory.end() - SHALLOW_BYTES.min(bytes));
        let spacing = if stress { STRESS_BARRIER_SPACING } else { BARRIER_SPACING };
        Some(Stack { memory, maps: FxHashMap::default(), replaced: Vec::new(), spacing })
    }

    /// The usable addresses. The guard lies just below.
    pub fn bounds(&self) -> Range<Word> {
        self.memory.start() + STACK_GUARD_BYTES..self.memory.end()
    }

    /// The bytes in use while a helper runs.
    pub fn depth(&self, context: &Context) -> u64 {
        if context.frame_pointer == 0 { 0 } else { self.memory.end() - context.frame_pointer }
    }

    pub fn describe(&mut self, frames: impl IntoIterator<Item = (Word, FrameMap)>) {
        self.maps.extend(frames);
    }

    /// Forgets all frames.
    pub fn clear(&mut self, context: &mut Context) {
        context.frame_pointer = 0;
        self.replaced.clear();
        context.barrier_top = self.replaced.as_ptr() as Word;
    }

    /// Gives back the memory of a stack that is not in use.
    pub fn release(&self) {
        self.memory.release(self.bounds());
    }

    /// Where the innermost frame would return to, after the program has stopped.
    pub fn caller(&self, context: &Context) -> Option<Word> {
        let link = Frame::innermost(context).link();
        // SAFETY: the address is in the stack.
        self.bounds().contains(&link).then(|| unsafe { load(link) })
    }

    /// Visits the slots that may hold young values, and leaves barriers on the assumption that
    /// they will not afterwards.
    ///
    /// # Safety
    /// `context` describes this stack, and every call in it has a map.
    pub unsafe fn visit_recent(&mut self, context: &mut Context, mut visit: impl FnMut(Word)) {
        let standing = self.standing(context);
        self.replaced.truncate(standing);
        let barrier = platform::return_barrier();
        let mut maps = Maps::new(&self.maps);
        let mut frame = Frame::innermost(context);
        let mut last_barrier = frame.pointer;
        while frame.pointer != 0 && frame.resumes_at != barrier {
            maps.visit(frame, &mut visit);
            // SAFETY: a frame starts with its caller's frame pointer and its return address.
            unsafe {
                let caller = Frame { pointer: load(frame.pointer), resumes_at: load(frame.link()) };
                if frame.pointer - last_barrier >= self.spacing
                    && caller.resumes_at != barrier
                    && self.replaced.try_reserve(1).is_ok()
                {
                    self.replaced.push(caller.resumes_at);
                    store(frame.link(), barrier);
                    last_barrier = frame.pointer;
                }
                frame = caller;
            }
        }
        self.replaced[standing..].reverse();
        context.barrier_top = self.replaced.as_ptr_range().end as Word;
    }

    /// Visits every slot that holds a value.
    ///
    /// # Safety
    /// As for [`Stack::visit_recent`].
    pub unsafe fn visit_all(&self, context: &Context, mut visit: impl FnMut(Word)) {
        let mut replaced = self.replaced[..self.standing(context)].iter().rev();
        let barrier = platform::return_barrier();
        let mut maps = Maps::new(&self.maps);
        let mut frame = Frame::innermost(context);
        while frame.pointer != 0 {
            if frame.resumes_at == barrier {
                frame.resumes_at = *replaced.next().expect("each barrier replaced an address");
            }
            maps.visit(frame, &mut visit);
            // SAFETY: a frame starts with its caller's frame pointer and its return address.
            frame =
                unsafe { Frame { pointer: load(frame.pointer), resumes_at: load(frame.link()) } };
        }
    }

    /// How many barriers have not been returned through.
    fn standing(&self, context: &Context) -> usize {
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

    #[inline(always)]
    fn visit(&mut self, frame: Frame, visit: &mut impl FnMut(Word)) {
        if self.last.0 != frame.resumes_at {
            self.last = (frame.resumes_at, self.all[&frame.resumes_at]);
        }
        let FrameMap { mut live, depth, residents, resident_depth } = self.last.1;
        let slot = |depth, index| frame.pointer - u64::from(depth) + u64::from(index) * WORD_BYTES;
        (0..residents).for_each(|index| visit(slot(resident_depth, index)));
        while live != 0 {
            visit(slot(depth, live.trailing_zeros()));
            live &= live - 1;
        }
    }
}
