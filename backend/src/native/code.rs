//! The machine code of one function, before it is linked.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use fsub_middle::closures::Place;
use fsub_runtime::abi::FrameMap;

use crate::image::{Trap, find_at};
use crate::native::symbol::Symbol;

/// Functions start on a cache line.
pub const CODE_ALIGNMENT: usize = 64;

/// An entry of one of Cranelift's jump tables is the distance from the table to a block.
pub const TABLE_ENTRY_BYTES: usize = 4;

/// Offsets count from the start of the code, and each list is in their order.
#[derive(Default)]
pub struct Code {
    pub bytes: Vec<u8>,
    /// Only data follows so many bytes. Cranelift does not say how many.
    pub instruction_bytes: Option<u32>,
    /// The code of each switch whose jump is directly followed by its table, as Cranelift leaves
    /// it, with the number of entries.
    pub inline_tables: Vec<(Range<u32>, usize)>,
    pub references: Vec<Reference>,
    /// By return address.
    pub frames: Vec<(u32, FrameMap)>,
    pub traps: Vec<(u32, Trap)>,
    pub places: Vec<(Range<u32>, Place)>,
    /// Of the function as a whole.
    pub place: Place,
}

/// What is known of the code for one instruction of the input.
#[derive(Clone, Copy, Default)]
pub struct Site {
    pub place: Place,
    pub is_cold: bool,
    pub transfer: Transfer,
    /// The shared slots that hold values during the site's call.
    pub live: u64,
}

/// The one call or indirect jump that a site may have.
#[derive(Clone, Copy, Default)]
pub enum Transfer {
    #[default]
    None,
    /// A call or tail call with so many arguments in general registers.
    Call(usize),
    /// A call of a stub that preserves the registers.
    Stub(usize),
    /// A jump through a table of so many entries, by an index that is in range.
    Table(usize),
}

#[derive(Clone, Copy)]
pub struct Reference {
    pub offset: u32,
    pub kind: Reloc,
    pub symbol: Symbol,
    pub addend: i64,
}

impl Code {
    /// The place of the instruction at `offset`, if it has one of its own.
    pub fn place_at(&self, offset: u32) -> Option<Place> {
        find_at(&self.places, offset).filter(|&place| place != Place::default())
    }

    /// The targets in the table that starts at `start`, if the jump at `jump` has one there.
    pub fn table_after(&self, jump: u32, start: usize) -> Option<Vec<usize>> {
        let count = find_at(&self.inline_tables, jump)?;
        let (entries, _) = self.bytes.get(start..)?.as_chunks::<TABLE_ENTRY_BYTES>();
        let target = |&entry| start.checked_add_signed(i32::from_le_bytes(entry) as isize);
        entries.get(..count)?.iter().map(target).collect()
    }

    pub fn trap_at(&self, offset: u32) -> Option<Trap> {
        let index = self.traps.binary_search_by_key(&offset, |trap| trap.0).ok()?;
        Some(self.traps[index].1)
    }
}

/// One line of a listing.
pub struct Line {
    pub offset: u32,
    pub text: String,
    pub is_instruction: bool,
}
