//! Which operands and results of the primitives are unboxed floats, and which are integers.

use fsub_frontend::primitive::Sort;

use super::Repr;
use crate::erased::Primitive;

/// Whether a primitive takes its operand at `index` as an unboxed float or as a value.
pub(crate) fn operand_repr(primitive: Primitive, index: usize) -> Repr {
    let is_float = match primitive {
        Primitive::Float(_) | Primitive::FloatNegate | Primitive::CompareFloats(_) => true,
        Primitive::Builtin(builtin) => builtin.parameters().get(index) == Some(&Sort::Float),
        Primitive::Int(_) | Primitive::Nat(_) | Primitive::Pred | Primitive::CompareInts(_) => {
            false
        }
        Primitive::CompareStrings(_) | Primitive::Concat => false,
        Primitive::RefNew | Primitive::RefGet | Primitive::RefSet => false,
    };
    if is_float { Repr::Float } else { Repr::Value }
}

pub fn result_repr(primitive: Primitive) -> Repr {
    match primitive {
        Primitive::Float(_) | Primitive::FloatNegate => Repr::Float,
        Primitive::Concat | Primitive::RefNew | Primitive::RefGet => Repr::Value,
        Primitive::Int(_)
        | Primitive::Nat(_)
        | Primitive::Pred
        | Primitive::CompareInts(_)
        | Primitive::CompareFloats(_)
        | Primitive::CompareStrings(_)
        | Primitive::RefSet => Repr::Int,
        Primitive::Builtin(builtin) => match builtin.result() {
            Sort::Unit | Sort::Nat | Sort::Int => Repr::Int,
            Sort::Float => Repr::Float,
            Sort::String | Sort::Element | Sort::Array | Sort::Strings | Sort::Codes => Repr::Value,
        },
    }
}
