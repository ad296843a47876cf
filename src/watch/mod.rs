//! Doing a command again whenever its source files change.
//!
//! The files are polled. That works alike on every platform and file system, and however an editor
//! saves.

pub mod round;
mod snapshot;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, thread};

use round::Round;
use snapshot::Snapshot;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Some editors save by moving the file away and writing another.
const ABSENCE_IGNORED: Duration = Duration::from_secs(1);

/// Runs this process's own command line for each state of `programs` and their imports, until Ctrl-C.
pub fn repeat_on_change(programs: &[PathBuf]) -> io::Result<()> {
    fsub_runtime::catch_interrupts();
    let fsub = env::current_exe()?;
    // It is taken before the round reads the files, so no change can fall between the two.
    let mut seen = Snapshot::take(programs);
    let mut round = Some(Round::start(&fsub)?);
    let mut look_time = Duration::ZERO;
    // Large files are looked at less often, so that the program keeps the processor.
    while pause(POLL_INTERVAL.max(10 * look_time)) {
        if let Some(status) = round.as_mut().map(Round::status).transpose()?.flatten() {
            let ending = status.code().map_or(status.to_string(), |code| format!("status {code}"));
            announce(&format!("ended with {ending}; waiting for a change"));
            round = None;
        }
        let started = Instant::now();
        let is_current = seen.is_current();
        look_time = started.elapsed();
        if is_current {
            continue;
        }
        let Some(latest) = settled(programs, &seen) else { break };
        // Even if all is as it was, the last round may have read what was there meanwhile.
        drop(round.take());
        announce(&format!("{} changed", latest.first_difference(&seen).unwrap_or("a file")));
        (seen, round) = (latest, Some(Round::start(&fsub)?));
    }
    Ok(())
}

/// The files once they have stopped changing, or `None` after Ctrl-C.
fn settled(programs: &[PathBuf], before: &Snapshot) -> Option<Snapshot> {
    let started = Instant::now();
    loop {
        let latest = Snapshot::take(programs);
        pause(POLL_INTERVAL).then_some(())?;
        let may_return = latest.missing() > before.missing() && started.elapsed() < ABSENCE_IGNORED;
        if latest.is_current() && !may_return {
            return Some(latest);
        }
    }
}

/// Whether the time has passed without Ctrl-C.
fn pause(time: Duration) -> bool {
    let started = Instant::now();
    while started.elapsed() < time {
        thread::sleep(POLL_INTERVAL);
        if fsub_runtime::take_interrupt() {
            return false;
        }
    }
    true
}

fn announce(news: &str) {
    let _ = io::stderr().write_all(format!("[watch] {news}\n").as_bytes());
}
