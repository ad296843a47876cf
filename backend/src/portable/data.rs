//! A program's static objects, and what the headers of its closures point to.

use std::cell::Cell;
use std::mem::offset_of;

use cranelift_entity::PrimaryMap;
use fsub_middle::closures::FunctionId;
use fsub_runtime::layout::{CODE_ARITY_OFFSET, CODE_FIELDS_OFFSET, Word};

use crate::unit::Unit;
use crate::unit::statics::Constant;

pub struct Data {
    descriptors: PrimaryMap<FunctionId, Descriptor>,
    statics: Vec<Word>,
}

/// A closure's header is the address of `entry`, so the rest lies where it does before machine code.
#[repr(C, align(8))]
struct Descriptor {
    fields: u32,
    arity: u32,
    /// The address of the function's first step.
    entry: Cell<Word>,
}

const _: () = {
    let entry = offset_of!(Descriptor, entry) as i32;
    assert!(offset_of!(Descriptor, fields) as i32 - entry == CODE_FIELDS_OFFSET);
    assert!(offset_of!(Descriptor, arity) as i32 - entry == CODE_ARITY_OFFSET);
};

impl Data {
    pub fn new(unit: &Unit<'_>) -> Data {
        let describe = |id| {
            let (fields, arity) = unit.closure_info(id).unwrap_or_default();
            Descriptor { fields: fields as u32, arity: arity as u32, entry: Cell::new(0) }
        };
        let descriptors = unit.function_ids().map(describe).collect();
        let mut data = Data { descriptors, statics: Vec::with_capacity(unit.statics.words.len()) };
        for &constant in &unit.statics.words {
            data.statics.push(data.word(constant));
        }
        data
    }

    pub fn word(&self, constant: Constant) -> Word {
        match constant {
            Constant::Word(word) => word,
            Constant::Pointer(offset) => self.statics.as_ptr() as Word + offset,
            Constant::Code(id) => {
                (&raw const self.descriptors[id]) as Word + offset_of!(Descriptor, entry) as Word
            }
        }
    }

    pub fn set_entry(&self, id: FunctionId, address: Word) {
        self.descriptors[id].entry.set(address);
    }
}
