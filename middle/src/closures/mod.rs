//! The IR that closure conversion produces and the back end lowers.
//!
//! A function reaches what it captured through its closure, which is its first parameter. Its other
//! parameters are the closure's *arity*: at most [`MAX_ARITY`], and none for a suspension. It has one
//! result, and neither that nor a parameter is an unboxed float. Nothing here is checked at run time
//! unless its documentation says so; the types of the source program vouch for the rest.
//!
//! This module also names all else that the back end needs of the earlier stages.

mod convert;
mod print;
mod verify;

pub use fsub_frontend::listing::Listing;
pub use fsub_frontend::names::{Names, Symbol};
pub use fsub_frontend::primitive::{Arithmetic, Builtin, Comparison, INT_MAX, INT_MIN};

pub use crate::erased::{Family, Global, Linkage, Primitive, Tag};
pub use crate::place::Place;
use crate::ssa;
pub use crate::ssa::{
    Atom, BlockId, Case, Constant, ConstantId, Exit, ExitKind, FunctionId, Head, Index, Low,
    MAX_ARITY, Position, Repr, Shape, Var, result_repr,
};
pub use convert::convert;
pub use print::{print, print_functions};
pub use verify::verify;

pub type Program = ssa::Program<Op>;
pub type Function = ssa::Function<Op>;
pub type Block = ssa::Block<Op>;
pub type Instruction = ssa::Instruction<Op>;

/// An operation has one result unless it says otherwise. A test gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Has as many results as the callee.
    Call(Callee),
    /// Floats go in and come out unboxed. A primitive with nothing to return gives 0.
    Primitive(Primitive),
    /// Integer addition, subtraction or multiplication that is known not to overflow.
    Unchecked(Arithmetic),
    Low(Low),
    /// The operands are the fields: for a record, in the order of its shape.
    Allocate(Head),

    /// Reads a field of a record at an offset. Without one, it is found from the record's shape.
    Project(Symbol, Option<u32>),
    /// Reads a field of a constructed value that has this tag.
    Field(Tag, u32),
    /// Reads one of the captures of a closure.
    Capture(u32),
    UnboxFloat,
    /// Reads a field of a [`Head::Floats`].
    FloatField(u32),
    /// How many arguments a function value, which may be a partial application, takes before it
    /// does any work. It is 0 for a suspension.
    Arity,

    /// Tests any value.
    IsSuspension,
    /// Tests any value.
    IsImmediate,
    /// Tests any value, but only a function value for being a closure. Objects of different types
    /// may happen to have one layout.
    HasHead(Head),
    /// Tests whether so many levels of a recursion would fill the stack with the smallest frames,
    /// or much of the heap with this many words each.
    IsTooDeep(u32),
    /// Stops the program with an internal error unless the two operands are the same word. Has no
    /// result.
    AssertSame,

    /// Puts the second operand in a field of the first, a constructed value that was allocated with
    /// 0 there and has not been read since. Has no result.
    Fill(Tag, u32),
    /// Reads a counter that the runtime keeps for the optimiser. It is 0 when a program starts.
    GetPendingLevels,
    /// Has no result.
    SetPendingLevels,
    GetGlobal(Global),
    /// Happens once for each global, before it is read. Has no result.
    SetGlobal(Global),
    /// Hands a value to the host, under this number. Has no result.
    Report(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// The operands are exactly the function's parameters.
    Direct(FunctionId),
    /// The first operand, a function value or suspension whose [`Op::Arity`] is the number of others.
    Exact,
    /// The first operand, a function value of any arity, applied to at least one other. Too few make
    /// a partial application; with too many, the result is applied to the rest.
    Unknown,
    /// The one operand, a suspension, under a handler. The results are its value and 0, or else 0 and
    /// the message of a `fail` that stopped it. This is never a tail call.
    Catching,
}
