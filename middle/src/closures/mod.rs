//! The first-order IR that closure conversion produces and the back end lowers.
//!
//! A function is a graph of blocks in SSA form, with block parameters in place of φ-nodes. It has
//! no free variables: it reaches what it captured through its closure, which is an argument like
//! any other. Nothing here is checked at run time unless its documentation says so; the types of
//! the source program vouch for the rest.

mod convert;
mod print;
mod verify;

use std::sync::Arc;

use crate::place::Place;
use cranelift_entity::{PrimaryMap, entity_impl};
use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::Arithmetic;
use smallvec::SmallVec;

pub use crate::erased::{Global, Linkage, Primitive, Tag};
pub use convert::convert;
pub use print::print;
pub use verify::verify;

/// The most arguments that a [`Closure`] takes at once, and that an indirect call passes.
/// With the closure itself, they fit the argument registers. Direct calls have no limit.
pub const MAX_ARITY: usize = 5;

/// The most results that a function has.
pub const MAX_RESULTS: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: PrimaryMap<FunctionId, Function>,
    /// The top level, in pieces to be called in order. They have no parameters and no results.
    pub entries: Vec<FunctionId>,
    pub statics: PrimaryMap<StaticId, Static>,
    /// The labels of each record layout, sorted. A field's offset is the position of its label.
    /// No two shapes are equal.
    pub shapes: PrimaryMap<Shape, Vec<Symbol>>,
    /// Roots of the collector. Under [`Linkage::Open`] the numbers are those of the erased core,
    /// so they mean the same in every program of the series.
    pub globals: PrimaryMap<Global, Option<Symbol>>,
    pub linkage: Linkage,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "f");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StaticId(u32);
entity_impl!(StaticId, "s");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape(u32);
entity_impl!(Shape, "shape");

/// A variable of one function, assigned in one place that dominates its uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);
entity_impl!(Var, "v");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

/// How a variable or a result is held.
///
/// `Value` and `Int` have the same bits, so an operand of either may stand where the other is
/// expected. Only [`Op::BoxFloat`] and [`Op::UnboxFloat`] lead to and from `Float`, and no
/// object holds one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// An immediate or a pointer: the collector must see it.
    Value,
    /// Certainly an immediate, so it needs no root and no write barrier.
    Int,
    /// An unboxed float.
    Float,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: Option<Symbol>,
    /// Where stack exhaustion on entry is reported.
    pub place: Place,
    pub vars: PrimaryMap<Var, Variable>,
    /// Block 0 is the entry: its parameters are the function's, and nothing jumps to it. Every
    /// block is reachable and comes after the blocks that dominate it; a jump that does not go
    /// to a later block closes a loop.
    pub blocks: PrimaryMap<BlockId, Block>,
    pub results: Vec<Repr>,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub name: Option<Symbol>,
    pub repr: Repr,
}

impl Variable {
    pub(crate) const VALUE: Variable = Variable { name: None, repr: Repr::Value };
}

#[derive(Clone, Debug)]
pub struct Block {
    pub parameters: Vec<Var>,
    pub instructions: Vec<Instruction>,
    pub terminator: Terminator,
    /// The place of the terminator.
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Var(Var),
    /// Has [`Repr::Int`].
    Int(i64),
    /// Has [`Repr::Float`].
    Float(f64),
    /// Has [`Repr::Value`], but never moves and is never young.
    Static(StaticId),
}

#[derive(Clone, Debug)]
pub struct Instruction {
    /// One variable, unless the operation says otherwise.
    pub results: SmallVec<[Var; 2]>,
    pub op: Op,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Op {
    /// Has as many results as the callee.
    Call(Call),
    /// An operand or result that is a float by the primitive's signature has [`Repr::Float`]. A
    /// comparison gives 0 or 1, and a primitive with nothing to return gives 0.
    Primitive(Primitive, Vec<Operand>),
    /// Integer addition, subtraction or multiplication that is known not to overflow.
    Unchecked(Arithmetic, Operand, Operand),
    BoxFloat(Operand),
    UnboxFloat(Operand),

    /// Allocates a record, given its fields in the order of the shape.
    Record(Shape, Vec<Operand>),
    /// Allocates a constructed value with at least one field.
    Construct(Tag, Vec<Operand>),
    Closure(Closure),

    /// Reads a field of a record. Without an offset, it is found from the record's shape.
    Project {
        record: Operand,
        label: Symbol,
        offset: Option<u32>,
    },
    /// Reads a field of a constructed value that has this tag.
    Field(Operand, Tag, u32),
    /// Reads one of the captures of a closure.
    Capture(Operand, u32),
    /// How many arguments a function value, which may be a partial application, takes before it
    /// does any work. It is 0 for a suspension.
    Arity(Operand),
    /// Gives 1 if the operand, which may be any value, is a suspension, and 0 if not.
    IsSuspension(Operand),
    /// Gives 1 if the operand, a function value, is a closure of this function, and 0 if not.
    HasCode(Operand, FunctionId),
    /// Gives 1 if the operand, which may be any value, has this form, and 0 if not.
    HasForm(Operand, Form),
    /// Stops the program with an internal error unless the operands are the same word. Has no
    /// result.
    AssertSame(Operand, Operand),

    /// Fills in a field of a constructed value that this function allocated with 0 there, and
    /// has not read since. The operands are the object and the new contents. Has no result.
    SetField(Operand, Tag, u32, Operand),
    /// Gives 1 if so many levels of a recursion would fill the stack with the smallest frames, or
    /// much of the heap with this many words each, and 0 if not.
    IsTooDeep(Operand, u32),

    GetGlobal(Global),
    /// Happens once for each global, before it is read. Has no result.
    SetGlobal(Global, Operand),
    /// Hands a value to the host, under this number. Has no result.
    Report(u32, Operand),
}

/// What a value is at run time. Objects of different types may happen to have one layout.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    Immediate,
    Float,
    Record(Shape),
    Constructed(Tag),
}

