//! A heap and a stack on which generated code runs.

use std::mem;
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::atomic::Ordering;

use crate::abi::{Context, Exit, FrameMap, MAX_COLUMNS};
use crate::heap::Heap;
use crate::helpers::{Session, dispatch};
use crate::host::{Failure, Host};
use crate::layout::Word;
use crate::platform;
use crate::settings::{Settings, Statistics};
use crate::shapes::Shapes;
use crate::stack::{Frames, Stack};

/// Limits are brought into this range.
const MIN_LIMIT_BYTES: u64 = 16 << 10;
const MAX_LIMIT_BYTES: u64 = 1 << 40;

pub struct Runtime {
    heap: Heap,
    shapes: Shapes,
}

/// How and where generated code stopped early.
pub struct Stop<'r> {
    /// `None` for a trap, whose meaning only the code generator knows.
    pub failure: Option<Failure>,
    /// The instruction that a signal stopped, if one did.
    pub instruction: Option<Word>,
    pub frames: Frames<'r>,
}

impl Runtime {
    /// Reserves address space, but less than the limits where the system has less to give.
    /// Returns `None` if it has too little. A frame whose return address is `barrier` must return
    /// to the address below [`Context::barrier_top`], and pop that.
    pub fn new(settings: Settings, barrier: Word) -> Option<Runtime> {
        let (stack_share, heap_share) =
            platform::address_space().map_or((u64::MAX, u64::MAX), shares);
        let fit = |bytes: u64, share: u64| bytes.min(share).clamp(MIN_LIMIT_BYTES, MAX_LIMIT_BYTES);
        let mut stack_bytes = fit(settings.max_stack, stack_share);
        let mut heap_bytes = fit(settings.max_heap, heap_share);
        loop {
            let heap = Stack::new(stack_bytes, barrier, settings.stress)
                .and_then(|stack| Heap::new(stack, heap_bytes, settings.stress));
            if let Some(heap) = heap {
                return Some(Runtime { heap, shapes: Shapes::default() });
            }
            let larger = if stack_bytes > heap_bytes { &mut stack_bytes } else { &mut heap_bytes };
            *larger = Some(*larger / 2).filter(|&bytes| bytes >= MIN_LIMIT_BYTES)?;
        }
    }

    /// The limit of the stack, which may be below the one asked for.
    pub fn stack_bytes(&self) -> u64 {
        self.heap.stack.bounds().end - self.heap.stack.bounds().start
    }

    /// The limit of the live data, which may be below the one asked for.
    pub fn heap_bytes(&self) -> u64 {
        self.heap.limit()
    }

    pub fn shapes(&mut self) -> &mut Shapes {
        &mut self.shapes
    }

    /// Gets ready for new code: takes its frame maps, by return address, and extends the columns
    /// to all shapes so far.
    pub fn link(&mut self, frames: impl IntoIterator<Item = (Word, FrameMap)>) {
        self.heap.stack.describe(frames);
        if self.shapes.is_stale() {
            let mut columns = self.shapes.pack();
            columns.truncate(MAX_COLUMNS as usize);
            // SAFETY: they were just limited.
            unsafe { self.heap.set_columns(&columns) };
        }
    }

    /// Has `enter` run some code on the stack that it is given. That code stops by returning a
    /// failure or by setting [`Context::exit`], and then `explain` sees the stack as it was left.
    /// The heap is intact however it ends.
    ///
    /// # Safety
    /// The code keeps to [`crate::abi`] and [`crate::layout`], and has been [linked](Runtime::link).
    /// All code and static data that this heap has met is still in place.
    pub unsafe fn call<E>(
        &mut self,
        host: &mut dyn Host,
        enter: impl FnOnce(*mut Context, Range<Word>) -> Result<(), Failure>,
        explain: impl FnOnce(Stop) -> E,
    ) -> Result<(), E> {
        let (context, stack) = (self.heap.context_pointer(), self.heap.stack.bounds());
        let mut session =
            Session { heap: &mut self.heap, shapes: &self.shapes, host, stopped: None };
        // SAFETY: the context is the heap's; the session stays in place until the code is left.
        let outcome = unsafe {
            (*context).session = (&raw mut session).cast();
            (*context).dispatch = dispatch as *const ();
            (*context).interrupted = &platform::INTERRUPTED;
            (*context).exit = Exit::Returned;
            enter(context, stack).map(|()| (*context).exit)
        };
        let stopped = session.stopped;
        let failure = match outcome {
            Ok(Exit::Returned) => {
                self.heap.clear_stack();
                return Ok(());
            }
            Ok(Exit::Failed) => stopped.transpose().unwrap_or_else(|panic| {
                self.heap.clear_stack();
                resume_unwind(panic)
            }),
            Ok(Exit::Trapped) => None,
            Ok(Exit::StackExhausted) => Some(self.heap.stack.exhausted()),
            Ok(Exit::Interrupted) => Some(Failure::Interrupted),
            Err(failure) => Some(failure),
        };
        if matches!(failure, Some(Failure::Interrupted)) {
            take_interrupt();
        }
        let signalled = mem::take(&mut self.heap.context().program_counter);
        let instruction = (signalled != 0).then_some(signalled);
        let error = explain(Stop { failure, instruction, frames: self.heap.frames() });
        self.heap.clear_stack();
        self.heap.stack.release();
        Err(error)
    }

    /// Empties the heap and the globals, and zeroes the statistics.
    pub fn reset(&mut self) {
        self.heap.reset();
    }

    pub fn statistics(&self) -> Statistics {
        self.heap.statistics()
    }
}

/// Whether an interrupt is waiting to be handled. It no longer is afterwards.
pub fn take_interrupt() -> bool {
    platform::INTERRUPTED.swap(false, Ordering::SeqCst)
}

/// The most stack and live data that fit a limited address space, in whole MiB. An eighth of the
/// space is left for the compiler, the collector's marks and the host.
fn shares(space: u64) -> (u64, u64) {
    let taken = platform::mapped_bytes().unwrap_or(0) + Heap::OVERHEAD_BYTES + space / 8;
    let free = space.saturating_sub(taken);
    let whole = |bytes: u64| bytes >> 20 << 20;
    // The old space is an eighth larger than the live data, so these take 2/5 and 3/5 of the rest.
    (whole((space / 4).min(free / 5 * 2)), whole((space / 8 * 3).min(free / 15 * 8)))
}
