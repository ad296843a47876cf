//! `--watch`, from outside. Each test waits for what should happen, and never for a set time.

mod scratch;

use std::io::{self, BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{fs, thread};

use scratch::Scratch;

/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(60);
const WAITING: &str = "waiting for a change";
const ENDLESS: &str = r#"def spin (n: Int) : Unit = spin n; println "spinning"; spin 0;"#;

struct Watcher {
    process: Child,
    /// Of both output streams. They end once the watcher and all its rounds have.
    lines: Receiver<String>,
}

impl Watcher {
    fn start(scratch: &Scratch, arguments: &[&str]) -> Watcher {
        let ((reader, writer), (sender, lines)) = (io::pipe().unwrap(), mpsc::channel());
        let mut command = scratch.command(arguments);
        let process = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Watcher { process, lines }
    }

    /// Reads up to a line that has `text`.
    #[track_caller]
    fn expect(&self, text: &str) {
        let (deadline, mut passed) = (Instant::now() + PATIENCE, Vec::new());
        loop {
            match self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) if line.contains(text) => return,
                Ok(line) => passed.push(line),
                Err(reason) => panic!("no {text:?} in {passed:?}: {reason}"),
            }
        }
    }

    #[cfg(unix)]
    #[track_caller]
    fn expect_no_process_left(&self) {
        let end =
            std::iter::repeat_with(|| self.lines.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(mpsc::RecvTimeoutError::Disconnected));
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn save_by_rename(scratch: &Scratch, name: &str, text: &str) {
    fs::write(scratch.path("draft"), text).unwrap();
    fs::rename(scratch.path("draft"), scratch.path(name)).unwrap();
}

#[test]
fn a_change_to_the_file_or_to_any_import_runs_it_again() {
    let scratch = Scratch::with(&[
        ("main.fsub", r#"import "parts/outer"; x + 1;"#),
        ("parts/outer.fsub", r#"import "inner";"#),
        ("parts/inner.fsub", "x = 10;"),
    ]);
    let watcher = Watcher::start(&scratch, &["main.fsub", "--watch"]);
    watcher.expect("11 : Nat");
    fs::write(scratch.path("parts/inner.fsub"), "x = 20;").unwrap();
    watcher.expect("inner.fsub changed");
    watcher.expect("21 : Nat");
    for addend in [2, 3] {
        save_by_rename(&scratch, "main.fsub", &format!(r#"import "parts/outer"; x + {addend};"#));
        watcher.expect(&format!("2{addend} : Nat"));
    }
}

#[test]
fn files_that_are_missing_are_waited_for() {
    let scratch = Scratch::with(&[]);
    let watcher = Watcher::start(&scratch, &["check", "--watch", "main.fsub"]);
    watcher.expect("status 2");
    save_by_rename(&scratch, "main.fsub", r#"import "later"; y = x;"#);
    watcher.expect("status 1");
    save_by_rename(&scratch, "later.fsub", "x = true;");
    watcher.expect("y : Bool");
    fs::remove_file(scratch.path("later.fsub")).unwrap();
    watcher.expect("status 1");
    // The two now import each other.
    save_by_rename(&scratch, "later.f", r#"import "./main";"#);
    watcher.expect("cycle");
    save_by_rename(&scratch, "later.f", "x = 1;");
    watcher.expect("y : Nat");
}

#[test]
fn the_inspectors_page_is_written_again() {
    let scratch = Scratch::with(&[("main.fsub", "earlier = 1;")]);
    let watcher = Watcher::start(&scratch, &["inspect", "--watch", "main.fsub", "-o", "page.html"]);
    watcher.expect(WAITING);
    save_by_rename(&scratch, "main.fsub", "renamedSince = 1;");
    watcher.expect(WAITING);
    assert!(fs::read_to_string(scratch.path("page.html")).unwrap().contains("renamedSince"));
}

#[test]
fn a_running_program_gives_way_to_the_next() {
    let scratch = Scratch::with(&[("main.fsub", ENDLESS)]);
    let watcher = Watcher::start(&scratch, &["run", "--watch", "main.fsub", "--", "given"]);
    watcher.expect("spinning");
    save_by_rename(&scratch, "main.fsub", "argument 0;");
    watcher.expect("\"given\" : String");
}

#[cfg(unix)]
#[test]
fn no_program_outlives_the_watcher() {
    for (signal, status) in [("INT", Some(0)), ("KILL", None)] {
        let scratch = Scratch::with(&[("main.fsub", ENDLESS)]);
        let mut watcher = Watcher::start(&scratch, &["run", "--watch", "main.fsub"]);
        watcher.expect("spinning");
        save_by_rename(&scratch, "main.fsub", &ENDLESS.replace("spinning", "again"));
        watcher.expect("again");
        let kill = format!("kill -{signal} {}", watcher.process.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        watcher.expect_no_process_left();
        assert_eq!(watcher.process.wait().unwrap().code(), status);
    }
}

#[test]
fn standard_input_is_refused() {
    let scratch = Scratch::with(&[]);
    for command in [&["run"][..], &["check"], &["inspect", "-o", "page.html"]] {
        let outcome = scratch.run(&[command, &["--watch", "-"]].concat(), "1;");
        assert_eq!((outcome.status, &*outcome.stdout), (Some(2), ""));
        assert!(outcome.stderr.contains("cannot watch <stdin>"), "{outcome:?}");
    }
}