/// A function value, or a suspension.
///
/// The function's first parameter is the closure itself, and its arity is the number of the
/// others: at most [`MAX_ARITY`], and 0 for a suspension. It has one result. No parameter, result
/// or capture has [`Repr::Float`].
#[derive(Clone, Debug)]
pub struct Closure {
    pub function: FunctionId,
    pub captures: Vec<Operand>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Operand>,
}

/// An indirect call has one result, and neither that nor an argument has [`Repr::Float`].
#[derive(Clone, Copy, Debug)]
pub enum Callee {
    /// The arguments are exactly the function's parameters.
    Direct(FunctionId),
    /// A function value or suspension whose [`Op::Arity`] is the number of arguments.
    Exact(Operand),
    /// A function value of any arity, applied to at least one argument. Too few make a partial
    /// application; with too many, the result is applied to the rest.
    Unknown(Operand),
}

/// Only the target of a jump has parameters. The target of any other edge has no other
/// predecessor.
#[derive(Clone, Debug)]
pub enum Terminator {
    Return(Vec<Operand>),
    /// Replaces the caller's frame. The callee's results match the caller's in number and in
    /// which are floats.
    TailCall(Call),
    Jump(BlockId, Vec<Operand>),
    /// The condition is 0 or 1. It is often the result of a comparison just before.
    If {
        condition: Operand,
        then: BlockId,
        otherwise: BlockId,
    },
    /// Chooses by integer value.
    Switch {
        subject: Operand,
        cases: Vec<(i64, BlockId)>,
        default: BlockId,
    },
    /// Chooses by tag. Without a default, the cases cover every value that can arrive.
    Match {
        subject: Operand,
        cases: Vec<(Tag, BlockId)>,
        default: Option<BlockId>,
    },
    /// Control never gets here: it follows a failure, for instance.
    Unreachable,
}

/// An immutable object that exists before the program starts, laid out as on the heap.
///
/// Its operands are never variables. They may name any earlier static.
#[derive(Clone, Debug)]
pub enum Static {
    /// A boxed float.
    Float(f64),
    String(Arc<str>),
    Record(Shape, Vec<Operand>),
    Construct(Tag, Vec<Operand>),
    Closure(Closure),
}

impl Function {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn parameters(&self) -> &[Var] {
        &self.blocks[Function::ENTRY].parameters
    }

    pub fn repr(&self, operand: Operand) -> Repr {
        match operand {
            Operand::Var(var) => self.vars[var].repr,
            Operand::Int(_) => Repr::Int,
            Operand::Float(_) => Repr::Float,
            Operand::Static(_) => Repr::Value,
        }
    }
}

impl Op {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Op::Call(call) => call.for_each_operand(visit),
            Op::Primitive(_, operands) | Op::Record(_, operands) | Op::Construct(_, operands) => {
                operands.iter().copied().for_each(visit);
            }
            Op::Closure(closure) => closure.captures.iter().copied().for_each(visit),
            Op::Unchecked(_, left, right) | Op::AssertSame(left, right) => {
                [*left, *right].into_iter().for_each(visit)
            }
            Op::BoxFloat(operand)
            | Op::UnboxFloat(operand)
            | Op::Project { record: operand, .. }
            | Op::Field(operand, ..)
            | Op::Capture(operand, _)
            | Op::Arity(operand)
            | Op::IsSuspension(operand)
            | Op::HasCode(operand, _)
            | Op::HasForm(operand, _)
            | Op::IsTooDeep(operand, _)
            | Op::SetGlobal(_, operand)
            | Op::Report(_, operand) => visit(*operand),
            Op::SetField(object, _, _, value) => [*object, *value].into_iter().for_each(visit),
            Op::GetGlobal(_) => {}
        }
    }
}

impl Call {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        if let Callee::Exact(function) | Callee::Unknown(function) = self.callee {
            visit(function);
        }
        self.arguments.iter().copied().for_each(visit);
    }
}

impl Terminator {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Terminator::Return(operands) | Terminator::Jump(_, operands) => {
                operands.iter().copied().for_each(visit);
            }
            Terminator::TailCall(call) => call.for_each_operand(visit),
            Terminator::If { condition: operand, .. }
            | Terminator::Switch { subject: operand, .. }
            | Terminator::Match { subject: operand, .. } => visit(*operand),
            Terminator::Unreachable => {}
        }
    }

    pub fn successors(&self) -> SmallVec<[BlockId; 2]> {
        match self {
            Terminator::Return(_) | Terminator::TailCall(_) | Terminator::Unreachable => {
                SmallVec::new()
            }
            Terminator::Jump(target, _) => [*target].into_iter().collect(),
            Terminator::If { then, otherwise, .. } => [*then, *otherwise].into(),
            Terminator::Switch { cases, default, .. } => {
                cases.iter().map(|case| case.1).chain([*default]).collect()
            }
            Terminator::Match { cases, default, .. } => {
                cases.iter().map(|case| case.1).chain(*default).collect()
            }
        }
    }
}
