//! The objects that exist before a program starts.

use cranelift_entity::PrimaryMap;
use fsub_middle::closures::{FunctionId, Operand, Static, StaticId};
use fsub_runtime::layout::{
    BOXED_FLOAT_HEADER, HEADED_TAG, WORD_BYTES, Word, encode_float, encode_int, string_words,
};

use crate::layout::{Header, Layout};
use crate::unit::Unit;

/// A word that is known at link time.
#[derive(Clone, Copy)]
pub enum Constant {
    Word(Word),
    /// So many bytes into the static data.
    Pointer(u64),
    Code(FunctionId),
}

#[derive(Default)]
pub struct Statics {
    pub words: Vec<Constant>,
    pub values: PrimaryMap<StaticId, Constant>,
}

impl Statics {
    pub fn new(unit: &Unit<'_>) -> Statics {
        let mut statics = Statics::default();
        for object in unit.program.statics.values() {
            let value = match object {
                Static::Float(number) => encode_float(*number).map_or_else(
                    || statics.add_raw(&[BOXED_FLOAT_HEADER, number.to_bits()]),
                    Constant::Word,
                ),
                Static::String(text) => statics.add_raw(&string_words(text)),
                Static::Record(shape, fields) => statics.add(unit.record_layout(*shape), fields),
                Static::Construct(tag, fields) => statics.add(Layout::constructed(*tag), fields),
                Static::Closure(closure) => {
                    statics.add(unit.closure_layout(closure.function), &closure.captures)
                }
            };
            statics.values.push(value);
        }
        // Generated code reads this for want of a header, and after a string's last character.
        statics.words.push(Constant::Word(0));
        statics
    }

    pub fn bytes(&self) -> u64 {
        self.words.len() as u64 * WORD_BYTES
    }

    fn add(&mut self, layout: Layout, fields: &[Operand]) -> Constant {
        let pointer = Constant::Pointer(self.bytes() + layout.pointer_offset());
        self.words.extend(layout.header.map(Constant::from));
        self.words.extend((0..layout.fields).map(|index| match fields.get(index) {
            Some(Operand::Static(earlier)) => self.values[*earlier],
            Some(Operand::Int(number)) => Constant::Word(encode_int(*number)),
            Some(Operand::Var(_) | Operand::Float(_)) => unreachable!("not a constant value"),
            None => Constant::Word(0),
        }));
        pointer
    }

    /// Adds a header and the fields after it.
    fn add_raw(&mut self, words: &[Word]) -> Constant {
        let pointer = Constant::Pointer(self.bytes() + WORD_BYTES + HEADED_TAG);
        self.words.extend(words.iter().copied().map(Constant::Word));
        pointer
    }
}

impl From<Header> for Constant {
    fn from(header: Header) -> Constant {
        match header {
            Header::Word(word) => Constant::Word(word),
            Header::Code(function) => Constant::Code(function),
        }
    }
}
