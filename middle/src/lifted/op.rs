//! The operations, and what a pass may assume of each.

use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::{Arithmetic, Builtin};

use super::Instruction;
use crate::erased::{Global, Primitive, Tag};
use crate::ssa::{Atom, FunctionId, Head, Index, Low, Repr, Shapes, result_repr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Has an operand for each parameter, and the function's results.
    Call(FunctionId),
    /// Applies the first operand to the others, one after another.
    Apply,
    /// Runs a suspension, and gives any other value as it is.
    Force,
    /// Runs what is known to be a suspension.
    Resume,
    /// As `Resume`, with a second result: 0, or the message of a `fail` that stopped the suspension.
    /// The first is then 0, and must not be used. This is never a tail call.
    Catch,
    /// Whether that second result is 0.
    IsNoMessage,
    Allocate(Head),
    Load(Slot),
    /// Floats go in and come out unboxed.
    Primitive(Primitive),
    /// Integer arithmetic that is known not to overflow.
    Unchecked(Arithmetic),
    Low(Low),
    /// A number of arguments below which the function value does no work.
    Arity,
    IsSuspension,
    /// Whether a function value is a closure of this function with so many captures.
    IsClosure(FunctionId, u32),
    /// Allocates a constructed value whose field at this position is yet to be filled.
    Reserve(Tag, u32),
    /// Fills that field of the first operand with the second.
    Fill(Tag, u32),
    /// Whether a loop that stands for so many levels of a recursion must give way to the recursion
    /// itself. Each level has allocated this many words that the recursion would not have yet.
    IsTooDeep(u32),
    /// How many levels of recursions the loops that are under way stand for.
    GetPendingLevels,
    SetPendingLevels,
    GetGlobal(Global),
    SetGlobal(Global),
    Report(u32),
    /// Stops the program with an internal error unless the fact holds of the operand.
    Assert(Fact),
}

/// What a pass has taken from the flow analysis about one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// It is an object with this head and so many fields.
    Object(Head, u32),
    /// It is a natural number below this one.
    Below(u32),
    NoSuspension,
    /// It is an array, which is raw or is not.
    Raw(bool),
    /// It is a function that does no work until it has so many arguments.
    WaitsFor(u32),
}

/// The name of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// In a record of any shape.
    Label(Symbol),
    /// In any other object, which is known to have this head.
    Position(Head, u32),
}

/// What an operation does besides giving its result, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    /// It may be dropped, shared or done later.
    None,
    /// It may be dropped, but not shared or moved. It reads or creates mutable state, or it makes
    /// an object of any size, which must not live longer than the program says.
    Stateful,
    /// It may fail, but the same operands always have the same outcome.
    Fails,
    Any,
}

impl Head {
    pub(crate) fn slot(self, index: usize, shapes: &Shapes) -> Slot {
        match self {
            Head::Record(shape) => Slot::Label(shapes[shape][index]),
            Head::Constructor(_) | Head::Closure(_) | Head::Float | Head::Floats(_) => {
                Slot::Position(self, index as u32)
            }
        }
    }

    /// Where objects with this head have the slot, if they have it.
    pub(crate) fn index_of(self, slot: Slot, shapes: &Shapes) -> Option<usize> {
        match (self, slot) {
            (Head::Record(shape), Slot::Label(label)) => shapes[shape].binary_search(&label).ok(),
            (_, Slot::Position(head, index)) if head == self => Some(index as usize),
            _ => None,
        }
    }
}

impl Slot {
    pub const FLOAT: Slot = Slot::Position(Head::Float, 0);
}

impl Op {
    pub(crate) const FAIL: Op = Op::Primitive(Primitive::Builtin(Builtin::Fail));

    pub(crate) fn callee(self) -> Option<FunctionId> {
        if let Op::Call(function) = self { Some(function) } else { None }
    }

