//! Recursion that cannot overflow the stack.

const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 16 << 20;

/// Runs `step`, on a new stack segment if this one is nearly full.
///
/// Every function that recurses as deep as a program or a type is nested goes through here.
#[inline]
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, step)
}
