//! Ctrl-C for the processes that the tests start.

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
