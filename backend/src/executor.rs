//! What machine code and the portable engine have in common.

use std::ops::Range;

use fsub_runtime::Failure;
use fsub_runtime::abi::Context;
use fsub_runtime::layout::Word;

use crate::error::Error;
use crate::image::Routines;
use crate::unit::Unit;

/// It keeps all that it has loaded, since any closure on the heap may point into any of that.
pub trait Executor {
    /// The return address that marks a return barrier.
    fn return_barrier(&self) -> Word;

    /// The return address of a call that is made under a handler.
    fn handler_return(&self) -> Word;

    fn load(&mut self, unit: &Unit<'_>) -> Result<Routines, Error>;

    /// Calls a function without parameters or results, for [`fsub_runtime::Runtime::call`].
    ///
    /// # Safety
    /// `code` is the start of a routine that was loaded here and linked with the runtime.
    #[expect(unsafe_code, reason = "this is where a program is entered")]
    unsafe fn enter(
        &self,
        code: Word,
        context: *mut Context,
        stack: Range<Word>,
    ) -> Result<(), Failure>;
}
