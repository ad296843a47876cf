//! The portable engine: bytecode and its interpreter, for any system that Rust compiles for.
//!
//! It stands where a processor would. Values, frames, the collector and the helpers are the ones that
//! machine code uses, so a program has the same results, errors and limits in both.
//!
//! `frame` gives each variable a slot, `translate` turns a function into `bytecode`, and `machine`
//! runs that.

mod bytecode;
mod data;
mod frame;
#[expect(unsafe_code, reason = "the machine works on the runtime's raw memory")]
mod machine;
mod translate;

use std::ops::Range;

use fsub_runtime::Failure;
use fsub_runtime::abi::Context;
use fsub_runtime::layout::Word;

use crate::error::Error;
use crate::executor::Executor;
use crate::image::Routines;
use crate::unit::Unit;
use bytecode::{CROSS_BARRIER, END_CATCH, Step, Tables};
use data::Data;

/// Operands and jumps have 32 bits.
const MAX_ENTRIES: u64 = 1 << 26;

#[derive(Default)]
struct Interpreter {
    tables: Tables,
    /// These are reached through their addresses alone.
    code: Vec<Vec<Step>>,
    data: Vec<Data>,
}

pub fn executor() -> Box<dyn Executor> {
    Box::<Interpreter>::default()
}

impl Executor for Interpreter {
    fn return_barrier(&self) -> Word {
        &raw const CROSS_BARRIER as Word
    }

    fn handler_return(&self) -> Word {
        &raw const END_CATCH as Word
    }

    fn load(&mut self, unit: &Unit<'_>) -> Result<Routines, Error> {
        let (data, mut routines) = (Data::new(unit), Routines::new());
        for id in unit.function_ids() {
            let (steps, routine) = translate::translate(unit, id, &data, &mut self.tables);
            let most = steps.len().max(self.tables.constants.len()).max(self.tables.lists.len());
            Error::check_limit(most, MAX_ENTRIES, "instructions of bytecode")?;
            data.set_entry(id, routine.start);
            routines.push(routine);
            self.code.push(steps);
        }
        self.data.push(data);
        Ok(routines)
    }

    #[expect(unsafe_code, reason = "this is where bytecode is entered")]
    unsafe fn enter(
        &self,
        code: Word,
        context: *mut Context,
        stack: Range<Word>,
    ) -> Result<(), Failure> {
        // SAFETY: the caller's promise.
        unsafe { machine::run(&self.tables, code, context, stack.end) }
    }
}
