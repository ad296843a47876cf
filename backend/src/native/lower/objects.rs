//! Reading and writing objects.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, TrapCode, Value};
use fsub_middle::closures::{Atom, Global, Index, Repr, Symbol};
use fsub_runtime::abi::{COLUMNS_OFFSET, GLOBALS_OFFSET, REGION_BYTES, Stub};
use fsub_runtime::layout::{HEADED_TAG, INFO_OFFSET, WORD_BYTES};

use super::{Lowering, MEMORY, Yield, type_of};

/// Where the fields start, from a pointer to an object with a header.
pub const FIELDS_OFFSET: i32 = -(HEADED_TAG as i32);

/// An array's elements follow its length.
const ELEMENTS_OFFSET: i32 = FIELDS_OFFSET + WORD_BYTES as i32;

/// The latest pairs of an array or string and an index that have passed their check.
pub type InRange = Vec<(Atom, Atom)>;
const MAX_IN_RANGE: usize = 8;

impl Lowering<'_> {
    pub(super) fn load(&mut self, object: Atom, offset: i32) -> Value {
        let object = self.operand(object);
        self.builder.ins().load(I64, MEMORY, object, offset)
    }

    /// The upper half of an object's header.
    pub(super) fn info(&mut self, object: Atom) -> Value {
        let object = self.operand(object);
        self.builder.ins().uload32(MEMORY, object, INFO_OFFSET)
    }

    pub(super) fn global(&mut self, global: Global) -> Value {
        self.runtime_word(GLOBALS_OFFSET, global.as_u32())
    }

    /// Reads a field of a record of any shape.
    pub(super) fn look_up(&mut self, record: Atom, label: Symbol) -> Value {
        let column = self.runtime_word(COLUMNS_OFFSET, self.unit.column(label));
        let shape = self.info(record);
        let entry = self.indexed(column, shape, 2);
        let offset = self.builder.ins().uload32(MEMORY, entry, 0);
        let record = self.operand(record);
        let field = self.builder.ins().iadd(record, offset);
        self.builder.ins().load(I64, MEMORY, field, FIELDS_OFFSET)
    }

    pub(super) fn runtime_word(&mut self, table: u64, index: u32) -> Value {
        let region = self.region();
        let offset = table + u64::from(index) * WORD_BYTES;
        self.builder.ins().load(I64, MEMORY, region, offset as i32)
    }

    pub(super) fn array_get(
        &mut self,
        array: Atom,
        index: Atom,
        repr: Repr,
        check: Index,
    ) -> Value {
        let element = self.element(array, index, check);
        self.builder.ins().load(type_of(repr), flags_for(repr), element, ELEMENTS_OFFSET)
    }

    pub(super) fn array_set(
        &mut self,
        array: Atom,
        index: Atom,
        contents: Atom,
        check: Index,
    ) -> Yield {
        let element = self.element(array, index, check);
        self.assign(element, ELEMENTS_OFFSET, contents)
    }

    /// What would be a pointer to the array if the element at `index` were its first.
    fn element(&mut self, array: Atom, index: Atom, check: Index) -> Value {
        if check == Index::Checked {
            self.check_index(array, index, |lowering| lowering.load(array, FIELDS_OFFSET));
        }
        let (array, index) = (self.operand(array), self.operand(index));
        self.indexed(array, index, 2)
    }

    /// A negative index is beyond the end when it is compared without its sign.
    pub(super) fn check_index(
        &mut self,
        sequence: Atom,
        index: Atom,
        length: impl FnOnce(&mut Self) -> Value,
    ) {
        if !self.in_range.contains(&(sequence, index)) {
            let (value, length) = (self.operand(index), length(self));
            let is_outside =
                self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, value, length);
            self.builder.ins().trapnz(is_outside, TrapCode::HEAP_OUT_OF_BOUNDS);
            self.in_range.truncate(MAX_IN_RANGE - 1);
            self.in_range.insert(0, (sequence, index));
        }
    }

    pub(super) fn indexed(&mut self, base: Value, index: Value, shift: i64) -> Value {
        let offset = self.builder.ins().ishl_imm_s(index, shift);
        self.builder.ins().iadd(base, offset)
    }

    /// Replaces a field. Only a young value needs recording.
    pub(super) fn assign(&mut self, object: Value, offset: i32, contents: Atom) -> Yield {
        self.store(object, offset, contents, |lowering, value| {
            if contents.var().is_some_and(|var| lowering.floats.contains(var)) {
                let is_immediate = lowering.is_immediate(value);
                lowering.builder.ins().icmp_imm_s(IntCC::Equal, is_immediate, 0)
            } else {
                lowering.compare_with_region(IntCC::UnsignedLessThan, value)
            }
        })
    }

    /// Fills in a field of a new object, which needs recording only if it has been promoted.
    pub(super) fn complete(&mut self, object: Atom, offset: i32, contents: Atom) -> Yield {
        let object = self.operand(object);
        self.store(object, offset, contents, |lowering, _| {
            lowering.compare_with_region(IntCC::UnsignedGreaterThanOrEqual, object)
        })
    }

    /// The barrier comes first, so that an interrupt between the two leaves nothing unrecorded.
    fn store(
        &mut self,
        object: Value,
        offset: i32,
        contents: Atom,
        needs_record: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Yield {
        let value = self.operand(contents);
        if matches!(contents, Atom::Var(_)) && self.function.repr(contents) == Repr::Value {
            let (cold, join) = (self.cold_block(), self.builder.create_block());
            let needs_record = needs_record(self, value);
            self.builder.ins().brif(needs_record, cold, &[], join, &[]);

            self.continue_in(cold);
            let slot = self.builder.ins().iadd_imm_s(object, i64::from(offset));
            self.call_stub(Stub::Remember, &[slot]);
            self.builder.ins().jump(join, &[]);
            self.continue_in(join);
        }
        self.builder.ins().store(flags_for(self.function.repr(contents)), value, object, offset);
        Yield::Unit
    }

    /// Compares how far a word is from the heap pointer with the size of the region.
    fn compare_with_region(&mut self, condition: IntCC, word: Value) -> Value {
        let heap_pointer = self.builder.ins().get_pinned_reg(I64);
        let distance = self.builder.ins().bxor(heap_pointer, word);
        self.builder.ins().icmp_imm_s(condition, distance, REGION_BYTES as i64)
    }
}

/// A pair is aligned only as a word is.
fn flags_for(repr: Repr) -> MemFlagsData {
    if repr == Repr::Pair { MemFlagsData::new().with_notrap() } else { MEMORY }
}
