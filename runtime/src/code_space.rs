//! Memory for machine code and its constants.
//!
//! A process may have only some tens of thousands of mappings, and a REPL can link more programs
//! than that. So programs are packed into large chunks, each with its code before its data.

use std::ops::Range;

use crate::layout::Word;
use crate::platform::{Access, Mapping, page_bytes};

/// The least room for code in a chunk, and for data.
const MIN_PART_BYTES: u64 = 1 << 20;

/// What it holds stays in place until it is dropped.
#[derive(Default)]
pub struct CodeSpace {
    chunks: Vec<Mapping>,
    /// The rest of the last chunk.
    free: Room,
}

/// Addresses for code and for data, near enough for one to refer to the other.
#[derive(Clone, Default)]
pub struct Room {
    pub code: Range<Word>,
    pub data: Range<Word>,
}

impl CodeSpace {
    /// Lets `write` fill new room. Afterwards its code can run and its data is read-only; until
    /// then no earlier code may run either. Returns `None` if the system has no memory to give.
    pub fn fill<R>(&mut self, code: u64, data: u64, write: impl FnOnce(Room) -> R) -> Option<R> {
        let fits = |free: &Range<Word>, bytes| free.start + bytes < free.end;
        if !fits(&self.free.code, code) || !fits(&self.free.data, data) {
            self.add_chunk(code, data)?;
        }
        let take = |free: &mut Range<Word>, bytes| {
            free.start += bytes;
            free.start - bytes..free.start
        };
        let room =
            Room { code: take(&mut self.free.code, code), data: take(&mut self.free.data, data) };
        let chunk = self.chunks.last()?;
        let allow = |range: &Range<Word>, access| {
            let first_page = range.start / page_bytes() * page_bytes();
            chunk.protect(first_page..range.end.next_multiple_of(page_bytes()), access)
        };
        let is_open = allow(&room.code, Access::Write).and(allow(&room.data, Access::Write));
        let result = is_open.map(|()| write(room.clone()));
        allow(&room.code, Access::Execute).and(allow(&room.data, Access::Read)).and(result)
    }

    fn add_chunk(&mut self, code: u64, data: u64) -> Option<()> {
        let part = |bytes: u64| bytes.max(MIN_PART_BYTES).next_multiple_of(page_bytes());
        let chunk = Mapping::new(part(code) + part(data))?;
        let middle = chunk.start() + part(code);
        self.free = Room { code: chunk.start()..middle, data: middle..chunk.end() };
        self.chunks.push(chunk);
        Some(())
    }
}
