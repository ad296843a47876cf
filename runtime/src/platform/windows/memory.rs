//! Address space, and the commitments of memory that Windows wants before it is used.

use std::ffi::c_void;
use std::ops::Range;
use std::ptr;

use windows_sys::Win32::System::Diagnostics::Debug::FlushInstructionCache;
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_DECOMMIT, MEM_RELEASE, MEM_RESERVE, MEM_RESET, PAGE_EXECUTE_READ,
    PAGE_READONLY, PAGE_READWRITE, VirtualAlloc, VirtualFree, VirtualProtect,
};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

use crate::layout::Word;
use crate::platform::Access;

/// On every processor that Windows runs on.
pub const PAGE_BYTES: u64 = 4096;

pub fn page_bytes() -> u64 {
    PAGE_BYTES
}

/// The methods are those of Unix.
pub struct Mapping {
    range: Range<Word>,
    /// The start of the reservation, which may be larger.
    base: Word,
    is_all_committed: bool,
}

impl Mapping {
    pub fn new(bytes: u64) -> Option<Mapping> {
        Mapping::reserved(bytes)?.all_committed()
    }

    pub fn reserved(bytes: u64) -> Option<Mapping> {
        let bytes = bytes.next_multiple_of(PAGE_BYTES);
        // SAFETY: a new reservation disturbs nothing.
        let base = unsafe {
            VirtualAlloc(ptr::null(), bytes.try_into().ok()?, MEM_RESERVE, PAGE_READWRITE) as Word
        };
        (base != 0).then(|| Mapping { range: base..base + bytes, base, is_all_committed: false })
    }

    pub fn aligned(bytes: u64, alignment: u64) -> Option<Mapping> {
        let mut mapping = Mapping::reserved(bytes + alignment)?;
        let start = mapping.base.next_multiple_of(alignment);
        mapping.range = start..start + bytes;
        mapping.all_committed()
    }

    fn all_committed(mut self) -> Option<Mapping> {
        self.commit(self.range.clone())?;
        self.is_all_committed = true;
        Some(self)
    }

    pub fn start(&self) -> Word {
        self.range.start
    }

    pub fn end(&self) -> Word {
        self.range.end
    }

    pub fn commit(&self, range: Range<Word>) -> Option<()> {
        let touched = range.start / PAGE_BYTES * PAGE_BYTES..range.end.next_multiple_of(PAGE_BYTES);
        let Some((start, bytes)) = self.pages(touched) else { return Some(()) };
        // SAFETY: the pages are this mapping's own. Those that are committed keep their contents.
        (!unsafe { VirtualAlloc(start, bytes, MEM_COMMIT, PAGE_READWRITE) }.is_null()).then_some(())
    }

    pub fn protect(&self, range: Range<Word>, access: Access) -> Option<()> {
        let Some((start, bytes)) = self.pages(range) else { return Some(()) };
        // SAFETY: the pages are this mapping's own.
        let is_done = unsafe {
            let allow = |access| VirtualProtect(start, bytes, access, &mut 0) != 0;
            match access {
                Access::None => VirtualFree(start, bytes, MEM_DECOMMIT) != 0,
                Access::Read => allow(PAGE_READONLY),
                Access::Write => allow(PAGE_READWRITE),
                Access::Execute => {
                    allow(PAGE_EXECUTE_READ)
                        && FlushInstructionCache(GetCurrentProcess(), start, bytes) != 0
                }
            }
        };
        is_done.then_some(())
    }

    /// Large pages need a privilege that users do not have.
    pub fn prefer_huge_pages(&self, _range: Range<Word>) {}

    pub fn release(&self, range: Range<Word>) {
        let Some((start, bytes)) = self.pages(range) else { return };
        // SAFETY: the pages are this mapping's own.
        unsafe {
            if self.is_all_committed {
                VirtualAlloc(start, bytes, MEM_RESET, PAGE_READWRITE);
            } else {
                VirtualFree(start, bytes, MEM_DECOMMIT);
            }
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
        // SAFETY: the reservation is this mapping's own, and its owner is done with it.
        unsafe { VirtualFree(self.base as *mut c_void, 0, MEM_RELEASE) };
    }
}
