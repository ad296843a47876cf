//! The machine code of one function, before it is linked.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::TrapCode;
use fsub_frontend::source::Span;
use fsub_runtime::abi::FrameMap;

use crate::symbol::Symbol;

/// Functions start on a cache line.
pub const CODE_ALIGNMENT: usize = 64;

/// Offsets count from the start of the code, and each list is in their order.
#[derive(Default)]
pub struct Code {
    pub bytes: Vec<u8>,
    /// Only data follows so many bytes.
    pub instruction_bytes: u32,
    pub references: Vec<Reference>,
    /// By return address.
    pub frames: Vec<(u32, FrameMap)>,
    pub traps: Vec<(u32, TrapCode)>,
    pub spans: Vec<(Range<u32>, Span)>,
    /// Of the function as a whole.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Reference {
    pub offset: u32,
    pub kind: Reloc,
    pub symbol: Symbol,
    pub addend: i64,
}

impl Code {
    /// The span of the instruction at `offset`, if it has one of its own.
    pub fn span_at(&self, offset: u32) -> Option<Span> {
        find_at(&self.spans, offset).filter(|&span| span != Span::default())
    }

    pub fn trap_at(&self, offset: u32) -> Option<TrapCode> {
        let index = self.traps.binary_search_by_key(&offset, |trap| trap.0).ok()?;
        Some(self.traps[index].1)
    }
}

/// What sorted, disjoint ranges say about an offset.
pub fn find_at<T: Copy>(ranges: &[(Range<u32>, T)], offset: u32) -> Option<T> {
    let (range, item) = ranges.get(ranges.partition_point(|(range, _)| range.end <= offset))?;
    range.contains(&offset).then_some(*item)
}
