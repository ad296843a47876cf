//! Traps and stack exhaustion, which cost running code nothing.
//!
//! A failed check is an illegal instruction, and the stack ends in a guard. The handler notes where
//! the program was and resumes it at the stub that leaves. A signal that is not the program's goes
//! to the handler that was there before.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;
use std::{mem, ptr};

use super::memory::Mapping;
use super::signals::{Handler, abandon, install, unblock};
use crate::abi::{Context, Exit, STACK_GUARD_BYTES};
use crate::layout::Word;
use crate::platform::running::{RUNNING, Running};

/// A larger frame must touch the stack at intervals of this size, from the top down.
pub const STACK_PROBE_BYTES: u64 = STACK_GUARD_BYTES;

/// On macOS a guard raises `SIGBUS`.
const FAULTS: [c_int; 4] = [libc::SIGILL, libc::SIGFPE, libc::SIGSEGV, libc::SIGBUS];
const HANDLER_STACK_BYTES: u64 = 256 << 10;

static PREVIOUS: OnceLock<[libc::sigaction; FAULTS.len()]> = OnceLock::new();

/// What it takes to run code that may fault.
pub struct Faults {
    handler_stack: Mapping,
}

impl Faults {
    pub fn new() -> Option<Faults> {
        PREVIOUS.get_or_init(|| FAULTS.map(|signal| install(signal, on_fault, 0)));
        Some(Faults { handler_stack: Mapping::new(HANDLER_STACK_BYTES)? })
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
        let ours = libc::stack_t {
            ss_sp: self.handler_stack.start() as *mut _,
            ss_flags: 0,
            ss_size: HANDLER_STACK_BYTES as usize,
        };
        let mut theirs = ours;
        let running = Running { context, stack_start: stack.start, stack_end: stack.end, leave };
        // A fault whose signal is blocked kills the process.
        let mask = unblock(&FAULTS);
        // SAFETY: the thread has its own handler stack and its own mask back at the end.
        unsafe {
            libc::sigaltstack(&ours, &mut theirs);
            let outer = RUNNING.replace(Some(running));
            enter();
            RUNNING.set(outer);
            // macOS refuses too small a size even when it is told to use no stack.
            if theirs.ss_flags & libc::SS_DISABLE != 0 {
                theirs.ss_size = ours.ss_size;
            }
            libc::sigaltstack(&theirs, ptr::null_mut());
            libc::pthread_sigmask(libc::SIG_SETMASK, &mask, ptr::null_mut());
        }
    }
}

unsafe extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, state: *mut c_void) {
    // SAFETY: the kernel passes valid pointers, and these calls are safe in a handler.
    unsafe {
        let exit = match signal {
            libc::SIGSEGV | libc::SIGBUS => {
                let guard =
                    RUNNING.get().map(|it| it.stack_start - STACK_GUARD_BYTES..it.stack_start);
                let is_in_guard = guard.is_some_and(|it| it.contains(&((*info).si_addr() as Word)));
                is_in_guard.then_some(Exit::StackExhausted)
            }
            _ => Some(Exit::Trapped),
        };
        if exit.and_then(|exit| abandon(state, exit)).is_none() {
            pass_on(signal, info, state);
        }
    }
}

/// # Safety
/// The arguments are what the kernel passed to a handler.
unsafe fn pass_on(signal: c_int, info: *mut libc::siginfo_t, state: *mut c_void) {
    let index = FAULTS.iter().position(|&fault| fault == signal);
    // SAFETY: a previous handler has the signature that its flags say.
    unsafe {
        match PREVIOUS.get().zip(index).map(|(actions, index)| actions[index]) {
            Some(action) if ![libc::SIG_DFL, libc::SIG_IGN].contains(&action.sa_sigaction) => {
                if action.sa_flags & libc::SA_SIGINFO != 0 {
                    mem::transmute::<usize, Handler>(action.sa_sigaction)(signal, info, state);
                } else {
                    mem::transmute::<usize, extern "C" fn(c_int)>(action.sa_sigaction)(signal);
                }
            }
            _ => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}
