//! The instructions of the portable engine.
//!
//! A step reads slots of its function's frame, or constants, and writes one slot. It reads all its
//! operands first. Arguments and results travel through the runtime's buffer of arguments. A return
//! address is the address of a step.

use std::cmp::Ordering;

use fsub_middle::closures::Comparison;
use fsub_runtime::abi::Helper;
use fsub_runtime::layout::{WORD_BYTES, Word};
use rustc_hash::FxHashMap;

use crate::image::Fault;

/// The steps at the return addresses that lie in no function.
pub static HALT: Step = Step::Halt;
pub static END_CATCH: Step = Step::EndCatch;
pub static CROSS_BARRIER: Step = Step::CrossBarrier;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Makes a frame, and fills these slots from the buffer.
    Enter {
        frame_bytes: u32,
        parameters: List,
    },
    /// Fills the buffer and calls.
    Call {
        callee: Callee,
        arguments: List,
    },
    TailCall {
        callee: Callee,
        arguments: List,
        frame_bytes: u32,
    },
    Return {
        results: List,
        frame_bytes: u32,
    },
    /// Fills the buffer.
    Pass(List),
    /// Fills slots from the buffer.
    Receive(List),
    Help {
        helper: Helper,
        to: Operand,
        operands: [Operand; 3],
    },

    Jump(Distance),
    /// A jump back, which first looks for an interrupt.
    Repeat(Distance),
    JumpUnless {
        test: Operand,
        distance: Distance,
    },
    JumpUnlessInts {
        orders: Orders,
        left: Operand,
        right: Operand,
        distance: Distance,
    },
    /// By an integer's value.
    Switch {
        subject: Operand,
        table: u32,
    },
    /// By a constructed value's [`tag_key`].
    Match {
        subject: Operand,
        table: u32,
    },

    Move {
        to: Operand,
        from: Operand,
    },
    /// Zeroes a row of slots.
    Clear {
        first: Operand,
        count: u32,
    },
    Compute(Operation, Triple),
    /// These are the commonest cases of [`Step::Compute`], which they spare a second dispatch.
    Add(Triple),
    Subtract(Triple),
    WrappingAdd(Triple),
    WrappingSubtract(Triple),
    FloatAdd(Triple),
    FloatSubtract(Triple),
    FloatMultiply(Triple),

    /// Copies the words to the heap. The pointer is so many bytes into them.
    Allocate {
        to: Operand,
        words: List,
        offset: u8,
    },
    BoxFloat {
        to: Operand,
        float: Operand,
    },
    /// The operands are the code and the first static string of one character.
    FromCode(Triple),
    Load {
        to: Operand,
        object: Operand,
        offset: i32,
    },
    Store {
        object: Operand,
        offset: i32,
        contents: Operand,
        is_value: bool,
    },
    /// These two reach the element that is `beyond` places after the index.
    Get {
        to: Operand,
        element: Element,
        beyond: u8,
    },
    Set {
        contents: Operand,
        element: Element,
        beyond: u8,
        is_value: bool,
    },
    /// These two reach a word of the runtime's region.
    ReadRegion {
        to: Operand,
        offset: u32,
    },
    WriteRegion {
        offset: u32,
        from: Operand,
    },
    /// Adds the bytes allocated since the last such step to the counter at an address.
    Tally(Operand),

    /// Calls the one operand, a suspension, under a handler.
    Catch(List),
    EndCatch,
    /// Leaves for the innermost handler with this message, once the helper has cleared the way.
    Raise(Operand),
    Fail(Fault),
    Halt,
    CrossBarrier,
}

/// A function of two words, or of the first. A test gives a Boolean, and a float is its bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    SumFits,
    DifferenceFits,
    ProductFits,
    /// The difference, or 0 if that is negative. It does not overflow.
    Monus,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    CompareInts(Orders),
    IsIndex,

    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatNegate,
    Floor,
    Sqrt,
    ToFloat,
    Truncate,
    CompareFloats(Orders),
    UnboxFloat,

    StringLength,
    CodeAt,
    CompareStrings(Orders),
    /// The field of a record whose offset the column gives.
    LookUp,
    Arity,
    IsSuspension,
    IsInteger,
    IsFloat,
    IsRaw,
    HasHeader,
    HasPointerTag,
    AssertSame,
}

/// An even number is the offset of a slot in the frame, and an odd one that of a constant, plus 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand(pub u32);

