//! The optimiser's low-level operations: raw arrays, pairs of floats, and the tests that guard loops.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, F64X2};
use cranelift_codegen::ir::{InstBuilder, Value};
use fsub_middle::closures::{Atom, Head, Index, Low, Repr};
use fsub_runtime::abi::Helper;
use fsub_runtime::layout::{HEADER_OFFSET, Kind};

use super::objects::FIELDS_OFFSET;
use super::{Lowering, MEMORY, Yield};

impl Lowering<'_> {
    pub(super) fn low(&mut self, low: Low, operands: &[Atom]) -> Yield {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let value = self.operand(first);
        Yield::Value(match low {
            Low::IsFloat => return Yield::Condition(self.has_head(first, Head::Float)),
            Low::IsRaw => return Yield::Condition(self.is_raw(value)),
            Low::IsIndex => {
                let length = self.operand(last);
                let is_index = self.builder.ins().icmp(IntCC::UnsignedLessThan, value, length);
                return Yield::Condition(is_index);
            }
            Low::Fits(operation) => {
                let (_, overflows) = self.overflowing(operation, first, last);
                return Yield::Condition(self.builder.ins().icmp_imm_s(IntCC::Equal, overflows, 0));
            }
            Low::MakeRaw => return self.delegate(Helper::RawArrayMake, operands, Repr::Value),
            Low::BoxElements => return self.delegate(Helper::BoxElements, operands, Repr::Int),
            Low::Get(element, check) => self.array_get(first, operands[1], element, check),
            Low::Set(_, check) => return self.array_set(first, operands[1], last, check),
            Low::CodeInRange => self.code_at(first, last, Index::InRange),
            Low::NewFloatRef => unreachable!("`instruction` handles objects"),
            Low::ReadFloatRef => self.builder.ins().load(F64, MEMORY, value, FIELDS_OFFSET),
            Low::WriteFloatRef => return self.assign(value, FIELDS_OFFSET, last),
            Low::Duplicate => self.builder.ins().splat(F64X2, value),
            Low::Pairs(operation) => self.float_arithmetic(operation, first, last),
            Low::NegatePair => self.builder.ins().fneg(value),
            Low::SqrtPair => self.builder.ins().sqrt(value),
        })
    }

    fn is_raw(&mut self, array: Value) -> Value {
        let kind = self.builder.ins().uload32(MEMORY, array, HEADER_OFFSET);
        let bit = self.builder.ins().band_imm_s(kind, Kind::Raw as i64);
        self.builder.ins().icmp_imm_s(IntCC::NotEqual, bit, 0)
    }
}
