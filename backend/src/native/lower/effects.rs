//! Which operations may collect, and which are calls.

use fsub_middle::closures::{Builtin, Instruction, Low, Op, Primitive};
use fsub_runtime::abi::Helper;

use crate::native::processor;
use crate::unit::helpers;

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
            Op::Low(Low::MakeRaw | Low::BoxElements) => Effect::Calls,
            Op::Low(Low::NewFloatRef) => Effect::Allocates,
            Op::Low(Low::IsFloat | Low::IsRaw | Low::IsIndex | Low::Fits(_)) => Effect::None,
            Op::Low(Low::Get(..) | Low::Set(..) | Low::CodeInRange) => Effect::None,
            Op::Low(Low::ReadFloatRef | Low::WriteFloatRef | Low::Duplicate) => Effect::None,
            Op::Low(Low::Pairs(_) | Low::NegatePair | Low::SqrtPair) => Effect::None,
            Op::Primitive(_) | Op::Unchecked(_) | Op::Fill(..) | Op::AssertSame => Effect::None,
            Op::Project(..) | Op::Field(..) | Op::Capture(_) | Op::UnboxFloat => Effect::None,
            Op::GetGlobal(_) | Op::Arity | Op::IsSuspension | Op::IsImmediate => Effect::None,
            Op::HasHead(_) | Op::IsTooDeep(_) => Effect::None,
            Op::GetPendingLevels | Op::SetPendingLevels | Op::FloatField(_) => Effect::None,
        }
    }
}

pub fn helper_for(primitive: Primitive) -> Option<Helper> {
    let is_floor = primitive == Primitive::Builtin(Builtin::Floor);
    helpers::helper_for(primitive)
        .or_else(|| (is_floor && !processor::can_round()).then_some(Helper::Floor))
}
