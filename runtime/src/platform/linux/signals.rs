//! Traps, stack exhaustion and Ctrl-C, none of which costs running code anything.
//!
//! A failed check is an illegal instruction, and the stack ends in a guard. The handlers note
//! where the program was and resume it at [`stubs::leave`]. A signal that is not the program's
//! goes to the handler that was there before.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};
use std::{mem, ptr};

use super::{Mapping, stubs};
use crate::abi::{Context, Exit, REGION_BYTES, STACK_GUARD_BYTES};
use crate::host::Activity;
use crate::layout::Word;
use crate::object::load;
use crate::platform::{COLLECTING, INTERRUPTED};

const FAULTS: [c_int; 3] = [libc::SIGILL, libc::SIGFPE, libc::SIGSEGV];
const HANDLER_STACK_BYTES: u64 = 256 << 10;

type Handler = unsafe extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

static PREVIOUS: OnceLock<[libc::sigaction; FAULTS.len()]> = OnceLock::new();

/// The thread that asked for interrupts. Whichever thread gets one passes it on to there.
static LISTENER: AtomicI32 = AtomicI32::new(0);

thread_local! {
    static RUNNING: Cell<Option<Running>> = const { Cell::new(None) };
}

#[derive(Clone, Copy)]
struct Running {
    context: *mut Context,
    stack_start: Word,
    stack_end: Word,
}

/// Makes Ctrl-C stop this thread's running program, or else its next one, in place of the process.
/// It also ends this thread's wait for a standard stream.
///
/// If Ctrl-C was ignored before the first call, as in a background job, each call keeps it so.
pub fn catch_interrupts() {
    static IS_IGNORED: OnceLock<bool> = OnceLock::new();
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
            LISTENER.store(libc::gettid(), Ordering::SeqCst);
            install(libc::SIGINT, on_interrupt, 0);
        }
    }
}

/// What it takes to run code that may fault.
pub struct Signals {
    handler_stack: Mapping,
}

impl Signals {
    pub fn new() -> Option<Signals> {
        PREVIOUS.get_or_init(|| FAULTS.map(|signal| install(signal, on_fault, 0)));
        Some(Signals { handler_stack: Mapping::new(HANDLER_STACK_BYTES)? })
    }

    /// Runs `code` on `stack`.
    ///
    /// # Safety
    /// The context is ready for the code, and the stack has a guard below it.
    pub unsafe fn enter(&self, context: *mut Context, code: *const u8, stack: Range<Word>) -> Exit {
        let ours = libc::stack_t {
            ss_sp: self.handler_stack.start() as *mut c_void,
            ss_flags: 0,
            ss_size: HANDLER_STACK_BYTES as usize,
        };
        let mut theirs = ours;
        let running = Running { context, stack_start: stack.start, stack_end: stack.end };
        // SAFETY: the caller's promise; and the thread has its own handler stack and its own mask
        // back at the end.
        unsafe {
            // A fault whose signal is blocked, as a parent may leave it, kills the process.
            let [mut faults, mut mask]: [libc::sigset_t; 2] = mem::zeroed();
            FAULTS.iter().for_each(|&signal| _ = libc::sigaddset(&mut faults, signal));
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &faults, &mut mask);
            libc::sigaltstack(&ours, &mut theirs);
            let outer = RUNNING.replace(Some(running));
            let exit = stubs::enter(context, code, stack.end);
            RUNNING.set(outer);
            libc::sigaltstack(&theirs, ptr::null_mut());
            libc::pthread_sigmask(libc::SIG_SETMASK, &mask, ptr::null_mut());
            exit
        }
    }
}

/// Returns the action that was in place.
pub(super) fn install(signal: c_int, handler: Handler, flags: c_int) -> libc::sigaction {
    // SAFETY: zeros are a valid action, and the handlers do only what is safe in a handler.
    unsafe {
        let [mut action, mut previous]: [libc::sigaction; 2] = mem::zeroed();
        action.sa_sigaction = handler as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | flags;
        libc::sigaction(signal, &action, &mut previous);
        previous
    }
}

