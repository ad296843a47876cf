//! The objects that exist before a program starts.

use cranelift_entity::PrimaryMap;
use fsub_middle::closures::{
    self, Atom, Builtin, ConstantId, Function, FunctionId, Head, Op, Primitive,
};
use fsub_runtime::layout::{
    BOXED_FLOAT_HEADER, HEADED_TAG, WORD_BYTES, Word, encode_float, encode_int,
};
use fsub_runtime::string_words;

use crate::unit::layout::{Header, Layout};

pub const NARROW_CHARACTERS: u32 = 256;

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
    pub values: PrimaryMap<ConstantId, Constant>,
    /// Where a pointer to the first string of one character points, if the program makes any. The
    /// other narrow ones follow, in two words each.
    pub characters: u64,
}

impl Statics {
    pub fn new(program: &closures::Program, layout: impl Fn(Head) -> Layout) -> Statics {
        let mut statics = Statics::default();
        for (_, object) in program.constants.iter() {
            let value = match object {
                closures::Constant::String(text) => statics.add_raw(&string_words(text)),
                closures::Constant::Object(head, fields) => match (head, &fields[..]) {
                    (Head::Float, &[Atom::Float(bits)]) => encode_float(f64::from_bits(bits))
                        .map_or_else(
                            || statics.add_raw(&[BOXED_FLOAT_HEADER, bits]),
                            Constant::Word,
                        ),
                    _ => statics.add(layout(*head), fields),
                },
            };
            statics.values.push(value);
        }
        let from_code = Op::Primitive(Primitive::Builtin(Builtin::FromCode));
        if program.functions.values().flat_map(Function::instructions).any(|it| it.op == from_code)
        {
            statics.characters = statics.bytes() + WORD_BYTES + HEADED_TAG;
            for character in (0..NARROW_CHARACTERS).filter_map(char::from_u32) {
                statics.add_raw(&string_words(character.encode_utf8(&mut [0; 4])));
            }
        }
        // Generated code reads this for want of a header.
        statics.words.push(Constant::Word(0));
        statics
    }

    pub fn bytes(&self) -> u64 {
        self.words.len() as u64 * WORD_BYTES
    }

    fn add(&mut self, layout: Layout, fields: &[Atom]) -> Constant {
        let pointer = Constant::Pointer(self.bytes() + layout.pointer_offset());
        self.words.extend(layout.header.map(Constant::from));
        self.words.extend((0..layout.fields).map(|index| match fields.get(index) {
            Some(Atom::Constant(earlier)) => self.values[*earlier],
            Some(Atom::Int(number)) => Constant::Word(encode_int(*number)),
            Some(Atom::Float(bits)) => Constant::Word(*bits),
            Some(Atom::Var(_)) => unreachable!("not a constant value"),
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
