//! Tests of what a value is.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use fsub_middle::closures::{Atom, Head};
use fsub_runtime::layout::{FLOAT_TAG, HEADED_TAG, HEADER_OFFSET, TAG_MASK, WORD_BYTES, Word};

use super::{FALSE_FACT, Lowering, MEMORY, SUSPENSION_CODE_OFFSET, Yield};
use crate::unit::statics::Constant;

impl Lowering<'_> {
    pub(super) fn is_suspension(&mut self, value: Atom) -> Value {
        let value = self.operand(value);
        let object = self.with_header(value);
        let header = self.builder.ins().load(I32, MEMORY, object, HEADER_OFFSET);
        let low_bits = self.builder.ins().band_imm_s(header, 15);
        self.builder.ins().icmp_imm_s(IntCC::Equal, low_bits, SUSPENSION_CODE_OFFSET)
    }

    pub(super) fn is_integer(&mut self, value: Atom) -> Value {
        let value = self.operand(value);
        self.has_low_bits(value, 1, 0)
    }

    pub(super) fn has_head(&mut self, value: Atom, head: Head) -> Value {
        if let Head::Closure(function) = head {
            let expected = self.constant(Constant::Code(function));
            let code = self.load(value, HEADER_OFFSET);
            return self.builder.ins().icmp(IntCC::Equal, expected, code);
        }
        let (value, layout) = (self.operand(value), self.unit.layout(head));
        let is_object = match layout.header {
            Some(header) => self.has_header(value, header.into()),
            None => self.has_low_bits(value, TAG_MASK, layout.tag),
        };
        if head != Head::Float {
            return is_object;
        }
        let is_immediate = self.has_low_bits(value, TAG_MASK, FLOAT_TAG);
        self.builder.ins().bor(is_immediate, is_object)
    }

    pub(super) fn assert_same(&mut self, left: Atom, right: Atom) -> Yield {
        let (left, right) = (self.operand(left), self.operand(right));
        let differ = self.builder.ins().icmp(IntCC::NotEqual, left, right);
        self.builder.ins().trapnz(differ, FALSE_FACT);
        Yield::Unit
    }

    fn has_low_bits(&mut self, value: Value, mask: Word, bits: Word) -> Value {
        let low_bits = self.builder.ins().band_imm_s(value, mask as i64);
        self.builder.ins().icmp_imm_s(IntCC::Equal, low_bits, bits as i64)
    }

    fn has_header(&mut self, value: Value, expected: Constant) -> Value {
        let (object, expected) = (self.with_header(value), self.constant(expected));
        let header = self.builder.ins().load(I64, MEMORY, object, HEADER_OFFSET);
        self.builder.ins().icmp(IntCC::Equal, expected, header)
    }

    /// The value if it has a header, or else a pointer whose header is the zero that ends the
    /// static data.
    fn with_header(&mut self, value: Value) -> Value {
        let untagged = self.builder.ins().iadd_imm_s(value, -(HEADED_TAG as i64));
        let has_no_header = self.builder.ins().band_imm_s(untagged, TAG_MASK as i64);
        let zero = self.unit.statics.bytes() - WORD_BYTES;
        let harmless = self.constant(Constant::Pointer(zero + WORD_BYTES + HEADED_TAG));
        self.builder.ins().select(has_no_header, harmless, value)
    }
}
