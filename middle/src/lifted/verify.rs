//! Checks the invariants of the lifted IR that every pass relies on.

use super::{Census, Op, Program};
use crate::erased::Malformed;
use crate::ssa::{self, Head, Signature, Typed};

pub fn verify(program: &Program) -> Result<(), Malformed> {
    Census::of(program).functions.into_iter().try_for_each(|id| ssa::verify(program, id))
}

impl Typed for Op {
    fn is_call(self) -> bool {
        self.is_call()
    }

    fn signature(self, operands: usize, program: &Program) -> Signature {
        let count = match self {
            Op::Call(callee) => return Signature::of_function(&program.functions[callee]),
            Op::Primitive(primitive) => return Signature::of_primitive(primitive, operands),
            Op::Low(low) => return Signature::of_low(low),
            Op::Allocate(Head::Closure(code)) => {
                operands.min(program.functions[code].parameters().len())
            }
            Op::Allocate(head) => return Signature::of_object(head, operands, program),
            Op::Reserve(tag, _) => tag.arity as usize,
            Op::Apply => operands.max(2),
            Op::Unchecked(_) | Op::Fill(..) => 2,
            Op::Force | Op::Resume | Op::Load(_) | Op::SetGlobal(_) | Op::Report(_) => 1,
            Op::Arity | Op::IsSuspension | Op::IsClosure(..) | Op::IsTooDeep(_) | Op::Assert(_) => {
                1
            }
            Op::Catch => return Signature::values(1, 2),
            Op::SetPendingLevels | Op::IsNoMessage => 1,
            Op::GetGlobal(_) | Op::GetPendingLevels => 0,
        };
        Signature { results: self.result().into_iter().collect(), ..Signature::values(count, 0) }
    }
}
