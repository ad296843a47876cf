//! Literals, operators and predefined functions.

use super::Generator;
use super::terms::Fit;
use crate::Feature;
use crate::model::Base::{self, Bool, Float, Int, Nat, String as Text, Unit};
use crate::model::Type;

/// A weight, a text with `_` for each operand, and the types of the operands.
type Operation = (usize, (&'static str, &'static [Base]));

const NAT: &[Operation] = &[
    (40, ("_ + _", &[Nat, Nat])),
    (12, ("_ * _", &[Nat, Nat])),
    (8, ("_ / succ _", &[Nat, Nat])),
    (8, ("_ % succ _", &[Nat, Nat])),
    (8, ("(_ * 31 + _) % 1000003", &[Nat, Nat])),
    (4, ("_ / 8", &[Nat])),
    (1, ("_ / _", &[Nat, Nat])),
    (8, ("succ _", &[Nat])),
    (8, ("pred _", &[Nat])),
    (10, ("toNat _", &[Int])),
    (8, ("stringLength _", &[Text])),
    (4, ("codeAt (_ ++ \"ab\") 1", &[Text])),
    (1, ("codeAt _ _", &[Text, Nat])),
];

const INT: &[Operation] = &[
    (24, ("_ + _", &[Int, Int])),
    (24, ("_ - _", &[Int, Int])),
    (12, ("_ * _", &[Int, Int])),
    (6, ("_ / succ _", &[Int, Nat])),
    (6, ("_ % (-1 - _)", &[Int, Nat])),
    (4, ("_ / 7", &[Int])),
    (4, ("_ / (-4)", &[Int])),
    (4, ("_ % 16", &[Int])),
    (2, ("_ / (-1)", &[Int])),
    (1, ("_ % _", &[Int, Int])),
    (6, ("0 - _", &[Int])),
    (4, ("-(_ as Int)", &[Int])),
    (4, ("bitAnd _ _", &[Int, Int])),
    (4, ("bitOr _ _", &[Int, Int])),
    (4, ("bitXor _ _", &[Int, Int])),
    (3, ("shiftLeft _ (_ % 9)", &[Int, Nat])),
    (1, ("shiftLeft _ _", &[Int, Nat])),
    (4, ("shiftRight _ _", &[Int, Nat])),
    (4, ("truncate _", &[Float])),
];

const BOOL: &[Operation] = &[
    (4, ("iszero _", &[Nat])),
    (4, ("_ < _", &[Int, Int])),
    (2, ("_ <= _", &[Int, Nat])),
    (2, ("_ > _", &[Nat, Nat])),
    (2, ("_ >= _", &[Int, Int])),
    (2, ("_ == _", &[Int, Int])),
    (2, ("_ != _", &[Nat, Int])),
    (3, ("_ % 2 == 0", &[Int])),
    (2, ("_ && _", &[Bool, Bool])),
    (2, ("_ || _", &[Bool, Bool])),
    (1, ("_ == _", &[Bool, Bool])),
    (1, ("_ < _", &[Bool, Bool])),
    (1, ("_ <= _", &[Unit, Unit])),
    (1, ("_ < _", &[Float, Float])),
    (1, ("_ >= _", &[Float, Float])),
    (1, ("_ == _", &[Float, Float])),
    (1, ("_ != _", &[Float, Float])),
    (1, ("_ == _", &[Text, Text])),
    (1, ("_ <= _", &[Text, Text])),
];

const FLOAT: &[Operation] = &[
    (6, ("_ + _", &[Float, Float])),
    (4, ("_ - _", &[Float, Float])),
    (4, ("_ * _", &[Float, Float])),
    (3, ("_ / _", &[Float, Float])),
    (1, ("_ % _", &[Float, Float])),
    (1, ("timesfloat _ _", &[Float, Float])),
    (2, ("-(_)", &[Float])),
    (5, ("toFloat _", &[Int])),
    (1, ("floor _", &[Float])),
    (1, ("sqrt _", &[Float])),
    (1, ("exp (sin _)", &[Float])),
    (1, ("log (cos _)", &[Float])),
    (1, ("atan2 _ _", &[Float, Float])),
    (1, ("pow _ _", &[Float, Float])),
    (1, ("readFloat _", &[Text])),
];

