//! The primitives: which are inline and which are helpers.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use fsub_middle::closures::{
    Arithmetic, Atom, Builtin, Index, Instruction, Op, Primitive, Repr, result_repr,
};
use fsub_runtime::abi::Helper;
use fsub_runtime::layout::WORD_BYTES;

use super::integers::{Sign, int_condition};
use super::objects::FIELDS_OFFSET;
use super::{Lowering, Values, Yield};

/// What an operation does to the variables in registers, from least to most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    #[default]
    None,
    /// It may move the objects that they point to.
    Allocates,
    /// It overwrites the registers, and may move objects too.
    Calls,
}

impl Effect {
    pub fn of(instruction: &Instruction) -> Effect {
        match instruction.op {
            // Nothing outlives it.
            Op::Call(_) if instruction.is_tail() => Effect::None,
            Op::Call(_) | Op::SetGlobal(_) | Op::Report(_) => Effect::Calls,
            Op::Primitive(primitive) if helper_for(primitive).is_some() => Effect::Calls,
            Op::Primitive(
                Primitive::RefNew | Primitive::Builtin(Builtin::ArrayEmpty | Builtin::FromCode),
            )
            | Op::Allocate(_) => Effect::Allocates,
            Op::Low(low) => super::low::effect(low),
            Op::Primitive(_) | Op::Unchecked(_) | Op::Fill(..) | Op::AssertSame => Effect::None,
            Op::Project(..) | Op::Field(..) | Op::Capture(_) | Op::UnboxFloat => Effect::None,
            Op::GetGlobal(_) | Op::Arity | Op::IsSuspension | Op::IsImmediate => Effect::None,
            Op::HasHead(_) | Op::IsTooDeep(_) => Effect::None,
            Op::GetPendingLevels | Op::SetPendingLevels | Op::FloatField(_) => Effect::None,
        }
    }
}

fn helper_for(primitive: Primitive) -> Option<Helper> {
    Some(match primitive {
        Primitive::Float(Arithmetic::Remainder) => Helper::FloatRemainder,
        Primitive::Concat => Helper::Concat,
        Primitive::Builtin(builtin) => match builtin {
            Builtin::Print => Helper::Print,
            Builtin::PrintLine => Helper::PrintLine,
            Builtin::ReadLine => Helper::ReadLine,
            Builtin::ReadAll => Helper::ReadAll,
            Builtin::ArgumentCount => Helper::ArgumentCount,
            Builtin::Argument => Helper::Argument,
            Builtin::Fail => Helper::Fail,
            Builtin::Floor if !can_round() => Helper::Floor,
            Builtin::Exp => Helper::Exp,
            Builtin::Log => Helper::Log,
            Builtin::Sin => Helper::Sin,
            Builtin::Cos => Helper::Cos,
            Builtin::Atan2 => Helper::Atan2,
            Builtin::Pow => Helper::Pow,
            Builtin::ShowInt => Helper::ShowInt,
            Builtin::ShowFloat => Helper::ShowFloat,
            Builtin::ShowFixed => Helper::ShowFixed,
            Builtin::ReadFloat => Helper::ReadFloat,
            Builtin::FromCodeArray => Helper::FromCodeArray,
            Builtin::Substring => Helper::Substring,
            Builtin::ConcatArray => Helper::ConcatArray,
            Builtin::ArrayMake => Helper::ArrayMake,
            Builtin::ToNat | Builtin::ToFloat | Builtin::Truncate => return None,
            Builtin::BitAnd | Builtin::BitOr | Builtin::BitXor => return None,
            Builtin::ShiftLeft | Builtin::ShiftRight | Builtin::Floor | Builtin::Sqrt => {
                return None;
            }
            Builtin::StringLength | Builtin::CodeAt | Builtin::FromCode => return None,
            Builtin::ArrayEmpty => return None,
            Builtin::ArrayLength | Builtin::ArrayGet | Builtin::ArraySet => return None,
        },
        Primitive::Int(_) | Primitive::Nat(_) | Primitive::Pred => return None,
        Primitive::Float(_) | Primitive::FloatNegate => return None,
        Primitive::CompareInts(_) | Primitive::CompareFloats(_) => return None,
        Primitive::CompareStrings(_) => return None,
        Primitive::RefNew | Primitive::RefGet | Primitive::RefSet => return None,
    })
}

/// Whether the processor has an instruction for rounding floats.
fn can_round() -> bool {
    cfg_select! {
        target_arch = "x86_64" => is_x86_feature_detected!("sse4.1"),
        _ => false,
    }
}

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
