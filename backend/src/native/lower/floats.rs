//! Floats, and their passage to and from values.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use fsub_middle::closures::{Arithmetic, Atom, Comparison};
use fsub_runtime::layout::{
    BOXED_FLOAT_HEADER, FLOAT_BIAS, FLOAT_ROTATION, FLOAT_TAG, HEADED_TAG, TAG_MASK,
};

use super::integers::constant_last;
use super::objects::FIELDS_OFFSET;
use super::{Lowering, MEMORY};

const TWO: Atom = Atom::Float(2f64.to_bits());

impl Lowering<'_> {
    /// Most floats become immediates. Only the cold path allocates.
    pub(super) fn box_float(&mut self, float: Atom) -> Value {
        let float = self.operand(float);
        let bits = self.bits_of(float);
        let biased = self.subtract(bits, FLOAT_BIAS.wrapping_neg());
        let immediate = self.builder.ins().rotl_imm_s(biased, i64::from(FLOAT_ROTATION));
        let untagged = self.builder.ins().iadd_imm_s(immediate, -(FLOAT_TAG as i64));
        let needs_box = self.builder.ins().band_imm_s(untagged, TAG_MASK as i64);

        let detour = self.start_detour(needs_box, immediate);
        self.end_detour_with_object(detour, BOXED_FLOAT_HEADER, float)
    }

    pub(super) fn unbox_float(&mut self, value: Atom) -> Value {
        let value = self.operand(value);
        let (usual, cold) = (self.builder.create_block(), self.cold_block());
        let join = self.builder.create_block();
        let float = self.builder.append_block_param(join, F64);
        let is_immediate = self.is_immediate(value);
        self.builder.ins().brif(is_immediate, usual, &[], cold, &[]);

        self.continue_in(usual);
        let biased = self.builder.ins().rotr_imm_s(value, i64::from(FLOAT_ROTATION));
        let bits = self.subtract(biased, FLOAT_BIAS);
        let decoded = self.float_of(bits);
        self.builder.ins().jump(join, &[decoded.into()]);

        self.continue_in(cold);
        let loaded = self.builder.ins().load(F64, MEMORY, value, FIELDS_OFFSET);
        self.builder.ins().jump(join, &[loaded.into()]);
        self.continue_in(join);
        float
    }

    /// Zero for a float that is in a box.
    pub(super) fn is_immediate(&mut self, float: Value) -> Value {
        self.builder.ins().band_imm_s(float, (FLOAT_TAG ^ HEADED_TAG) as i64)
    }

    /// Cranelift reads a wide constant straight from memory to subtract it, but not to add it.
    fn subtract(&mut self, bits: Value, constant: u64) -> Value {
        let constant = self.word(constant);
        self.builder.ins().isub(bits, constant)
    }

    pub(super) fn bits_of(&mut self, float: Value) -> Value {
        self.builder.ins().bitcast(I64, MemFlagsData::new(), float)
    }

    pub(super) fn float_of(&mut self, bits: Value) -> Value {
        self.builder.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    pub(super) fn float_arithmetic(&mut self, op: Arithmetic, left: Atom, right: Atom) -> Value {
        let (op, left, right) = match (op, constant_last(op, left, right)) {
            (Arithmetic::Multiply, (left, TWO)) => (Arithmetic::Add, left, left),
            (_, (left, right)) => (op, left, right),
        };
        let (left, right) = (self.operand(left), self.operand(right));
        match op {
            Arithmetic::Add => self.builder.ins().fadd(left, right),
            Arithmetic::Subtract => self.builder.ins().fsub(left, right),
            Arithmetic::Multiply => self.builder.ins().fmul(left, right),
            Arithmetic::Divide => self.builder.ins().fdiv(left, right),
            Arithmetic::Remainder => unreachable!("a helper takes remainders"),
        }
    }

    pub(super) fn compare_floats(
        &mut self,
        comparison: Comparison,
        left: Value,
        right: Value,
    ) -> Value {
        let condition = match comparison {
            Comparison::Equal => FloatCC::Equal,
            Comparison::NotEqual => FloatCC::NotEqual,
            Comparison::Less => FloatCC::LessThan,
            Comparison::LessOrEqual => FloatCC::LessThanOrEqual,
            Comparison::Greater => FloatCC::GreaterThan,
            Comparison::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
        };
        self.builder.ins().fcmp(condition, left, right)
    }
}
