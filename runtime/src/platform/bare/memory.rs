//! Large blocks of zeros, which cannot be protected.

use std::ops::Range;

use crate::layout::Word;
use crate::platform::Access;

/// As in WebAssembly.
const PAGE_BYTES: u64 = 64 << 10;

pub fn page_bytes() -> u64 {
    PAGE_BYTES
}

/// The methods are those of the other systems.
pub struct Mapping {
    range: Range<Word>,
    _block: Block,
}

impl Mapping {
    pub fn new(bytes: u64) -> Option<Mapping> {
        Mapping::aligned(bytes.next_multiple_of(PAGE_BYTES), PAGE_BYTES)
    }

    pub fn reserved(bytes: u64) -> Option<Mapping> {
        Mapping::new(bytes)
    }

    pub fn aligned(bytes: u64, alignment: u64) -> Option<Mapping> {
        let (start, _block) = Block::take(bytes, alignment)?;
        Some(Mapping { range: start..start + bytes, _block })
    }

    pub fn start(&self) -> Word {
        self.range.start
    }

    pub fn end(&self) -> Word {
        self.range.end
    }

    pub fn commit(&self, _range: Range<Word>) -> Option<()> {
        Some(())
    }

    pub fn protect(&self, _range: Range<Word>, access: Access) -> Option<()> {
        (!matches!(access, Access::Execute)).then_some(())
    }

    pub fn prefer_huge_pages(&self, _range: Range<Word>) {}

    pub fn release(&self, _range: Range<Word>) {}
}

cfg_select! {
    target_arch = "wasm32" => {
        /// New pages of the module's memory. The allocator would write zeros to them all, and so
        /// make the browser find room for them. A module's memory never shrinks, so they stay.
        struct Block;

        impl Block {
            fn take(bytes: u64, alignment: u64) -> Option<(Word, Block)> {
                use std::arch::wasm32::{memory_grow, memory_size};
                let end = memory_size(0) as u64 * PAGE_BYTES;
                let start = end.next_multiple_of(alignment);
                let pages = usize::try_from((start + bytes - end) / PAGE_BYTES).ok()?;
                (memory_grow(0, pages) != usize::MAX).then_some((start, Block))
            }
        }
    }
    _ => {
        use std::alloc::{Layout, alloc_zeroed, dealloc};

        struct Block(*mut u8, Layout);

        impl Block {
            fn take(bytes: u64, alignment: u64) -> Option<(Word, Block)> {
                let layout = Layout::array::<u8>((bytes + alignment).try_into().ok()?).ok()?;
                // SAFETY: the size is not zero.
                let first = Some(unsafe { alloc_zeroed(layout) }).filter(|it| !it.is_null())?;
                Some(((first as Word).next_multiple_of(alignment), Block(first, layout)))
            }
        }

        impl Drop for Block {
            fn drop(&mut self) {
                // SAFETY: it was allocated with this layout.
                unsafe { dealloc(self.0, self.1) }
            }
        }
    }
}
