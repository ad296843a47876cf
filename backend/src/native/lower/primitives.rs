//! The primitives, inline or as calls of helpers.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use fsub_middle::closures::{Arithmetic, Atom, Builtin, Index, Primitive, Repr, result_repr};
use fsub_runtime::abi::Helper;
use fsub_runtime::layout::WORD_BYTES;

use super::effects::helper_for;
use super::integers::{Sign, int_condition};
use super::objects::FIELDS_OFFSET;
use super::{Lowering, Values, Yield};

impl Lowering<'_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, operands: &[Atom]) -> Yield {
        if let Some(helper) = helper_for(primitive) {
            return self.delegate(helper, operands, result_repr(primitive));
        }
        Yield::Value(match (primitive, operands) {
            (Primitive::Int(op), &[left, right]) => self.checked(op, Sign::Any, left, right),
            (Primitive::Nat(op), &[left, right]) => {
                self.checked(op, Sign::NotNegative, left, right)
            }
            (Primitive::Float(op), &[left, right]) => self.float_arithmetic(op, left, right),
            (Primitive::Pred, &[nat]) => {
                let less = self.unchecked(Arithmetic::Subtract, nat, Atom::Int(1));
                self.at_least_zero(less)
            }
            (Primitive::CompareStrings(how), &[left, right]) => {
                return Yield::Condition(self.compare_strings(how, left, right));
            }
            (Primitive::RefGet, &[cell]) => self.load(cell, FIELDS_OFFSET),
            (Primitive::RefSet, &[cell, contents]) => {
                let cell = self.operand(cell);
                return self.assign(cell, FIELDS_OFFSET, contents);
            }
            (Primitive::Builtin(builtin), _) => match (builtin, operands) {
                (Builtin::ShiftLeft, &[int, count]) => self.shift_left(int, count),
                (Builtin::ShiftRight, &[int, count]) => self.shift_right(int, count),
                (Builtin::StringLength, &[string]) => self.info(string),
                (Builtin::ArrayLength, &[array]) => self.load(array, FIELDS_OFFSET),
                (Builtin::CodeAt, &[string, index]) => self.code_at(string, index, Index::Checked),
                (Builtin::FromCode, &[code]) => self.string_of_code(code),
                (Builtin::ArrayGet, &[array, index]) => {
                    self.array_get(array, index, Repr::Value, Index::Checked)
                }
                (Builtin::ArraySet, &[array, index, contents]) => {
                    return self.array_set(array, index, contents, Index::Checked);
                }
                _ => {
                    let values = self.operands(operands);
                    self.numeric_builtin(builtin, &values)
                }
            },
            _ => return self.operator(primitive, operands),
        })
    }

    fn operator(&mut self, primitive: Primitive, operands: &[Atom]) -> Yield {
        match (primitive, self.operands(operands).as_slice()) {
            (Primitive::FloatNegate, &[x]) => Yield::Value(self.builder.ins().fneg(x)),
            (Primitive::CompareInts(how), &[x, y]) => {
                Yield::Condition(self.builder.ins().icmp(int_condition(how), x, y))
            }
            (Primitive::CompareFloats(how), &[x, y]) => {
                Yield::Condition(self.compare_floats(how, x, y))
            }
            _ => unreachable!("{primitive:?} with {} operands", operands.len()),
        }
    }

    fn numeric_builtin(&mut self, builtin: Builtin, values: &[Value]) -> Value {
        match (builtin, values) {
            (Builtin::ToNat, &[x]) => self.at_least_zero(x),
            (Builtin::BitAnd, &[x, y]) => self.builder.ins().band(x, y),
            (Builtin::BitOr, &[x, y]) => self.builder.ins().bor(x, y),
            (Builtin::BitXor, &[x, y]) => self.builder.ins().bxor(x, y),
            (Builtin::Floor, &[x]) => self.builder.ins().floor(x),
            (Builtin::Sqrt, &[x]) => self.builder.ins().sqrt(x),
            (Builtin::ToFloat, &[x]) => {
                let number = self.untag(x);
                self.builder.ins().fcvt_from_sint(F64, number)
            }
            (Builtin::Truncate, &[x]) => {
                let number = self.builder.ins().fcvt_to_sint(I64, x);
                self.tag_checked(number)
            }
            _ => unreachable!("{builtin:?} with {} operands", values.len()),
        }
    }

    pub(super) fn delegate(&mut self, helper: Helper, operands: &[Atom], repr: Repr) -> Yield {
        let to_word = |&operand: &Atom| {
            let value = self.operand(operand);
            if self.function.repr(operand) == Repr::Float { self.bits_of(value) } else { value }
        };
        let words: Values = operands.iter().map(to_word).collect();
        let result = self.help(helper, &words);
        // A helper that gives a value has made it.
        if repr == Repr::Value {
            self.count_allocation(|this| {
                let fields = this.field_bytes(result);
                this.builder.ins().iadd_imm_s(fields, WORD_BYTES as i64)
            });
        }
        Yield::Value(if repr == Repr::Float { self.float_of(result) } else { result })
    }
}
