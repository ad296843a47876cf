//! Breaking in on a running program: to stop it at Ctrl-C, or to see where it is.

use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::{mem, ptr, thread};

use super::signals::{abandon, install, registers, unblock};
use crate::abi::Exit;
use crate::layout::Word;
use crate::platform::INTERRUPTED;
use crate::platform::running::RUNNING;

/// The thread that asked for interrupts, or 0. Whichever thread gets one passes it on to there.
static LISTENER: AtomicUsize = AtomicUsize::new(0);
static IS_PASSED_ON: AtomicBool = AtomicBool::new(false);

/// What the latest probe found: an address, or one of these.
static POSITION: AtomicU64 = AtomicU64::new(NOWHERE);
const NOWHERE: Word = 0;
const UNANSWERED: Word = 1;

/// Makes Ctrl-C stop this thread's running program, or else its next one, in place of the process.
/// It also ends this thread's wait for a standard stream.
///
/// If Ctrl-C was ignored before the first call, as in a background job, each call keeps it so.
pub fn catch_interrupts() {
    static IS_IGNORED: OnceLock<bool> = OnceLock::new();
    thread_local!(static LISTENING: Listening = const { Listening });
    // SAFETY: zeros are a valid action, and the pointers are valid for the calls.
    unsafe {
        let is_ignored = || {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(libc::SIGINT, ptr::null(), &mut action);
            action.sa_sigaction == libc::SIG_IGN
        };
        if *IS_IGNORED.get_or_init(is_ignored) {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        } else {
            LISTENING.with(|_| LISTENER.store(current_thread(), SeqCst));
            install(libc::SIGINT, on_interrupt, 0);
        }
    }
}

/// No signal may be sent to a thread that has ended.
struct Listening;

impl Drop for Listening {
    fn drop(&mut self) {
        let _ = LISTENER.compare_exchange(current_thread(), 0, SeqCst, SeqCst);
    }
}

fn current_thread() -> usize {
    // SAFETY: the call has no conditions.
    unsafe { libc::pthread_self() as usize }
}

unsafe extern "C" fn on_interrupt(signal: c_int, _: *mut libc::siginfo_t, state: *mut c_void) {
    let listener = LISTENER.load(SeqCst);
    let is_listener = listener == current_thread();
    // A signal passed on from another thread has set the flag, which may have done its work.
    if !(is_listener && IS_PASSED_ON.swap(false, SeqCst)) {
        INTERRUPTED.store(true, SeqCst);
    }
    // SAFETY: the kernel passes a valid state, and these calls are safe in a handler.
    unsafe {
        if is_listener && INTERRUPTED.load(SeqCst) {
            abandon(state, Exit::Interrupted);
        } else if !is_listener && listener != 0 {
            IS_PASSED_ON.store(true, SeqCst);
            libc::pthread_kill(listener as libc::pthread_t, signal);
        }
    }
}

/// A thread that another can probe.
pub struct Thread(usize);

impl Thread {
    pub fn current() -> Option<Thread> {
        install(libc::SIGPROF, on_probe, libc::SA_RESTART);
        unblock(&[libc::SIGPROF]);
        Some(Thread(current_thread()))
    }

    /// Where its machine code is, if it is running any.
    ///
    /// # Safety
    /// The thread has not ended.
    pub unsafe fn position(&self) -> Option<Word> {
        POSITION.store(UNANSWERED, SeqCst);
        // SAFETY: the caller's promise.
        (unsafe { libc::pthread_kill(self.0 as libc::pthread_t, libc::SIGPROF) } == 0)
            .then_some(())?;
        while POSITION.load(SeqCst) == UNANSWERED {
            thread::yield_now();
        }
        Some(POSITION.load(SeqCst)).filter(|&address| address != NOWHERE)
    }
}

unsafe extern "C" fn on_probe(_: c_int, _: *mut libc::siginfo_t, state: *mut c_void) {
    // SAFETY: the kernel passes a valid state.
    let position = RUNNING.get().and_then(|running| unsafe { running.position(registers(state)?) });
    POSITION.store(position.filter(|&address| address != UNANSWERED).unwrap_or(NOWHERE), SeqCst);
}
