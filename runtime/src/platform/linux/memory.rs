//! Address space that takes memory only where it is touched.

use std::ffi::c_void;
use std::ops::Range;
use std::ptr;

use crate::layout::Word;

const PAGE_BYTES: u64 = 4096;

/// Zeroed, readable and writable memory, used through raw addresses only.
pub struct Mapping(Range<Word>);

impl Mapping {
    pub fn new(bytes: u64) -> Option<Mapping> {
        let bytes = bytes.next_multiple_of(PAGE_BYTES);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping disturbs nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), bytes as usize, access, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping(start as Word..start as Word + bytes))
    }

    pub fn aligned(bytes: u64, alignment: u64) -> Option<Mapping> {
        let mut mapping = Mapping::new(bytes + alignment)?;
        let start = mapping.start().next_multiple_of(alignment);
        let whole = std::mem::replace(&mut mapping.0, start..start + bytes);
        drop([Mapping(whole.start..start), Mapping(start + bytes..whole.end)]);
        Some(mapping)
    }

    pub fn start(&self) -> Word {
        self.0.start
    }

    pub fn end(&self) -> Word {
        self.0.end
    }

    /// Makes every access to `range` a fault.
    pub fn forbid(&self, range: Range<Word>) -> Option<()> {
        let (start, bytes) = self.pages(range)?;
        // SAFETY: the pages are this mapping's own.
        (unsafe { libc::mprotect(start, bytes, libc::PROT_NONE) } == 0).then_some(())
    }

    pub fn prefer_huge_pages(&self, range: Range<Word>) {
        self.advise(range, libc::MADV_HUGEPAGE);
    }

    /// Gives back the memory of the whole pages in `range`, which read as zeros afterwards.
    pub fn release(&self, range: Range<Word>) {
        self.advise(range, libc::MADV_DONTNEED);
    }

    fn advise(&self, range: Range<Word>, advice: libc::c_int) {
        if let Some((start, bytes)) = self.pages(range) {
            // SAFETY: the pages are this mapping's own.
            unsafe { libc::madvise(start, bytes, advice) };
        }
    }

    /// The whole pages of this mapping within `range`, if there are any.
    fn pages(&self, range: Range<Word>) -> Option<(*mut c_void, usize)> {
        let start = range.start.max(self.start()).next_multiple_of(PAGE_BYTES);
        let end = range.end.min(self.end()) / PAGE_BYTES * PAGE_BYTES;
        (start < end).then(|| (start as *mut c_void, (end - start) as usize))
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if let Some((start, bytes)) = self.pages(self.0.clone()) {
            // SAFETY: the pages are this mapping's own, and its owner is done with them.
            unsafe { libc::munmap(start, bytes) };
        }
    }
}

/// How many bytes this process may map in all.
pub fn address_space() -> u64 {
    let mut limit = libc::rlimit { rlim_cur: u64::MAX, rlim_max: u64::MAX };
    // SAFETY: the pointer is valid for the call.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur
}

/// Says that the process's allocator is about to hand out some `bytes`, in small pieces.
///
/// Page faults are a quarter of the time that a large program takes to check, but huge pages for all
/// would add 10 MB to every small one. So one block is marked for them, and freed for reuse.
pub fn expect_allocations(bytes: usize) {
    let mut block = Vec::<u8>::new();
    if block.try_reserve_exact(bytes).is_ok() {
        let skipped = block.as_ptr().align_offset(PAGE_BYTES as usize).min(bytes);
        let start = block.as_mut_ptr().wrapping_add(skipped).cast();
        // SAFETY: the range lies in `block`, and this advice leaves its contents as they are.
        unsafe { libc::madvise(start, bytes - skipped, libc::MADV_HUGEPAGE) };
    }
}
