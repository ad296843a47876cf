//! F∧: System F with subtyping and meets, and no bounds.
//!
//! An F∧ program is a typed program whose types lie in the fragment without bounds and without
//! invariant positions. [`Encoder`] translates into it, and [`Verifier`] types the result again by
//! rules of its own. Only a [`Verified`] program can be erased.

mod encode;
mod polarity;
#[cfg(test)]
mod tests;
mod verify;

use fsub_frontend::limits::Limit;
use fsub_frontend::source::Span;
use fsub_frontend::typed;

pub use encode::Encoder;
pub use verify::{Verifier, is_subtype};

/// The ∧-encoding of a program, with one command for each command of the source.
pub struct Program(typed::Program);

/// A program that is well typed in F∧.
pub struct Verified(typed::Program);

impl Verified {
    pub fn program(&self) -> &typed::Program {
        &self.0
    }
}

#[derive(Clone, Debug)]
pub enum Failure {
    Limit(Span, Limit),
    /// The compiler is at fault: the source was well typed, and its encoding is not.
    IllTyped(Span, &'static str),
}