const TEXT: &[Operation] = &[
    (12, ("_ ++ _", &[Text, Text])),
    (8, ("showInt _", &[Int])),
    (4, ("showFloat _", &[Float])),
    (3, ("fromCode (_ + 32)", &[Nat])),
    (4, ("substring (_ ++ \"λyz\") 1 3", &[Text])),
    (2, ("concatArray (arrayMake [String] 2 _)", &[Text])),
    (1, ("substring _ 0 _", &[Text, Nat])),
];

/// Small numbers, and the edges of each representation.
fn literals(base: Base) -> &'static [(usize, &'static str)] {
    match base {
        Nat => &[
            (40, "0"),
            (50, "1"),
            (40, "2"),
            (30, "3"),
            (30, "7"),
            (20, "10"),
            (10, "64"),
            (10, "255"),
            (2, "2147483648"),
            (1, "4294967295"),
            (1, "4611686018427387903"),
        ],
        Int => &[
            (40, "(-1)"),
            (30, "(-2)"),
            (30, "(-9)"),
            (2, "(-2147483649)"),
            (1, "(-4611686018427387904)"),
        ],
        Bool => &[(1, "false"), (1, "true")],
        Unit => &[(1, "unit")],
        Float => &[
            (6, "0.0"),
            (9, "1.0"),
            (9, "2.5"),
            (6, "(-0.1)"),
            (2, "(-0.0)"),
            (1, "1e19"),
            (1, "3e-20"),
            (1, "1.7e308"),
            (1, "5e-324"),
        ],
        Text => &[
            (2, "\"\""),
            (3, "\"a\""),
            (2, "\"1.5\""),
            (2, "\"né\\\"\\n\""),
            (1, "\"𝔸 longer piece of text\""),
        ],
    }
}

/// A value that the optimiser cannot know. Without these it would fold most programs away.
fn unknown_value(base: Base) -> Option<&'static str> {
    match base {
        Nat => Some("(argumentCount unit + 2)"),
        Int => Some("(argumentCount unit - 3)"),
        Bool => Some("(iszero (argumentCount unit))"),
        Float => Some("(toFloat (argumentCount unit) + 0.75)"),
        Text => Some("(showInt (argumentCount unit))"),
        Unit => None,
    }
}

impl Generator<'_> {
    /// A string that is allocated as the program runs. Each differs, or they would be made once.
    pub(super) fn new_string(&mut self) -> String {
        format!("(showInt (argumentCount unit + {}))", self.choices.below(1 << 30))
    }

    pub(super) fn literal(&mut self, base: Base) -> &'static str {
        self.sugary_literal(base).unwrap_or_else(|| self.choices.weighted(literals(base)))
    }

    pub(super) fn primitive(&mut self, base: Base, fit: Fit) -> String {
        self.note_if(base == Float, Feature::Float);
        self.note_if(base == Text, Feature::String);
        let operations = match base {
            _ if self.choices.fuel() == 0 => {
                let unknown = unknown_value(base).filter(|_| self.choices.percent(25));
                return unknown.unwrap_or_else(|| self.literal(base)).to_owned();
            }
            Unit => return self.effect(),
            // On two naturals, most operators give a natural.
            Int if fit == Fit::Exact => return self.ascription(&Type::Base(Int)),
            Nat => NAT,
            Int => INT,
            Bool => BOOL,
            Float => FLOAT,
            Text => TEXT,
        };
        let (template, operands) = self.choices.weighted(operations);
        // On operands of the type `Bot`, an operator gives an integer.
        let fit = if base == Float && self.settings.family { Fit::Exact } else { Fit::Below };
        let mut operands = operands.iter().map(|&base| self.term(&Type::Base(base), fit));
        let filled = template
            .split('_')
            .map(|piece| piece.to_owned() + &operands.next().unwrap_or_default());
        format!("({})", filled.collect::<String>())
    }
}
