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

/// Asks for huge pages in the address space from which the process's allocator will draw next.
///
/// Page faults are a quarter of the time that a large program takes to check, but huge pages for all
/// would add 10 MB to every small one.
pub fn expect_many_allocations() {
    const BYTES_AHEAD: usize = 512 << 20;
    let recent = Box::new(0_u8);
    let page = ptr::from_ref(&*recent).map_addr(|address| address & !(PAGE_BYTES as usize - 1));
    // SAFETY: this advice changes no contents, and is ignored where nothing is mapped.
    unsafe { libc::madvise(page.cast_mut().cast(), BYTES_AHEAD, libc::MADV_HUGEPAGE) };
}
