//! Installing a signal's handler, and what it can see of the thread that the signal stopped.

use std::ffi::{c_int, c_void};
use std::mem;

use crate::abi::Exit;
use crate::layout::Word;
use crate::platform::running::{RUNNING, Registers};

/// Whether [`register_slots`] knows this system.
pub const RUNS_MACHINE_CODE: bool = cfg!(all(
    any(target_os = "linux", target_os = "macos"),
    any(target_arch = "x86_64", target_arch = "aarch64"),
));

pub type Handler = unsafe extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

/// Returns the action that was in place.
pub fn install(signal: c_int, handler: Handler, flags: c_int) -> libc::sigaction {
    // SAFETY: zeros are a valid action, and the handlers do only what is safe in a handler.
    unsafe {
        let [mut action, mut previous]: [libc::sigaction; 2] = mem::zeroed();
        action.sa_sigaction = handler as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | flags;
        libc::sigaction(signal, &action, &mut previous);
        previous
    }
}

/// Lets these signals reach this thread, though the parent process may have blocked them. Returns
/// the thread's earlier mask.
pub fn unblock(signals: &[c_int]) -> libc::sigset_t {
    // SAFETY: the pointers are valid for the calls.
    unsafe {
        let [mut set, mut mask]: [libc::sigset_t; 2] = mem::zeroed();
        libc::sigemptyset(&mut set);
        signals.iter().for_each(|&signal| _ = libc::sigaddset(&mut set, signal));
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, &mut mask);
        mask
    }
}

/// If the thread was in generated code, makes it leave when the handler returns.
///
/// # Safety
/// `state` is what the kernel passed to a handler on this thread.
pub unsafe fn abandon(state: *mut c_void, exit: Exit) -> Option<()> {
    // SAFETY: the caller's promise.
    unsafe {
        let onward = RUNNING.get()?.abandon(registers(state)?, exit)?;
        register_slots(state)?[0].write(onward);
    }
    Some(())
}

/// # Safety
/// As for [`abandon`].
pub unsafe fn registers(state: *mut c_void) -> Option<Registers> {
    // SAFETY: the caller's promise.
    let [instruction, stack_pointer, pinned] = unsafe { register_slots(state)?.map(|it| *it) };
    Some(Registers { instruction, stack_pointer, pinned })
}

/// Where the kernel has saved the fields of [`Registers`], in their order.
///
/// # Safety
/// As for [`abandon`].
unsafe fn register_slots(state: *mut c_void) -> Option<[*mut Word; 3]> {
    cfg_select! {
        all(target_os = "linux", target_arch = "x86_64") => {
            // SAFETY: the caller's promise.
            let saved = unsafe { &mut (*state.cast::<libc::ucontext_t>()).uc_mcontext.gregs };
            let (first, numbers) = (saved.as_mut_ptr(), [libc::REG_RIP, libc::REG_RSP, libc::REG_R15]);
            Some(numbers.map(|number| first.wrapping_add(number as usize).cast()))
        }
        all(target_os = "linux", target_arch = "aarch64") => {
            // SAFETY: the caller's promise.
            let saved = unsafe { &mut (*state.cast::<libc::ucontext_t>()).uc_mcontext };
            Some([&raw mut saved.pc, &raw mut saved.sp, &raw mut saved.regs[21]])
        }
        all(target_os = "macos", target_arch = "x86_64") => {
            // SAFETY: the caller's promise.
            let saved = unsafe { &mut (*(*state.cast::<libc::ucontext_t>()).uc_mcontext).__ss };
            Some([&raw mut saved.__rip, &raw mut saved.__rsp, &raw mut saved.__r15])
        }
        all(target_os = "macos", target_arch = "aarch64") => {
            // SAFETY: the caller's promise. Unlike the type that `libc` gives it, the state may be
            // aligned to only 8 bytes, so it is not borrowed.
            let saved = unsafe {
                let context = (&raw const (*state.cast::<libc::ucontext_t>()).uc_mcontext).read_unaligned();
                &mut *(&raw mut (*context).__ss)
            };
            Some([&raw mut saved.__pc, &raw mut saved.__sp, &raw mut saved.__x[21]])
        }
        _ => {
            let _ = state;
            None
        }
    }
}
