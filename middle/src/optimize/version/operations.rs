//! What each operation means for moving it, or its check, out of a loop.

use fsub_frontend::primitive::{Builtin, Sort as Parameter};

use crate::erased::{CellAccess, Primitive};
use crate::flow::Sort;
use crate::lifted::Op;
use crate::ssa::{Index, Low, Repr};

/// The form of an operation on a sequence that trusts its index, and what gives the sequence's length.
#[expect(clippy::wildcard_enum_match_arm, reason = "no other operation has an index")]
pub(super) fn without_check(op: Op) -> Option<(Low, Builtin)> {
    let is = |builtin| op == Op::Primitive(Primitive::Builtin(builtin));
    let low = match op {
        Op::Low(Low::Get(element, _)) => Low::Get(element, Index::InRange),
        Op::Low(Low::Set(element, _)) => Low::Set(element, Index::InRange),
        _ if is(Builtin::ArrayGet) => Low::Get(Repr::Value, Index::InRange),
        _ if is(Builtin::ArraySet) => Low::Set(Repr::Value, Index::InRange),
        _ if is(Builtin::CodeAt) => return Some((Low::CodeInRange, Builtin::StringLength)),
        _ => return None,
    };
    Some((low, Builtin::ArrayLength))
}

pub(super) fn reads(op: Op) -> bool {
    matches!(
        op,
        Op::Primitive(Primitive::RefGet)
            | Op::Low(Low::Get(..) | Low::ReadFloatRef | Low::CodeInRange)
    )
}

pub(super) fn writes(op: Op) -> bool {
    matches!(op, Op::Low(Low::Set(..) | Low::WriteFloatRef))
        || matches!(op, Op::Primitive(it) if matches!(it.cell_access(), Some(CellAccess::Write)))
}

/// Whether a read or a write is of an unboxed float, which no access to a value can meet.
pub(super) fn is_float(op: Op) -> bool {
    matches!(op, Op::Low(low) if low.result() == Repr::Float || low.operands().contains(&Repr::Float))
}

/// Whether it is a write that cannot fail.
pub(super) fn is_plain_write(op: Op) -> bool {
    matches!(
        op,
        Op::Primitive(Primitive::RefSet)
            | Op::Low(Low::WriteFloatRef | Low::Set(_, Index::InRange))
    )
}

/// What an operation takes first, if that is a cell or a sequence.
pub(super) fn subject_of(op: Op) -> Option<Sort> {
    let measure = without_check(op).map_or(op, |(_, it)| Op::Primitive(Primitive::Builtin(it)));
    if let Op::Primitive(Primitive::Builtin(Builtin::ArrayLength)) | Op::Low(Low::IsRaw) = measure {
        Some(Sort::Array)
    } else if measure == Op::Primitive(Primitive::Builtin(Builtin::StringLength)) {
        Some(Sort::String)
    } else {
        matches!(op, Op::Primitive(Primitive::RefGet) | Op::Low(Low::ReadFloatRef))
            .then_some(Sort::Reference)
    }
}

/// Whether it takes only numbers, apart from its [subject](subject_of).
pub(super) fn takes_numbers(op: Op) -> bool {
    let is_number =
        |it: &Parameter| matches!(it, Parameter::Nat | Parameter::Int | Parameter::Float);
    subject_of(op).is_some()
        || matches!(op, Op::Primitive(Primitive::Builtin(it)) if it.parameters().iter().all(is_number))
        || matches!(
            op,
            Op::Unchecked(_)
                | Op::Primitive(
                    Primitive::Int(_)
                        | Primitive::Nat(_)
                        | Primitive::Float(_)
                        | Primitive::FloatNegate
                        | Primitive::Pred
                )
        )
}
