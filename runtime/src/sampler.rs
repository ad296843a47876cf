//! Finding out, at even intervals, what a running program is doing.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;
use std::{io, thread};

use crate::platform::Thread;

/// What a program was doing at one moment.
#[derive(Clone, Copy)]
pub enum Activity {
    /// Running the instruction at this address, which may be the call of a helper.
    Running(u64),
    Collecting,
}

pub static COLLECTING: AtomicBool = AtomicBool::new(false);

static IS_SAMPLING: AtomicBool = AtomicBool::new(false);
static INTERPRETING: AtomicU64 = AtomicU64::new(0);

/// While samples are being taken: where an interpreter must keep the address of its present
/// instruction, or 0 once it has stopped.
pub fn sampled_position() -> Option<&'static AtomicU64> {
    IS_SAMPLING.load(Relaxed).then_some(&INTERPRETING)
}

/// Runs `work`, and notes after each `interval` what the program on this thread is doing, if one is
/// running. No other thread may run a program meanwhile.
pub fn sampled<R>(interval: Duration, work: impl FnOnce() -> R) -> io::Result<(R, Vec<Activity>)> {
    let subject = Thread::current().ok_or_else(io::Error::last_os_error)?;
    let watch = move || {
        let mut samples = Vec::new();
        while IS_SAMPLING.load(Relaxed) {
            thread::sleep(interval);
            samples.extend(match INTERPRETING.load(Relaxed) {
                _ if COLLECTING.load(Relaxed) => Some(Activity::Collecting),
                // SAFETY: the subject waits for this thread to end.
                0 => unsafe { subject.position() }.map(Activity::Running),
                address => Some(Activity::Running(address)),
            });
        }
        samples
    };
    thread::scope(|scope| {
        let sampling = Sampling::start();
        let watcher = thread::Builder::new().spawn_scoped(scope, watch)?;
        let result = work();
        drop(sampling);
        Ok((result, watcher.join().unwrap_or_default()))
    })
}

/// Ends the sampling even if the work panics.
struct Sampling;

impl Sampling {
    fn start() -> Sampling {
        IS_SAMPLING.store(true, Relaxed);
        Sampling
    }
}

impl Drop for Sampling {
    fn drop(&mut self) {
        IS_SAMPLING.store(false, Relaxed);
    }
}
