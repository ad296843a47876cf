//! One run of a watched command. It has a process of its own, which can be stopped whatever it does.

use std::path::Path;
use std::process::{self, Child, Command, ExitStatus};
use std::{env, io};

/// In a round's environment, the id of the process that watches.
const WATCHER: &str = "FSUB_WATCHER";

/// Dropping it stops it.
pub struct Round(Child);

impl Round {
    /// Gives the executable `fsub` the arguments and the streams of this process.
    pub fn start(fsub: &Path) -> io::Result<Round> {
        let mut command = Command::new(fsub);
        command.args(env::args_os().skip(1)).env(WATCHER, process::id().to_string());
        command.spawn().map(Round)
    }

    /// How it ended, if it has.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }
}

impl Drop for Round {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Whether this process is a round, and so must take no notice of `--watch`.
pub fn is_this_process() -> bool {
    env::var_os(WATCHER).is_some()
}

/// A watcher that is killed cannot stop its round, so a round looks out for that itself.
pub fn end_with_watcher() {
    #[cfg(unix)]
    if let Some(watcher) = env::var(WATCHER).ok().and_then(|id| id.parse::<u32>().ok()) {
        let _ = std::thread::Builder::new().spawn(move || {
            while std::os::unix::process::parent_id() == watcher {
                std::thread::sleep(std::time::Duration::from_millis(250));
            }
            process::exit(0);
        });
    }
}
