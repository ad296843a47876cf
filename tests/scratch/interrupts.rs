//! Ctrl-C for the processes that the tests start.

use std::process::{Child, Command};

#[allow(dead_code, reason = "not every test program interrupts one")]
pub fn send_to(child: &Child) {
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// A background job ignores Ctrl-C, and so does all that it starts. If the tests are such a job,
/// those that interrupt an endless program would wait for ever.
#[allow(unsafe_code)]
pub fn stop_ignoring() {
    #[cfg(unix)]
    // SAFETY: the default action needs no handler.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_DFL);
    }
}