    pub(crate) fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::Apply | Op::Force | Op::Resume | Op::Catch)
    }

    /// Whether knowing its first operand lets the simplifier do away with it.
    pub(crate) fn inspects(self) -> bool {
        matches!(self, Op::Apply | Op::Force | Op::Load(_) | Op::IsClosure(..) | Op::IsNoMessage)
    }

    /// Whether it may allocate any amount of memory.
    pub(crate) fn is_unbounded(self) -> bool {
        use Builtin::{
            Argument, ArrayMake, ConcatArray, FromCodeArray, ReadAll, ReadLine, Substring,
        };
        use Primitive::{Builtin as Predefined, Concat};
        self.is_call()
            || matches!(self, Op::Low(Low::MakeRaw | Low::BoxElements))
            || matches!(
                self,
                Op::Primitive(
                    Concat
                        | Predefined(
                            Argument
                                | ArrayMake
                                | ConcatArray
                                | FromCodeArray
                                | ReadAll
                                | ReadLine
                                | Substring
                        )
                )
            )
    }

    /// Whether it has no effect, and is harmless on any operands. Only such an operation may be done
    /// before a call that it followed. For the flow analysis may have shown what its operands are
    /// from what that call returns, which says nothing if the call fails.
    pub(crate) fn is_harmless(self) -> bool {
        use Primitive::{CompareFloats, CompareInts, Float, FloatNegate};
        matches!(
            self,
            Op::Allocate(_)
                | Op::GetGlobal(_)
                | Op::Primitive(CompareInts(_) | CompareFloats(_) | Float(_) | FloatNegate)
        )
    }

    pub(crate) fn effect(self) -> Effect {
        match self {
            Op::Call(_) | Op::Apply | Op::Force | Op::Resume | Op::Catch => Effect::Any,
            Op::IsNoMessage => Effect::None,
            Op::SetGlobal(_) | Op::Report(_) | Op::Fill(..) | Op::SetPendingLevels => Effect::Any,
            Op::Reserve(..) | Op::GetPendingLevels => Effect::Stateful,
            Op::Assert(_) => Effect::Fails,
            Op::Allocate(_) | Op::Load(_) | Op::Unchecked(_) | Op::IsTooDeep(_) => Effect::None,
            Op::Arity | Op::IsSuspension | Op::IsClosure(..) | Op::GetGlobal(_) => Effect::None,
            Op::Primitive(Primitive::Int(_) | Primitive::Nat(_)) => Effect::Fails,
            Op::Primitive(Primitive::RefNew | Primitive::RefGet | Primitive::Concat) => {
                Effect::Stateful
            }
            Op::Low(low) => low_effect(low),
            Op::Primitive(Primitive::RefSet) => Effect::Any,
            Op::Primitive(Primitive::Builtin(builtin)) => builtin_effect(builtin),
            Op::Primitive(
                Primitive::Float(_)
                | Primitive::FloatNegate
                | Primitive::Pred
                | Primitive::CompareInts(_)
                | Primitive::CompareFloats(_)
                | Primitive::CompareStrings(_),
            ) => Effect::None,
        }
    }

    /// How the result is held, or `None` if there is no result. A direct call has its callee's
    /// results instead, and a `Catch` has two.
    pub(crate) fn result(self) -> Option<Repr> {
        match self {
            Op::Load(Slot::Position(head, _)) => Some(head.field_repr()),
            Op::Primitive(primitive) => Some(result_repr(primitive).widened()),
            Op::Low(low) => Some(low.result().widened()),
            Op::SetGlobal(_) | Op::Report(_) | Op::SetPendingLevels => None,
            Op::Fill(..) | Op::Assert(_) => None,
            Op::Call(_)
            | Op::Apply
            | Op::Force
            | Op::Resume
            | Op::Catch
            | Op::IsNoMessage
            | Op::Allocate(_)
            | Op::Load(_)
            | Op::Unchecked(_)
            | Op::Arity
            | Op::IsSuspension
            | Op::IsClosure(..)
            | Op::Reserve(..)
            | Op::IsTooDeep(_)
            | Op::GetPendingLevels
            | Op::GetGlobal(_) => Some(Repr::Value),
        }
    }
}

fn low_effect(low: Low) -> Effect {
    match low {
        Low::MakeRaw | Low::BoxElements | Low::Set(..) | Low::WriteFloatRef => Effect::Any,
        Low::Get(_, Index::Checked) => Effect::Any,
        Low::Get(_, Index::InRange) | Low::CodeInRange | Low::IsRaw => Effect::Stateful,
        Low::NewFloatRef | Low::ReadFloatRef => Effect::Stateful,
        Low::IsFloat | Low::IsIndex | Low::Fits(_) => Effect::None,
        Low::Duplicate | Low::Pairs(_) | Low::NegatePair | Low::SqrtPair => Effect::None,
    }
}

fn builtin_effect(builtin: Builtin) -> Effect {
    use Builtin::*;
    match builtin {
        Print | PrintLine | ReadLine | ReadAll | Fail | ArrayGet | ArraySet => Effect::Any,
        ArrayMake | Argument | Substring | FromCodeArray => Effect::Any,
        ShiftLeft | Truncate | CodeAt => Effect::Fails,
        ConcatArray | ArrayEmpty | ShowFixed => Effect::Stateful,
        ArgumentCount | ToNat | BitAnd | BitOr | BitXor | ShiftRight | ToFloat | Floor | Sqrt
        | Exp | Log | Sin | Cos | Atan2 | Pow | ShowInt | ShowFloat | ReadFloat | StringLength
        | FromCode | ArrayLength => Effect::None,
    }
}

impl Instruction {
    /// The operands of an addition of a literal that may overflow.
    pub(crate) fn checked_increment(&self) -> Option<(Atom, i64)> {
        let &[start, Atom::Int(step)] = &self.operands[..] else { return None };
        let additions =
            [Primitive::Int, Primitive::Nat].map(|on| Op::Primitive(on(Arithmetic::Add)));
        additions.contains(&self.op).then_some((start, step))
    }
}
