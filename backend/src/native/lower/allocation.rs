//! Allocation, by raising the heap pointer.
//!
//! One test covers all the objects of a block up to the next point that may collect. Only its cold
//! path shows the collector the values in registers, so the usual path spills nothing.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, Value};
use fsub_middle::closures::{Atom, Instruction, Repr};
use fsub_runtime::abi::{REGION_BYTES, ROOTS_OFFSET, Stub};
use fsub_runtime::layout::{HEADER_OFFSET, WORD_BYTES, Word};

use super::effects::Effect;
use super::objects::FIELDS_OFFSET;
use super::{Lowering, MEMORY, Values};
use crate::unit::layout::{Header, Layout};

/// Objects share a test up to this size.
const MAX_SHARED_BYTES: u64 = 4096;

/// The `bytes` before `end` are claimed, and not yet used.
#[derive(Clone, Copy)]
pub struct Reservation {
    end: Value,
    bytes: u64,
}

/// A cold path that may collect, and the block where it meets the usual path again.
pub struct Detour {
    cold: ir::Block,
    join: ir::Block,
    /// The values in registers, as places in `Variables::held`.
    roots: Vec<usize>,
}

impl Lowering<'_> {
    pub(super) fn allocate(
        &mut self,
        layout: Layout,
        fields: &[Atom],
        ahead: &[Instruction],
    ) -> Value {
        self.count_allocation(|this| this.word(layout.bytes()));
        let Reservation { end, bytes } = self
            .reservation
            .unwrap_or_else(|| self.reserve(self.shared_bytes(layout.bytes(), ahead)));
        let left = bytes - layout.bytes();
        self.reservation = (left > 0).then_some(Reservation { end, bytes: left });

        let mut offset = -(bytes as i32);
        let mut append = |lowering: &mut Self, word: Value| {
            lowering.builder.ins().store(MEMORY, word, end, offset);
            offset += WORD_BYTES as i32;
        };
        if let Some(header) = layout.header {
            let header = self.constant(header.into());
            append(self, header);
        }
        for index in 0..layout.fields {
            let field = self.operand(fields.get(index).copied().unwrap_or(Atom::Int(0)));
            append(self, field);
        }
        self.builder.ins().iadd_imm_s(end, layout.pointer_offset() as i64 - bytes as i64)
    }

    /// Adds the sizes of the objects `ahead` that can share a test with one of `bytes`.
    fn shared_bytes(&self, mut bytes: u64, ahead: &[Instruction]) -> u64 {
        for instruction in ahead {
            match self.unit.layout_of(instruction.op).map(Layout::bytes) {
                Some(more) if bytes + more <= MAX_SHARED_BYTES => bytes += more,
                None if Effect::of(instruction) == Effect::None => {}
                _ => break,
            }
        }
        bytes
    }

    fn reserve(&mut self, bytes: u64) -> Reservation {
        let end = self.heap_pointer_plus(bytes);
        let is_full = self.builder.ins().band_imm_s(end, REGION_BYTES as i64);
        let detour = self.start_detour(is_full, end);
        let (roots, end) = self.collect(&detour, bytes);
        let end = self.end_detour(detour, &roots, end);
        self.builder.ins().set_pinned_reg(end);
        Reservation { end, bytes }
    }

    /// Takes the detour unless `condition` is zero, in which case the result is `usual`.
    pub(super) fn start_detour(&mut self, condition: Value, usual: Value) -> Detour {
        let held = &self.variables.held;
        let is_root = |&index: &usize| {
            held[index].register.is_some()
                && self.function.vars[held[index].var].repr == Repr::Value
        };
        let roots = (0..held.len()).filter(is_root).collect();
        let detour = Detour { roots, cold: self.cold_block(), join: self.builder.create_block() };
        let arguments = block_arguments(&self.root_values(&detour), usual);
        self.builder.ins().brif(condition, detour.cold, &[], detour.join, &arguments);
        self.continue_in(detour.cold);
        detour
    }

    /// Makes room for `bytes`. Returns the roots as they are afterwards, and the end of the room.
    fn collect(&mut self, detour: &Detour, bytes: u64) -> (Values, Value) {
        let roots = self.root_values(detour);
        let region = self.region();
        let offset = |index: usize| (ROOTS_OFFSET + index as u64 * WORD_BYTES) as i32;
        for (index, &root) in roots.iter().enumerate() {
            self.builder.ins().store(MEMORY, root, region, offset(index));
        }
        let arguments = [self.word(bytes), self.word(roots.len() as u64)];
        self.call_stub(Stub::Reserve, &arguments);
        let reload = |index| self.builder.ins().load(I64, MEMORY, region, offset(index));
        ((0..roots.len()).map(reload).collect(), self.heap_pointer_plus(bytes))
    }

    /// Ends a detour whose result is a new object with one raw field.
    pub(super) fn end_detour_with_object(
        &mut self,
        detour: Detour,
        header: Word,
        field: Value,
    ) -> Value {
        let layout = Layout::headed(Header::Word(header), 1);
        self.count_allocation(|this| this.word(layout.bytes()));
        let (roots, end) = self.collect(&detour, layout.bytes());
        self.builder.ins().set_pinned_reg(end);
        let offset = layout.pointer_offset() as i64 - layout.bytes() as i64;
        let (object, header) = (self.builder.ins().iadd_imm_s(end, offset), self.word(header));
        self.builder.ins().store(MEMORY, header, object, HEADER_OFFSET);
        self.builder.ins().store(MEMORY, field, object, FIELDS_OFFSET);
        self.end_detour(detour, &roots, object)
    }

    /// Returns the result of whichever path was taken.
    fn end_detour(&mut self, detour: Detour, roots: &[Value], result: Value) -> Value {
        self.builder.ins().jump(detour.join, &block_arguments(roots, result));
        for index in detour.roots {
            let moved = self.builder.append_block_param(detour.join, I64);
            self.variables.held[index].register = Some(moved);
        }
        let result = self.builder.append_block_param(detour.join, I64);
        self.continue_in(detour.join);
        result
    }

    /// Adds to the counter of the present place, if the program has counters.
    pub(super) fn count_allocation(&mut self, bytes: impl FnOnce(&mut Self) -> Value) {
        let Some(counters) = &self.unit.counters else { return };
        let (counter, bytes) = (self.word(counters.address(self.place())), bytes(self));
        let before = self.builder.ins().load(I64, MEMORY, counter, 0);
        let after = self.builder.ins().iadd(before, bytes);
        self.builder.ins().store(MEMORY, after, counter, 0);
    }

    fn root_values(&self, detour: &Detour) -> Values {
        detour.roots.iter().flat_map(|&index| self.variables.held[index].register).collect()
    }

    fn heap_pointer_plus(&mut self, bytes: u64) -> Value {
        let heap_pointer = self.builder.ins().get_pinned_reg(I64);
        self.builder.ins().iadd_imm_s(heap_pointer, bytes as i64)
    }
}

fn block_arguments(roots: &[Value], result: Value) -> Vec<BlockArg> {
    roots.iter().chain([&result]).map(|&value| value.into()).collect()
}
