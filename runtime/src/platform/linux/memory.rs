//! Address space that takes memory only where it is touched.

use std::ffi::c_void;
use std::ops::Range;
use std::ptr;

use crate::layout::Word;
use crate::platform::Access;

pub const PAGE_BYTES: u64 = 4096;

/// Zeroed, readable and writable memory, used through raw addresses only.
pub struct Mapping(Range<Word>);

impl Mapping {
    pub fn new(bytes: u64) -> Option<Mapping> {
        Mapping::near(0, bytes)
    }

    /// Starts at `hint` if there is room there, and otherwise anywhere.
    fn near(hint: Word, bytes: u64) -> Option<Mapping> {
        let bytes = bytes.next_multiple_of(PAGE_BYTES);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let hint = ptr::without_provenance_mut(hint as usize);
        // SAFETY: a new anonymous mapping disturbs nothing.
        let start = unsafe { libc::mmap(hint, bytes as usize, access, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping(start as Word..start as Word + bytes))
    }

    /// Asks for one aligned address after another, downwards as the system itself goes. Trimming a
    /// larger mapping would need address space that a limit may not leave.
    pub fn aligned(bytes: u64, alignment: u64) -> Option<Mapping> {
        let first_free = Mapping::new(bytes)?.start();
        let hints = (1..=first_free / alignment).rev().map(|multiple| multiple * alignment);
        let mut attempts = hints.map_while(|hint| Mapping::near(hint, bytes));
        attempts.find(|mapping| mapping.start().is_multiple_of(alignment))
    }

    pub fn start(&self) -> Word {
        self.0.start
    }

    pub fn end(&self) -> Word {
        self.0.end
    }

    /// Makes any other access to the whole pages in `range` a fault.
    pub fn protect(&self, range: Range<Word>, access: Access) -> Option<()> {
        let Some((start, bytes)) = self.pages(range) else { return Some(()) };
        let access = match access {
            Access::None => libc::PROT_NONE,
            Access::Read => libc::PROT_READ,
            Access::Write => libc::PROT_READ | libc::PROT_WRITE,
            Access::Execute => libc::PROT_READ | libc::PROT_EXEC,
        };
        // SAFETY: the pages are this mapping's own.
        (unsafe { libc::mprotect(start, bytes, access) } == 0).then_some(())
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
