//! The primitives that the runtime carries out.

use fsub_middle::closures::{Arithmetic, Builtin, Primitive};
use fsub_runtime::abi::Helper;

pub fn helper_for(primitive: Primitive) -> Option<Helper> {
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
