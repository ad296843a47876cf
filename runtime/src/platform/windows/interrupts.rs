//! Breaking in on a running program: to stop it at Ctrl-C, or to see where it is.
//!
//! Windows has no signals. Another thread suspends the program's, and reads or changes its registers.

use std::cell::Cell;
use std::io::IsTerminal;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{io, ptr, thread};

use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Diagnostics::Debug::{CONTEXT, GetThreadContext, SetThreadContext};
use windows_sys::Win32::System::IO::CancelIoEx;
use windows_sys::Win32::System::Memory::{MEM_PRIVATE, MEMORY_BASIC_INFORMATION, VirtualQuery};
use windows_sys::Win32::System::Threading::{
    GetCurrentThreadId, OpenThread, ResumeThread, SuspendThread, THREAD_GET_CONTEXT,
    THREAD_SET_CONTEXT, THREAD_SUSPEND_RESUME,
};
use windows_sys::core::BOOL;

use super::registers;
use crate::abi::Exit;
use crate::layout::Word;
use crate::platform::INTERRUPTED;
use crate::platform::running::{RUNNING, Registers, Running};

/// How long a thread runs before it is tried again, if it was where it cannot be stopped.
const RETRY_TIME: Duration = Duration::from_millis(1);

/// The thread that asked for interrupts.
static LISTENER: Mutex<Option<Thread>> = Mutex::new(None);

/// Makes Ctrl-C stop this thread's running program, or else its next one, in place of the process.
/// It also ends this thread's wait for a standard stream.
///
/// If the parent process has turned Ctrl-C off, the system calls no handler for it.
pub fn catch_interrupts() {
    static INSTALLED: Once = Once::new();
    thread_local!(static LISTENING: Listening = const { Listening });
    LISTENING.with(|_| *listener() = Thread::current());
    // SAFETY: the handler has the right type, and is never unloaded.
    INSTALLED.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(on_event), 1) });
}

/// A thread that has ended may not be looked at.
struct Listening;

impl Drop for Listening {
    fn drop(&mut self) {
        listener().take_if(|thread| thread.running == RUNNING.with(ptr::from_ref));
    }
}

fn listener() -> MutexGuard<'static, Option<Thread>> {
    LISTENER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs on a thread of its own.
unsafe extern "system" fn on_event(event: u32) -> BOOL {
    if ![CTRL_C_EVENT, CTRL_BREAK_EVENT].contains(&event) {
        return 0;
    }
    INTERRUPTED.store(true, SeqCst);
    if io::stdin().is_terminal() {
        // SAFETY: the call only ends reads that are under way.
        unsafe { CancelIoEx(io::stdin().as_raw_handle(), ptr::null()) };
    }
    // SAFETY: a listener has not ended.
    while listener().as_ref().and_then(|thread| unsafe { thread.interrupt() }).is_some() {
        thread::sleep(RETRY_TIME);
    }
    1
}

/// A thread that another can probe.
pub struct Thread {
    handle: OwnedHandle,
    /// Its own [`RUNNING`].
    running: *const Cell<Option<Running>>,
}

// SAFETY: what the pointer leads to is read only while its thread is suspended.
unsafe impl Send for Thread {}

/// The system needs more alignment than the type declares.
#[derive(Default)]
#[repr(align(16))]
struct State(CONTEXT);

impl Thread {
    pub fn current() -> Option<Thread> {
        let rights = THREAD_GET_CONTEXT | THREAD_SET_CONTEXT | THREAD_SUSPEND_RESUME;
        // SAFETY: the handle is new, and so has no other owner.
        let handle = unsafe {
            let raw = OpenThread(rights, 0, GetCurrentThreadId());
            (!raw.is_null()).then(|| OwnedHandle::from_raw_handle(raw))?
        };
        Some(Thread { handle, running: RUNNING.with(ptr::from_ref) })
    }

    /// Where its machine code is, if it is running any.
    ///
    /// # Safety
    /// The thread has not ended.
    pub unsafe fn position(&self) -> Option<Word> {
        // SAFETY: the caller's promise.
        unsafe { self.suspended(|running, registers, _| running.position(registers))? }
    }

    /// Tries to make it leave its machine code. Gives `None` if there is nothing to interrupt.
    ///
    /// # Safety
    /// As for [`Thread::position`].
    unsafe fn interrupt(&self) -> Option<()> {
        // SAFETY: the caller's promise; and the state is the suspended thread's own.
        unsafe {
            self.suspended(|running, registers, state| {
                INTERRUPTED.load(SeqCst).then_some(())?;
                // The system's own code runs on the program's stack while it delivers an exception.
                if is_generated(registers.instruction)
                    && let Some(onward) = running.abandon(registers, Exit::Interrupted)
                {
                    registers::resume_at(state, onward);
                    SetThreadContext(self.handle.as_raw_handle(), state);
                }
                Some(())
            })?
        }
    }

    /// Calls `look` while the thread stands still, if it has entered machine code.
    ///
    /// # Safety
    /// The thread has not ended. `look` takes no lock, and so allocates nothing.
    unsafe fn suspended<R>(
        &self,
        look: impl FnOnce(Running, Registers, &mut CONTEXT) -> R,
    ) -> Option<R> {
        let (handle, mut state) = (self.handle.as_raw_handle(), State::default());
        state.0.ContextFlags = registers::WANTED;
        // SAFETY: the caller's promise. The thread has stopped once its state can be read.
        unsafe {
            (SuspendThread(handle) != u32::MAX).then_some(())?;
            let running =
                (GetThreadContext(handle, &mut state.0) != 0).then(|| (*self.running).get());
            let found = running.flatten().zip(registers::read(&state.0));
            let result = found.map(|(running, registers)| look(running, registers, &mut state.0));
            ResumeThread(handle);
            result
        }
    }
}

/// Whether an instruction belongs to no executable file.
fn is_generated(instruction: Word) -> bool {
    let mut about = MEMORY_BASIC_INFORMATION::default();
    // SAFETY: the call writes no more than the size given.
    unsafe { VirtualQuery(instruction as *const _, &mut about, size_of_val(&about)) };
    about.Type == MEM_PRIVATE
}
