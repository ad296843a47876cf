//! The operations that make one word of two.

use fsub_middle::closures::{INT_MAX, INT_MIN};
use fsub_runtime::compare_strings;
use fsub_runtime::layout::{
    BOXED_FLOAT_HEADER, CODE_ARITY_OFFSET, FLOAT_TAG, HEADED_TAG, Kind, TAG_MASK, Word,
    decode_float, decode_int, encode_int,
};
use fsub_runtime::object::{Header, fields, load};

use crate::image::Fault;
use crate::portable::bytecode::{Operation, tag_key};

/// Integers are doubled, so they overflow exactly when an `i64` does.
///
/// # Safety
/// The operands have the types that the operation expects.
#[inline(always)]
pub unsafe fn compute(operation: Operation, left: Word, right: Word) -> Result<Word, Fault> {
    let (a, b) = (left as i64, right as i64);
    let (x, y) = (f64::from_bits(left), f64::from_bits(right));
    let checked = |result: Option<i64>| result.map(|it| it as Word).ok_or(Fault::Overflow);
    let truth = |holds: bool| encode_int(holds.into());
    // Shifting by 63 already leaves nothing of an integer but its sign.
    let places = || (right >> 1).min(63);
    // SAFETY: the caller's promise.
    unsafe {
        let header = || (left & TAG_MASK == HEADED_TAG).then(|| Header::of(left).0);
        Ok(match operation {
            Operation::Add => checked(a.checked_add(b))?,
            Operation::Subtract => checked(a.checked_sub(b))?,
            Operation::Multiply => checked(a.checked_mul(b >> 1))?,
            Operation::Divide => {
                checked(a.checked_div(b).ok_or(Fault::DivisionByZero)?.checked_mul(2))?
            }
            Operation::Remainder => a.checked_rem(b).ok_or(Fault::DivisionByZero)? as Word,
            Operation::WrappingAdd => left.wrapping_add(right),
            Operation::WrappingSubtract => left.wrapping_sub(right),
            Operation::WrappingMultiply => a.wrapping_mul(b >> 1) as Word,
            Operation::SumFits => truth(a.checked_add(b).is_some()),
            Operation::DifferenceFits => truth(a.checked_sub(b).is_some()),
            Operation::ProductFits => truth(a.checked_mul(b >> 1).is_some()),
            Operation::Monus => (a.max(b) - b) as Word,
            Operation::BitAnd => left & right,
            Operation::BitOr => left | right,
            Operation::BitXor => left ^ right,
            Operation::ShiftLeft => checked(Some(a << places()).filter(|it| it >> places() == a))?,
            Operation::ShiftRight => (a >> places()) as Word & !1,
            Operation::CompareInts(orders) => truth(orders.include(Some(a.cmp(&b)))),
            Operation::IsIndex => truth(left < right),

            Operation::FloatAdd => (x + y).to_bits(),
            Operation::FloatSubtract => (x - y).to_bits(),
            Operation::FloatMultiply => (x * y).to_bits(),
            Operation::FloatDivide => (x / y).to_bits(),
            Operation::FloatNegate => (-x).to_bits(),
            Operation::Floor => x.floor().to_bits(),
            Operation::Sqrt => x.sqrt().to_bits(),
            Operation::ToFloat => (decode_int(left) as f64).to_bits(),
            Operation::Truncate if x.is_nan() || !(INT_MIN..=INT_MAX).contains(&(x as i64)) => {
                return Err(Fault::Overflow);
            }
            Operation::Truncate => encode_int(x as i64),
            Operation::CompareFloats(orders) => truth(orders.include(x.partial_cmp(&y))),
            Operation::UnboxFloat if left & TAG_MASK == FLOAT_TAG => decode_float(left).to_bits(),
            Operation::UnboxFloat => load(fields(left)),

            Operation::StringLength => Header::of(left).info().into(),
            Operation::CodeAt => code_at(left, right)?,
            Operation::CompareStrings(orders) => {
                truth(orders.include(Some(compare_strings(left, right))))
            }
            Operation::LookUp => {
                let entry = (right as *const u32).wrapping_add(Header::of(left).info() as usize);
                load(fields(left) + Word::from(*entry))
            }
            Operation::Arity => encode_int(arity(Header::of(left).0).into()),
            Operation::IsSuspension => {
                truth(header().is_some_and(|it| it & TAG_MASK == 0 && arity(it) == 0))
            }
            Operation::IsInteger => truth(left & 1 == 0),
            Operation::IsFloat => {
                truth(left & TAG_MASK == FLOAT_TAG || header() == Some(BOXED_FLOAT_HEADER))
            }
            Operation::IsRaw => truth(Header::of(left).is_raw()),
            Operation::HasHeader => truth(header() == Some(right)),
            Operation::HasPointerTag => truth(left & TAG_MASK == right),
            Operation::AssertSame if left != right => return Err(Fault::FalseFact),
            Operation::AssertSame => 0,
        })
    }
}

/// # Safety
/// `header` is that of a closure.
#[inline(always)]
pub unsafe fn arity(header: Word) -> u32 {
    // SAFETY: the caller's promise.
    unsafe { *(header.wrapping_add_signed(CODE_ARITY_OFFSET.into()) as *const u32) }
}

/// # Safety
/// `value` is a variant or a constructed value.
#[inline(always)]
pub unsafe fn tag_key_of(value: Word) -> i64 {
    if value & 1 == 0 {
        return tag_key(decode_int(value) as u32, false);
    }
    // Only the sole constructor with fields goes without a header.
    if value & TAG_MASK != HEADED_TAG {
        return tag_key(0, true);
    }
    // SAFETY: the caller's promise.
    tag_key(unsafe { Header::of(value).info() }, true)
}

#[inline(always)]
unsafe fn code_at(string: Word, index: Word) -> Result<Word, Fault> {
    // SAFETY: the string has as many characters as its header says.
    unsafe {
        let (header, position) = (Header::of(string), (index >> 1) as usize);
        if index >= header.info().into() {
            Err(Fault::IndexOutOfRange)
        } else if header.is(Kind::Wide) {
            Ok(encode_int((*(fields(string) as *const u32).add(position)).into()))
        } else {
            Ok(encode_int((*(fields(string) as *const u8).add(position)).into()))
        }
    }
}
