//! The low-level operations that the optimiser puts in the place of primitives. Both IRs have them.
//!
//! An array is *raw* if it holds its elements as unboxed floats. Its length is where it always is.

use fsub_frontend::primitive::Arithmetic;

use super::Repr;

/// Each has one result, which is unit if there is nothing to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Low {
    /// Tests any value.
    IsFloat,
    /// Tests an array.
    IsRaw,
    /// As `arrayMake`, for a raw array.
    MakeRaw,
    /// Makes a raw array an ordinary one, in place.
    BoxElements,
    /// Reads an element, of a raw array unless it is a value. A pair is this element and the next.
    Get(Repr, Index),
    Set(Repr, Index),
    /// As `codeAt`, with an index that is in range.
    CodeInRange,
    /// Whether the first integer is an index of something whose length is the second.
    IsIndex,
    /// Whether an addition, subtraction or multiplication would not overflow.
    Fits(Arithmetic),

    /// These three are for references that hold an unboxed float.
    NewFloatRef,
    ReadFloatRef,
    WriteFloatRef,

    /// The pair of a float and itself.
    Duplicate,
    /// On both floats of pairs at once. It is no remainder.
    Pairs(Arithmetic),
    NegatePair,
    SqrtPair,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    Checked,
    InRange,
}

impl Low {
    pub fn operands(self) -> Vec<Repr> {
        use Repr::{Float, Pair, Value};
        match self {
            Low::IsFloat | Low::IsRaw | Low::BoxElements | Low::ReadFloatRef => vec![Value],
            Low::Get(..) | Low::CodeInRange | Low::IsIndex | Low::Fits(_) => vec![Value; 2],
            Low::Set(element, _) => vec![Value, Value, element],
            Low::MakeRaw | Low::WriteFloatRef => vec![Value, Float],
            Low::NewFloatRef | Low::Duplicate => vec![Float],
            Low::Pairs(_) => vec![Pair; 2],
            Low::NegatePair | Low::SqrtPair => vec![Pair],
        }
    }

    pub fn result(self) -> Repr {
        match self {
            Low::IsFloat | Low::IsRaw | Low::IsIndex | Low::Fits(_) | Low::CodeInRange => Repr::Int,
            Low::BoxElements | Low::Set(..) | Low::WriteFloatRef => Repr::Int,
            Low::MakeRaw | Low::NewFloatRef => Repr::Value,
            Low::Get(element, _) => element,
            Low::ReadFloatRef => Repr::Float,
            Low::Duplicate | Low::Pairs(_) | Low::NegatePair | Low::SqrtPair => Repr::Pair,
        }
    }

    pub(crate) fn show(self, operands: &[String]) -> String {
        let access = |verb: &str, element, index| {
            let unchecked = if index == Index::InRange { "unchecked " } else { "" };
            match element {
                Repr::Value | Repr::Int => format!("{unchecked}array{verb}"),
                Repr::Float => format!("{unchecked}raw{verb}"),
                Repr::Pair => format!("{unchecked}raw{verb}Pair"),
            }
        };
        let infix = |operation: Arithmetic| operands.join(&format!(" {} ", operation.symbol()));
        let name = match self {
            Low::Fits(operation) => return format!("fits({})", infix(operation)),
            Low::Pairs(operation) => return format!("pairs({})", infix(operation)),
            Low::Get(element, index) => &access("Get", element, index),
            Low::Set(element, index) => &access("Set", element, index),
            Low::IsFloat => "isFloat",
            Low::IsRaw => "isRaw",
            Low::MakeRaw => "rawMake",
            Low::BoxElements => "boxElements",
            Low::CodeInRange => "unchecked codeAt",
            Low::IsIndex => "isIndex",
            Low::NewFloatRef => "rawRef",
            Low::ReadFloatRef => "rawRead",
            Low::WriteFloatRef => "rawWrite",
            Low::Duplicate => "duplicate",
            Low::NegatePair => "negatePair",
            Low::SqrtPair => "sqrtPair",
        };
        super::call(name, operands)
    }
}
