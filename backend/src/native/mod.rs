//! Running a program as machine code.
//!
//! 1. `lower` turns each function into Cranelift IR, and `codegen` has Cranelift compile it.
//! 2. `processor` may tighten the result. All that differs between processors is there.
//! 3. `link` puts the code in executable memory.

#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "parts are for the refiner"))]
mod code;
mod codegen;
mod link;
mod listing;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "parts are for the refiner"))]
mod loops;
mod lower;
mod processor;
mod symbol;

use std::ops::Range;

use fsub_runtime::abi::Context;
use fsub_runtime::layout::Word;
use fsub_runtime::{CodeSpace, Failure, Faults, RUNS_MACHINE_CODE};

use crate::error::Error;
use crate::executor::Executor;
use crate::image::Routines;
use crate::unit::Unit;
use codegen::Target;
pub use listing::{asm_listing, clif_listing};
pub use processor::NAME as PROCESSOR;
use processor::stubs;

struct Jit {
    target: Target,
    space: CodeSpace,
    faults: Faults,
}

pub fn executor() -> Result<Box<dyn Executor>, Error> {
    if !RUNS_MACHINE_CODE {
        return Err(Error::UnsupportedPlatform);
    }
    let (target, faults) = (Target::host()?, Faults::new().ok_or(Error::OutOfMemory)?);
    Ok(Box::new(Jit { target, space: CodeSpace::default(), faults }))
}

impl Executor for Jit {
    fn return_barrier(&self) -> Word {
        stubs::cross_barrier as *const () as Word
    }

    fn handler_return(&self) -> Word {
        stubs::handler_return()
    }

    fn load(&mut self, unit: &Unit<'_>) -> Result<Routines, Error> {
        link::link(unit, self.target.compile_all(unit)?, &self.target, &mut self.space)
    }

    #[expect(unsafe_code, reason = "this is where generated code is entered")]
    unsafe fn enter(
        &self,
        code: Word,
        context: *mut Context,
        stack: Range<Word>,
    ) -> Result<(), Failure> {
        let (top, leave) = (stack.end, stubs::leave as *const () as Word);
        // SAFETY: the caller's promise.
        unsafe { self.faults.catch(context, stack, leave, || stubs::enter(context, code, top)) };
        Ok(())
    }
}
