//! Address space that takes memory only where it is touched.

use std::ffi::c_void;
use std::ops::Range;
use std::ptr;

use crate::layout::Word;
use crate::platform::Access;

const FLAGS: libc::c_int = cfg_select! {
    target_os = "linux" => libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE,
    _ => libc::MAP_PRIVATE | libc::MAP_ANON,
};
const READ_AND_WRITE: libc::c_int = libc::PROT_READ | libc::PROT_WRITE;

pub fn page_bytes() -> u64 {
    // SAFETY: the call takes no pointers.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as u64 }
}

/// Zeroed, readable and writable memory, used through raw addresses only.
pub struct Mapping(Range<Word>);

impl Mapping {
    pub fn new(bytes: u64) -> Option<Mapping> {
        Mapping::near(0, bytes)
    }

    /// Memory that must be [committed](Mapping::commit) before it is used.
    pub fn reserved(bytes: u64) -> Option<Mapping> {
        Mapping::new(bytes)
    }

    /// Starts at `hint` if there is room there, and otherwise anywhere.
    fn near(hint: Word, bytes: u64) -> Option<Mapping> {
        let bytes = bytes.next_multiple_of(page_bytes());
        let hint = ptr::without_provenance_mut(hint as usize);
        // SAFETY: a new anonymous mapping disturbs nothing.
        let start =
            unsafe { libc::mmap(hint, bytes.try_into().ok()?, READ_AND_WRITE, FLAGS, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping(start as Word..start as Word + bytes))
    }

    pub fn aligned(bytes: u64, alignment: u64) -> Option<Mapping> {
        let Some(mut whole) = Mapping::new(bytes + alignment) else {
            return Mapping::aligned_by_trial(bytes, alignment);
        };
        let (start, end) = (whole.start().next_multiple_of(alignment), whole.end());
        drop(Mapping(whole.start()..start));
        drop(Mapping(start + bytes..end));
        whole.0 = start..start + bytes;
        Some(whole)
    }

    /// Asks for one aligned address after another, downwards as Linux itself goes. This needs no
    /// spare address space, which a limit may not leave.
    fn aligned_by_trial(bytes: u64, alignment: u64) -> Option<Mapping> {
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

    /// Makes sure that the pages which `range` touches can be used. Here they always can.
    pub fn commit(&self, _range: Range<Word>) -> Option<()> {
        Some(())
    }

    /// Makes any other access to the whole pages in `range` a fault.
    pub fn protect(&self, range: Range<Word>, access: Access) -> Option<()> {
        let Some((start, bytes)) = self.pages(range) else { return Some(()) };
        if matches!(access, Access::Execute) {
            flush_instructions(start, bytes);
        }
        let access = match access {
            Access::None => libc::PROT_NONE,
            Access::Read => libc::PROT_READ,
            Access::Write => READ_AND_WRITE,
            Access::Execute => libc::PROT_READ | libc::PROT_EXEC,
        };
        // SAFETY: the pages are this mapping's own.
        (unsafe { libc::mprotect(start, bytes, access) } == 0).then_some(())
    }

    pub fn prefer_huge_pages(&self, range: Range<Word>) {
        let Some((start, bytes)) = self.pages(range) else { return };
        cfg_select! {
            // SAFETY: the pages are this mapping's own.
            target_os = "linux" => _ = unsafe { libc::madvise(start, bytes, libc::MADV_HUGEPAGE) },
            _ => _ = (start, bytes),
        }
    }

    /// Gives back the memory of the whole pages in `range`. Their contents are lost, and those of a
    /// reserved mapping must be committed again.
    pub fn release(&self, range: Range<Word>) {
        let Some((start, bytes)) = self.pages(range) else { return };
        // SAFETY: the pages are this mapping's own.
        unsafe {
            cfg_select! {
                target_os = "linux" => libc::madvise(start, bytes, libc::MADV_DONTNEED),
                // Elsewhere that advice frees nothing at once.
                _ => libc::mmap(start, bytes, READ_AND_WRITE, FLAGS | libc::MAP_FIXED, -1, 0),
            }
        };
    }

    /// The whole pages of this mapping within `range`, if there are any.
    fn pages(&self, range: Range<Word>) -> Option<(*mut c_void, usize)> {
        let start = range.start.max(self.start()).next_multiple_of(page_bytes());
        let end = range.end.min(self.end()) / page_bytes() * page_bytes();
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

/// Makes the processor fetch these instructions afresh.
fn flush_instructions(start: *mut c_void, bytes: usize) {
    cfg_select! {
        all(target_arch = "aarch64", target_os = "macos") => {
            unsafe extern "C" {
                fn sys_icache_invalidate(start: *mut c_void, bytes: usize);
            }
            // SAFETY: the memory is mapped.
            unsafe { sys_icache_invalidate(start, bytes) }
        }
        all(target_arch = "aarch64", target_os = "linux") => {
            unsafe extern "C" {
                fn __clear_cache(start: *mut c_void, end: *mut c_void);
            }
            // SAFETY: the memory is mapped.
            unsafe { __clear_cache(start, start.wrapping_byte_add(bytes)) }
        }
        // An x86 processor sees its own writes.
        _ => _ = (start, bytes),
    }
}
