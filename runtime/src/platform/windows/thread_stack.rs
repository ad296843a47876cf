//! What Windows has on record about the stack of this thread.
//!
//! The system grows a stack, delivers exceptions and restores a thread's state only within the
//! recorded bounds. So they change whenever the stack does, as they do between fibers.

use std::arch::asm;
use std::ops::Range;

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_DECOMMIT, PAGE_GUARD, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};

use super::memory::PAGE_BYTES;
use crate::abi::STACK_GUARD_BYTES;
use crate::layout::Word;

/// What is committed of a new stack.
const FIRST_BYTES: u64 = 2 * PAGE_BYTES;

#[derive(Clone, Copy, Default)]
pub struct ThreadStack {
    top: Word,
    /// The lowest address that is committed, above the guard page. The system lowers it.
    committed: Word,
    /// The start of the reserved addresses.
    bottom: Word,
}

impl ThreadStack {
    /// Lays out reserved memory as a stack that the system can grow into the guard below it.
    ///
    /// # Safety
    /// The memory is a runtime's stack, which is not in use.
    pub unsafe fn fresh(stack: Range<Word>) -> Option<ThreadStack> {
        let (bottom, committed) = (stack.start - STACK_GUARD_BYTES, stack.end - FIRST_BYTES);
        // SAFETY: the caller's promise.
        let commit = |start: Word, bytes: u64, access| unsafe {
            !VirtualAlloc(start as *const _, bytes as usize, MEM_COMMIT, access).is_null()
        };
        // SAFETY: the same.
        unsafe { VirtualFree(bottom as *mut _, (stack.end - bottom) as usize, MEM_DECOMMIT) };
        (commit(committed, FIRST_BYTES, PAGE_READWRITE)
            && commit(committed - PAGE_BYTES, PAGE_BYTES, PAGE_READWRITE | PAGE_GUARD))
        .then_some(ThreadStack { top: stack.end, committed, bottom })
    }

    /// Puts this on record, and gives what was there.
    ///
    /// # Safety
    /// Until the thread is on that stack, it calls nothing that needs new pages or the system.
    #[inline(always)]
    pub unsafe fn install(self) -> ThreadStack {
        let mut earlier = ThreadStack::default();
        // SAFETY: these are the fields `StackBase`, `StackLimit` and `DeallocationStack` of the
        // thread's environment block.
        unsafe {
            asm!(
                "mov {0}, gs:[0x08]",
                "mov {1}, gs:[0x10]",
                "mov {2}, gs:[0x1478]",
                "mov gs:[0x08], {3}",
                "mov gs:[0x10], {4}",
                "mov gs:[0x1478], {5}",
                out(reg) earlier.top,
                out(reg) earlier.committed,
                out(reg) earlier.bottom,
                in(reg) self.top,
                in(reg) self.committed,
                in(reg) self.bottom,
                options(nostack, preserves_flags),
            );
        }
        earlier
    }
}
