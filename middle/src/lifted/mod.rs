//! The IR that the optimiser works on: lambda-lifted functions.
//!
//! No function has free variables. A function value is a function together with its first few
//! arguments, so a closure is an object like a record, and one mechanism sees through both. A
//! closure that already has all its arguments is a suspension.

mod build;
mod census;
mod definitions;
mod op;
mod print;
mod verify;

use crate::ssa;
pub(crate) use build::Builder;
pub(crate) use census::Census;
pub use census::reachable_functions;
pub(crate) use definitions::Definitions;
pub(crate) use op::Effect;
pub use op::{Fact, Op, Slot};
pub use print::{print, print_functions};
pub use verify::verify;

/// Its functions include those that are no longer reachable, which every pass ignores.
pub type Program = ssa::Program<Op>;
pub type Function = ssa::Function<Op>;
pub type Block = ssa::Block<Op>;
pub type Instruction = ssa::Instruction<Op>;
