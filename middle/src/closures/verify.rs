//! Checks the invariants that the back end relies on.

use super::{Callee, Op, Program};
use crate::erased::{Malformed, Verdict, require};
use crate::place::Place;
use crate::ssa::{self, Atom, Constant, Head, MAX_ARITY, MAX_RESULTS, Repr, Signature, Typed};

/// Besides the form of each function, checks that closures and results fit the calling convention.
pub fn verify(program: &Program) -> Result<(), Malformed> {
    for (id, constant) in program.constants.iter() {
        if let Constant::Object(head, fields) = constant {
            let fits = |field: &Atom| match *field {
                Atom::Var(_) => false,
                Atom::Float(_) => head.field_repr() == Repr::Float,
                Atom::Int(_) | Atom::Constant(_) => head.field_repr() != Repr::Float,
            };
            let message = || format!("{id} has a field that is not constant");
            require(fields.iter().all(fits), Place::default().span, message)?;
            check_code(program, *head, Place::default())?;
        }
    }
    for (id, function) in &program.functions {
        let is_few = function.results.len() <= MAX_RESULTS;
        require(is_few, function.place.span, || "too many results".to_owned())?;
        for instruction in function.instructions() {
            if let Op::Allocate(head) = instruction.op {
                check_code(program, head, instruction.place)?;
            }
        }
        ssa::verify(program, id)?;
    }
    Ok(())
}

fn check_code(program: &Program, head: Head, place: Place) -> Verdict {
    let Head::Closure(code) = head else { return Ok(()) };
    let Signature { operands, results } = Signature::of_function(&program.functions[code]);
    let fits = (1..=MAX_ARITY + 1).contains(&operands.len())
        && !operands.contains(&Repr::Float)
        && matches!(results[..], [Repr::Value | Repr::Int]);
    require(fits, place.span, || format!("{code} cannot be a closure's code"))
}

impl Typed for Op {
    fn is_call(self) -> bool {
        matches!(self, Op::Call(_))
    }

    fn signature(self, operands: usize, program: &Program) -> Signature {
        match self {
            Op::Call(Callee::Direct(callee)) => Signature::of_function(&program.functions[callee]),
            Op::Call(Callee::Exact) => Signature::values(operands.clamp(1, 1 + MAX_ARITY), 1),
            Op::Call(Callee::Unknown) => Signature::values(operands.clamp(2, 1 + MAX_ARITY), 1),
            Op::Call(Callee::Catching) => Signature::values(1, 2),
            Op::Primitive(primitive) => Signature::of_primitive(primitive, operands),
            Op::Allocate(head) => Signature::of_object(head, operands, program),
            Op::Low(low) => Signature::of_low(low),
            Op::UnboxFloat | Op::FloatField(_) => {
                Signature { operands: vec![Repr::Value], results: vec![Repr::Float] }
            }
            Op::GetGlobal(_) | Op::GetPendingLevels => Signature::values(0, 1),
            Op::Project(..) | Op::Field(..) | Op::Capture(_) | Op::Arity => Signature::values(1, 1),
            Op::IsSuspension | Op::IsImmediate | Op::HasHead(_) | Op::IsTooDeep(_) => {
                Signature::values(1, 1)
            }
            Op::Unchecked(_) => Signature::values(2, 1),
            Op::SetGlobal(_) | Op::SetPendingLevels | Op::Report(_) => Signature::values(1, 0),
            Op::Fill(..) | Op::AssertSame => Signature::values(2, 0),
        }
    }
}
