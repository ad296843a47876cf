//! Finding out, at even intervals, what a running program is doing.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::time::Duration;
use std::{io, mem, ptr};

use super::signals::{activity, install};
use crate::host::Activity;

thread_local! {
    static SAMPLES: Cell<*mut Vec<Activity>> = const { Cell::new(ptr::null_mut()) };
}

/// Runs `work`, and notes after each `interval` what the program on this thread is doing, if one is
/// running. Samples beyond `most` are lost.
pub fn sampled<R>(interval: Duration, most: usize, work: impl FnOnce() -> R) -> io::Result<(R, Vec<Activity>)> {
    let mut samples = Vec::with_capacity(most);
    let timer = Timer::start(interval, &raw mut samples)?;
    let result = work();
    drop(timer);
    Ok((result, samples))
}

/// While it lives, the thread's handler adds to the samples.
struct Timer {
    id: libc::timer_t,
    mask: libc::sigset_t,
}

impl Timer {
    fn start(interval: Duration, samples: *mut Vec<Activity>) -> io::Result<Timer> {
        install(libc::SIGPROF, on_tick, libc::SA_RESTART);
        // SAFETY: zeros are valid for these structures, and the pointers are valid for the calls.
        unsafe {
            let (mut event, mut ticks): (libc::sigevent, libc::sigset_t) = mem::zeroed();
            (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGPROF);
            event.sigev_notify_thread_id = libc::gettid();
            let mut id = mem::zeroed();
            if libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut id) != 0 {
                return Err(io::Error::last_os_error());
            }
            let mut timer = Timer { id, mask: mem::zeroed() };
            SAMPLES.set(samples);
            libc::sigaddset(&mut ticks, libc::SIGPROF);
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &ticks, &mut timer.mask);
            let (tv_sec, tv_nsec) = (interval.as_secs() as _, interval.subsec_nanos().into());
            let period = libc::timespec { tv_sec, tv_nsec };
            let times = libc::itimerspec { it_interval: period, it_value: period };
            libc::timer_settime(id, 0, &times, ptr::null_mut());
            Ok(timer)
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        SAMPLES.set(ptr::null_mut());
        // SAFETY: the timer exists, and the mask is the thread's earlier one.
        unsafe {
            libc::timer_delete(self.id);
            libc::pthread_sigmask(libc::SIG_SETMASK, &self.mask, ptr::null_mut());
        }
    }
}

unsafe extern "C" fn on_tick(_: c_int, _: *mut libc::siginfo_t, state: *mut c_void) {
    // SAFETY: nothing else uses the samples while they are set, and within its capacity a vector
    // grows without allocating. The kernel passes a valid state.
    unsafe {
        if let Some(samples) = SAMPLES.get().as_mut().filter(|it| it.len() < it.capacity()) {
            samples.extend(activity(state));
        }
    }
}
