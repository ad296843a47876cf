//! The operations that the language provides itself: operators and predefined functions.

/// The range of `Int`, which has 63 bits.
pub const INT_MAX: i64 = (1 << 62) - 1;
pub const INT_MIN: i64 = -(1 << 62);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// On integers, rounds towards zero.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "/",
            Arithmetic::Remainder => "%",
        }
    }

    /// The result on two integers, or `None` where a program would stop: on a division by zero, and
    /// on a result outside the range of `Int`.
    pub fn on_ints(self, left: i64, right: i64) -> Option<i64> {
        let result = match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        };
        result.filter(|result| (INT_MIN..=INT_MAX).contains(result))
    }

    pub fn on_floats(self, left: f64, right: f64) -> f64 {
        match self {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Comparison::Equal => "==",
            Comparison::NotEqual => "!=",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
        }
    }

    /// The comparison of integers that has the other outcome.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterOrEqual,
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessOrEqual,
            Comparison::GreaterOrEqual => Comparison::Less,
        }
    }

    /// The comparison that has the same outcome on swapped operands.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessOrEqual => Comparison::GreaterOrEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        }
    }

    pub fn holds<T: PartialOrd + ?Sized>(self, left: &T, right: &T) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::Less => left < right,
            Comparison::LessOrEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterOrEqual => left >= right,
        }
    }
}

impl Builtin {
    /// Whether it uses the outside world or mutable state, or stops the program.
    pub fn has_effect(self) -> bool {
        use Builtin::{Argument, ArgumentCount, Fail, Print, PrintLine, ReadAll, ReadLine};
        let is_array = |sort: &Sort| matches!(sort, Sort::Array | Sort::Strings | Sort::Codes);
        matches!(self, Print | PrintLine | ReadLine | ReadAll | ArgumentCount | Argument | Fail)
            || self.parameters().iter().chain([&self.result()]).any(is_array)
    }
}

/// A parameter or result in the signature of a [`Builtin`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Unit,
    Nat,
    Int,
    Float,
    String,
    /// The one type parameter, `A`.
    Element,
    /// `Array A`
    Array,
    /// `Array String`
    Strings,
    /// `Array Int`
    Codes,
}

macro_rules! builtins {
    ($($(#[$doc:meta])* $variant:ident $name:literal ($($parameter:ident),+) $result:ident;)+) => {
        /// A predefined function. Strings are sequences of Unicode scalar values, and an index
        /// outside its string or array is a run-time error.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($(#[$doc])* $variant,)+
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$variant,)+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $name,)+
                }
            }

            pub fn parameters(self) -> &'static [Sort] {
                match self {
                    $(Builtin::$variant => &[$(Sort::$parameter),+],)+
                }
            }

            pub fn result(self) -> Sort {
                match self {
                    $(Builtin::$variant => Sort::$result,)+
                }
            }
        }
    };
}

builtins! {
    Print "print" (String) Unit;
    PrintLine "println" (String) Unit;
    /// The next line of standard input with its line end; empty at the end of input.
    ReadLine "readLine" (Unit) String;
    /// The rest of standard input.
    ReadAll "readAll" (Unit) String;
    ArgumentCount "argumentCount" (Unit) Nat;
    Argument "argument" (Int) String;
    /// Stops the program with a run-time error that shows the message.
    Fail "fail" (String) Element;

    /// Negative numbers become zero.
    ToNat "toNat" (Int) Nat;
    BitAnd "bitAnd" (Int, Int) Int;
    BitOr "bitOr" (Int, Int) Int;
    BitXor "bitXor" (Int, Int) Int;
    /// Multiplies by a power of two, and may overflow.
    ShiftLeft "shiftLeft" (Int, Nat) Int;
    /// Divides by a power of two, of any size, rounding down.
    ShiftRight "shiftRight" (Int, Nat) Int;

    ToFloat "toFloat" (Int) Float;
    /// Rounds towards zero. NaN and results outside `Int` overflow.
    Truncate "truncate" (Float) Int;
    Floor "floor" (Float) Float;
    Sqrt "sqrt" (Float) Float;
    Exp "exp" (Float) Float;
    Log "log" (Float) Float;
    Sin "sin" (Float) Float;
    Cos "cos" (Float) Float;
    Atan2 "atan2" (Float, Float) Float;
    Pow "pow" (Float, Float) Float;

    ShowInt "showInt" (Int) String;
    /// The shortest text that reads back as the same number: `1.0`, `2.5e-7`, `inf`, `NaN`.
    ShowFloat "showFloat" (Float) String;
    /// The number rounded to so many decimal places, up to 1,074. A tie goes to the even digit.
    ShowFixed "showFixed" (Nat, Float) String;
    /// NaN where the text is no number.
    ReadFloat "readFloat" (String) Float;
    StringLength "stringLength" (String) Nat;
    /// The code point at an index.
    CodeAt "codeAt" (String, Int) Nat;
    /// A string of one character; U+FFFD where the number is no Unicode scalar value.
    FromCode "fromCode" (Int) String;
    /// The string of so many characters from the start of an array, each as `fromCode` takes it.
    FromCodeArray "fromCodeArray" (Codes, Int) String;
    /// The characters from the first index up to, but without, the second.
    Substring "substring" (String, Int, Int) String;
    ConcatArray "concatArray" (Strings) String;

    ArrayEmpty "arrayEmpty" (Unit) Array;
    /// An array of a length, filled with one value. A negative length is a run-time error.
    ArrayMake "arrayMake" (Int, Element) Array;
    ArrayLength "arrayLength" (Array) Nat;
    ArrayGet "arrayGet" (Array, Int) Element;
    ArraySet "arraySet" (Array, Int, Element) Unit;
}