/// Where the result goes, and the two operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triple {
    pub to: Operand,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Element {
    pub array: Operand,
    pub index: Operand,
}

/// A stretch of [`Tables::lists`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct List {
    pub start: u32,
    pub length: u32,
}

/// In steps, from the one after the jump.
pub type Distance = i32;

/// A function is known by the header of its closures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callee {
    Known(Operand),
    /// That of the first argument.
    Closure,
    /// The same if it has this arity, and otherwise the adapter.
    ClosureOr {
        arity: u8,
        adapter: Operand,
    },
}

/// The outcomes of a comparison that make a test true, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orders(u8);

impl Orders {
    #[inline(always)]
    pub fn include(self, order: Option<Ordering>) -> bool {
        self.0 >> order.map_or(3, |order| order as i8 + 1) & 1 == 1
    }
}

impl From<Comparison> for Orders {
    fn from(comparison: Comparison) -> Orders {
        let others = [2.0, 1.0, 0.0, f64::NAN].into_iter().enumerate();
        Orders(others.map(|(bit, other)| u8::from(comparison.holds(&1.0, &other)) << bit).sum())
    }
}

/// Tells apart the constructors of one type, of which those with fields and those without are
/// numbered separately.
pub fn tag_key(number: u32, has_fields: bool) -> i64 {
    i64::from(number) << 1 | i64::from(has_fields)
}

/// Where each key leads.
pub enum Table {
    Dense { lowest: i64, targets: Vec<Distance>, default: Distance },
    Sparse { sorted: Vec<(i64, Distance)>, default: Distance },
}

/// A dense table has at least one key in so many entries.
const MAX_SPARSITY: u64 = 8;

impl Table {
    pub fn new(mut cases: Vec<(i64, Distance)>, default: Distance) -> Table {
        cases.sort_unstable();
        match (cases.first(), cases.last()) {
            (Some(&(lowest, _)), Some(&(highest, _)))
                if highest.abs_diff(lowest) < cases.len() as u64 * MAX_SPARSITY =>
            {
                let mut targets = vec![default; (highest - lowest) as usize + 1];
                cases.iter().for_each(|&(key, target)| targets[(key - lowest) as usize] = target);
                Table::Dense { lowest, targets, default }
            }
            _ => Table::Sparse { sorted: cases, default },
        }
    }

    #[inline(always)]
    pub fn find(&self, key: i64) -> Distance {
        match self {
            Table::Dense { lowest, targets, default } => {
                let index = usize::try_from(key - lowest).ok();
                *index.and_then(|index| targets.get(index)).unwrap_or(default)
            }
            Table::Sparse { sorted, default } => {
                sorted.binary_search_by_key(&key, |case| case.0).map_or(*default, |at| sorted[at].1)
            }
        }
    }
}

/// What the steps of all programs refer to by number.
#[derive(Default)]
pub struct Tables {
    pub constants: Vec<Word>,
    pub lists: Vec<Operand>,
    pub switches: Vec<Table>,
    known: FxHashMap<Word, Operand>,
}

impl Tables {
    pub fn constant(&mut self, word: Word) -> Operand {
        *self.known.entry(word).or_insert_with(|| {
            self.constants.push(word);
            Operand(((self.constants.len() as u64 - 1) * WORD_BYTES) as u32 + 1)
        })
    }

    pub fn list(&mut self, operands: &[Operand]) -> List {
        let start = self.lists.len() as u32;
        self.lists.extend(operands);
        List { start, length: operands.len() as u32 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_inequality_holds_of_floats_that_have_no_order() {
        let holds = |comparison, x: f64, y| Orders::from(comparison).include(x.partial_cmp(&y));
        assert!(holds(Comparison::NotEqual, f64::NAN, 1.0));
        assert!(!holds(Comparison::GreaterOrEqual, f64::NAN, 1.0));
        assert!(holds(Comparison::Less, 0.0, 1.0) && !holds(Comparison::Less, 1.0, 1.0));
    }

    #[test]
    fn tables_of_both_kinds_fall_back_on_their_default() {
        for far in [3, i64::MAX >> 1] {
            let table = Table::new(vec![(far, 20), (-1, 10)], 30);
            assert_eq!([-1, far, 0, i64::MIN >> 1].map(|key| table.find(key)), [10, 20, 30, 30]);
        }
    }
}
