//! The machine code of one function, before it is linked.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::TrapCode;
use fsub_middle::closures::Place;
use fsub_runtime::abi::FrameMap;
use iced_x86::{FlowControl, Instruction};

use crate::symbol::Symbol;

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

#[derive(Clone, Copy)]
pub struct Trap {
    pub code: TrapCode,
    /// How far above the stack pointer the function's return address lies at the time.
    pub frame_bytes: u32,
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

    /// The targets in the table that follows `jump`, if one does.
    pub fn table_after(&self, jump: &Instruction) -> Option<Vec<usize>> {
        (jump.flow_control() == FlowControl::IndirectBranch).then_some(())?;
        let (start, count) = (jump.next_ip() as usize, find_at(&self.inline_tables, jump.ip32())?);
        let (entries, _) = self.bytes.get(start..)?.as_chunks::<TABLE_ENTRY_BYTES>();
        let target = |&entry| start.checked_add_signed(i32::from_le_bytes(entry) as isize);
        entries.get(..count)?.iter().map(target).collect()
    }

    pub fn trap_at(&self, offset: u32) -> Option<Trap> {
        let index = self.traps.binary_search_by_key(&offset, |trap| trap.0).ok()?;
        Some(self.traps[index].1)
    }
}

/// What sorted, disjoint ranges say about an offset.
pub fn find_at<T: Copy>(ranges: &[(Range<u32>, T)], offset: u32) -> Option<T> {
    let (range, item) = ranges.get(ranges.partition_point(|(range, _)| range.end <= offset))?;
    range.contains(&offset).then_some(*item)
}
