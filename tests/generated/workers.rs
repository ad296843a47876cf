//! Processes that try seeds, so that a crash or a hang costs one seed and not the whole run.
//!
//! A worker is this executable, running only the test that started it. When that test comes to its
//! property, it answers requests from standard input and does not return.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{self, Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, thread};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use crate::property::{Failure, Outcome};

/// Set in a worker, to the file in which it keeps the program that it is working on.
const NOTEBOOK: &str = "FSUB_WORKER_NOTEBOOK";
/// Precedes an answer, to tell it from what the test harness prints.
const ANSWER: &str = "answer: ";
/// A worker that is silent for so long has hung.
const PATIENCE: Duration = Duration::from_secs(if cfg!(debug_assertions) { 180 } else { 60 });

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Request {
    Try(u64),
    Shrink(u64),
}

/// In a worker, answers requests and ends the process. Elsewhere it does nothing.
pub fn serve_if_worker(answer: impl Fn(Request) -> Outcome) {
    if env::var_os(NOTEBOOK).is_some() {
        for line in io::stdin().lines() {
            let outcome = answer(serde_json::from_str(&line.unwrap()).unwrap());
            println!("{ANSWER}{}", serde_json::to_string(&outcome).unwrap());
        }
        process::exit(0);
    }
}

/// Leaves `text` where it can be found if this process dies.
pub fn note_program(text: &str) {
    if let Some(path) = env::var_os(NOTEBOOK).map(PathBuf::from) {
        // Some file systems write a file out at once if it is truncated, but not if it is new.
        fs::remove_file(&path).and_then(|()| fs::write(&path, text)).unwrap();
    }
}

pub struct Worker {
    test: String,
    process: Child,
    answers: Receiver<String>,
    notebook: NamedTempFile,
}

impl Worker {
    pub fn start(test: &str) -> Worker {
        let notebook = NamedTempFile::new().unwrap();
        let mut process = Command::new(env::current_exe().unwrap())
            .args([test, "--exact", "--nocapture"])
            .env(NOTEBOOK, notebook.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, answers) = mpsc::channel();
        let lines = BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        thread::spawn(move || {
            lines
                .filter_map(|line| Some(line.split_once(ANSWER)?.1.to_owned()))
                .try_for_each(|answer| sender.send(answer))
        });
        Worker { test: test.to_owned(), process, answers, notebook }
    }

    /// A process that dies or hangs is a failure, and is replaced.
    pub fn ask(&mut self, request: Request) -> Outcome<String> {
        let line = serde_json::to_string(&request).unwrap() + "\n";
        // If the process is gone, the missing answer says so.
        let _ = self.process.stdin.as_mut().unwrap().write_all(line.as_bytes());
        let (claim, details) = match self.answers.recv_timeout(PATIENCE) {
            Ok(answer) => return serde_json::from_str(&answer).unwrap(),
            Err(RecvTimeoutError::Timeout) => ("nothing hangs", format!("waited {PATIENCE:?}")),
            Err(RecvTimeoutError::Disconnected) => {
                ("nothing crashes", self.process.wait().unwrap().to_string())
            }
        };
        let text = fs::read_to_string(self.notebook.path()).unwrap_or_default();
        *self = Worker::start(&self.test);
        Err(Failure { claim: claim.to_owned(), text, details })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn a_worker_that_dies_leaves_its_program_and_is_replaced() {
    serve_if_worker(|request| {
        note_program("the last words");
        if matches!(request, Request::Try(13)) { process::exit(13) } else { Ok("alive") }
    });
    let mut worker = Worker::start(thread::current().name().unwrap());
    let failure = worker.ask(Request::Try(13)).unwrap_err();
    assert_eq!((&*failure.claim, &*failure.text), ("nothing crashes", "the last words"));
    assert_eq!(worker.ask(Request::Try(14)).ok().as_deref(), Some("alive"));
}