unsafe extern "C" fn on_interrupt(signal: c_int, info: *mut libc::siginfo_t, state: *mut c_void) {
    // SAFETY: the kernel passes valid pointers, and these calls are safe in a handler.
    unsafe {
        // A signal passed on from another thread has set the flag, which may have done its work.
        if (*info).si_code != libc::SI_TKILL || (*info).si_pid() != libc::getpid() {
            INTERRUPTED.store(true, Ordering::SeqCst);
        }
        let listener = LISTENER.load(Ordering::SeqCst);
        if listener != libc::gettid() {
            let errno = *libc::__errno_location();
            libc::syscall(libc::SYS_tgkill, libc::getpid(), listener, signal);
            *libc::__errno_location() = errno;
        } else if INTERRUPTED.load(Ordering::SeqCst) {
            abandon(state, Exit::Interrupted);
        }
    }
}

unsafe extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, state: *mut c_void) {
    // SAFETY: the kernel passes valid pointers, and these calls are safe in a handler.
    unsafe {
        let address = (*info).si_addr() as Word;
        let in_guard = |running: Running| {
            (running.stack_start - STACK_GUARD_BYTES..running.stack_start).contains(&address)
        };
        let exit = match signal {
            libc::SIGSEGV => RUNNING.get().is_some_and(in_guard).then_some(Exit::StackExhausted),
            _ => Some(Exit::Trapped),
        };
        if !exit.is_some_and(|exit| abandon(state, exit)) {
            pass_on(signal, info, state);
        }
    }
}

/// What the thread's program was doing when a signal came, if one was running.
///
/// # Safety
/// `state` is what the kernel passed to a handler on this thread.
pub(super) unsafe fn activity(state: *mut c_void) -> Option<Activity> {
    let running = RUNNING.get()?;
    let stack = running.stack_start..=running.stack_end;
    // SAFETY: the caller's promise; the context outlives the run; and the stack is mapped.
    unsafe {
        let registers = &(*state.cast::<libc::ucontext_t>()).uc_mcontext.gregs;
        if stack.contains(&(registers[libc::REG_RSP as usize] as Word)) {
            return Some(Activity::Running(registers[libc::REG_RIP as usize] as Word));
        } else if COLLECTING.get() {
            return Some(Activity::Collecting);
        }
        let link = (&raw const (*running.context).innermost).read_volatile();
        let is_in_helper = (running.stack_start..running.stack_end).contains(&link);
        is_in_helper.then(|| Activity::Running(load(link).wrapping_sub(1)))
    }
}

/// If the thread was in generated code, makes it leave when the handler returns.
///
/// # Safety
/// `state` is what the kernel passed to a handler on this thread.
unsafe fn abandon(state: *mut c_void, exit: Exit) -> bool {
    let Some(running) = RUNNING.get() else { return false };
    // SAFETY: the caller's promise.
    let registers = unsafe { &mut (*state.cast::<libc::ucontext_t>()).uc_mcontext.gregs };
    let stack = running.stack_start - STACK_GUARD_BYTES..=running.stack_end;
    // Only generated code touches the guard, though a new frame may reach beyond it.
    let on_stack = exit == Exit::StackExhausted
        || stack.contains(&(registers[libc::REG_RSP as usize] as Word));
    // Another signal's handler can borrow the stack, and then the heap pointer may be lost.
    let region = registers[libc::REG_R15 as usize] as Word & !(REGION_BYTES - 1);
    let in_program = on_stack && region == running.context as Word;
    if in_program {
        // SAFETY: no Rust code is using the context while the program's stack is the current one.
        unsafe {
            (*running.context).program_counter = registers[libc::REG_RIP as usize] as Word;
            (*running.context).innermost = registers[libc::REG_RSP as usize] as Word;
        }
        registers[libc::REG_RAX as usize] = exit as i64;
        registers[libc::REG_RIP as usize] = stubs::leave as *const u8 as i64;
    }
    in_program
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
