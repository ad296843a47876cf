//! Characters and `()`, in terms and in patterns.

use super::super::Generator;
use crate::Feature;
use crate::model::Base;

/// Most are among the usual naturals, so that a pattern of either spelling meets a value of the other.
const CHARACTERS: [(&str, &str); 11] = [
    ("'\\u{0}'", "0"),
    ("'\\001'", "1"),
    ("'\\u{2}'", "2"),
    ("'\\007'", "7"),
    ("'\\n'", "10"),
    ("'@'", "64"),
    ("'ÿ'", "255"),
    ("'\\''", "39"),
    ("'\"'", "34"),
    ("'\\\\'", "92"),
    ("'𝔸'", "120120"),
];

impl Generator<'_> {
    pub(in crate::generate) fn sugary_literal(&mut self, base: Base) -> Option<&'static str> {
        match base {
            Base::Nat if self.uses_sugar(25) => {
                let (character, code) = self.choices.pick(&CHARACTERS);
                Some(self.sugared(Feature::Character, character, code))
            }
            Base::Unit if self.uses_sugar(70) => {
                Some(self.sugared(Feature::EmptyParentheses, "()", "unit"))
            }
            _ => None,
        }
    }
}
