//! Traps and stack exhaustion, which cost running code nothing.
//!
//! Both are exceptions. A vectored handler sees them before any search of the stack, notes where the
//! program was, and resumes it at the stub that leaves.

use std::cell::Cell;
use std::hint::black_box;
use std::mem;
use std::ops::Range;
use std::sync::LazyLock;

use windows_sys::Win32::Foundation::{
    EXCEPTION_ILLEGAL_INSTRUCTION, EXCEPTION_INT_DIVIDE_BY_ZERO, EXCEPTION_INT_OVERFLOW,
    EXCEPTION_STACK_OVERFLOW,
};
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_EXECUTION, EXCEPTION_CONTINUE_SEARCH,
    EXCEPTION_POINTERS,
};
use windows_sys::Win32::System::Threading::SetThreadStackGuarantee;

use super::registers;
use super::thread_stack::ThreadStack;
use crate::abi::{Context, Dispatch, Exit, Helper, STACK_GUARD_BYTES};
use crate::layout::Word;
use crate::platform::running::{RUNNING, Running};

/// The handler runs on the stack that ran out, so this much of the guard is kept for it.
const HANDLER_BYTES: u32 = STACK_GUARD_BYTES as u32 / 2;

/// More than the frames between [`Faults::catch`] and a helper take.
const MARGIN_BYTES: usize = 4096;

thread_local! {
    /// While generated code runs: the host's stack, and the function that runs helpers.
    static HOST: Cell<Option<(ThreadStack, Dispatch)>> = const { Cell::new(None) };
}

/// What it takes to run code that may fault.
pub struct Faults(());

impl Faults {
    pub fn new() -> Option<Faults> {
        // SAFETY: the handler has the right type, and is never unloaded.
        static IS_INSTALLED: LazyLock<bool> = LazyLock::new(|| {
            !unsafe { AddVectoredExceptionHandler(1, Some(on_exception)) }.is_null()
        });
        IS_INSTALLED.then_some(Faults(()))
    }

    /// Calls `enter`, which runs generated code on `stack`. After a fault or an interrupt in that
    /// code, the thread goes on at `leave`, and the context says what happened.
    ///
    /// # Safety
    /// The context and the stack are those of a runtime, and the code keeps to [`crate::abi`].
    pub unsafe fn catch(
        &self,
        context: *mut Context,
        stack: Range<Word>,
        leave: Word,
        enter: impl FnOnce(),
    ) {
        let running = Running { context, stack_start: stack.start, stack_end: stack.end, leave };
        // SAFETY: the caller's promise; and the host's stack has its margin.
        unsafe {
            let Some(program) = ThreadStack::fresh(stack) else {
                return (*context).exit = Exit::StackExhausted;
            };
            SetThreadStackGuarantee(&mut { HANDLER_BYTES });
            touch_margin();
            let dispatch = mem::replace(&mut (*context).dispatch, on_host_stack as *const ());
            let dispatch = mem::transmute::<*const (), Dispatch>(dispatch);
            let outer = (RUNNING.replace(Some(running)), HOST.get());
            HOST.set(Some((program.install(), dispatch)));
            enter();
            HOST.replace(outer.1).expect("it was just set").0.install();
            RUNNING.set(outer.0);
        }
    }
}

/// The host's stack cannot grow while the program's is on record.
#[inline(never)]
fn touch_margin() {
    black_box([0_u8; MARGIN_BYTES]);
}

/// Runs a helper. The stubs have switched the stack itself, and use one convention on every system.
unsafe extern "sysv64" fn on_host_stack(
    helper: Helper,
    a: Word,
    b: Word,
    c: Word,
    context: *mut Context,
) -> Word {
    let (host, dispatch) = HOST.get().expect("only generated code calls this");
    // SAFETY: the thread is on the host's stack, and goes straight back to the program's.
    unsafe {
        let program = host.install();
        let result = dispatch(helper, a, b, c, context);
        HOST.set(Some((program.install(), dispatch)));
        result
    }
}

unsafe extern "system" fn on_exception(exception: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes valid pointers, which describe this thread.
    let (record, state) =
        unsafe { (&*(*exception).ExceptionRecord, &mut *(*exception).ContextRecord) };
    let onward = RUNNING.get().zip(registers::read(state)).and_then(|(running, registers)| {
        let exit = match record.ExceptionCode {
            EXCEPTION_ILLEGAL_INSTRUCTION
            | EXCEPTION_INT_DIVIDE_BY_ZERO
            | EXCEPTION_INT_OVERFLOW => Exit::Trapped,
            // The system raises it too when it has no memory left to commit.
            EXCEPTION_STACK_OVERFLOW => Exit::StackExhausted,
            _ => return None,
        };
        // SAFETY: the thread is stopped by this exception.
        unsafe { running.abandon(registers, exit) }
    });
    onward.map_or(EXCEPTION_CONTINUE_SEARCH, |address| {
        registers::resume_at(state, address);
        EXCEPTION_CONTINUE_EXECUTION
    })
}
