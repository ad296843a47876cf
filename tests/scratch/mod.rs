//! A temporary folder in which to run `fsub`.

pub mod interrupts;

use std::ffi::OsString;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// This build's `fsub`, unless `FSUB_UNDER_TEST` names a script that runs another platform's.
pub fn fsub() -> OsString {
    env::var_os("FSUB_UNDER_TEST").unwrap_or_else(|| env!("CARGO_BIN_EXE_fsub").into())
}

impl Scratch {
    /// Each file is a name and its text.
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        interrupts::stop_ignoring();
        let scratch = Scratch(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = scratch.path(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(fsub());
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &[&str], input: &(impl AsRef<[u8]> + ?Sized)) -> Outcome {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
        let done = self.command(arguments).stdin(stdin).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: done.status.code(), stdout: text(done.stdout), stderr: text(done.stderr) }
    }
}
