//! What a parent process can do to `fsub`: its signals, its streams and its address space.

mod memory;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use super::scratch::interrupts;
use super::{Outcome, Scratch, assert_fails, assert_prints, scratch};

const SHOUT: &str = r#"def shout (n: Int) : Unit = (println (showInt n); shout (n + 1));"#;

/// `fsub` with `arguments`, as the end of a line of shell that starts with `launcher`.
fn launched(scratch: &Scratch, launcher: &str, arguments: &[&str]) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!(r#"{launcher} "$0" "$@""#), env!("CARGO_BIN_EXE_fsub")]);
    shell.args(arguments).current_dir(scratch.path(""));
    shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

fn finish(child: Child) -> Outcome {
    let done = child.wait_with_output().unwrap();
    let [stdout, stderr] = [done.stdout, done.stderr].map(|text| String::from_utf8(text).unwrap());
    Outcome { status: done.status.code(), stdout, stderr }
}

fn run_launched(launcher: &str, options: &[&str], program: &str) -> Outcome {
    let (scratch, arguments) = (scratch(program), [&["run", "main.fsub"], options].concat());
    finish(launched(&scratch, launcher, &arguments).spawn().unwrap())
}

/// Waits until no thread of `child` has anything to do, as when it waits for a stream.
fn wait_until_idle(child: &Child) {
    let is_idle = || {
        let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
        let mut states =
            threads.flatten().flat_map(|it| fs::read_to_string(it.path().join("stat")));
        states.all(|state| state.contains(") S ") || state.contains(") Z "))
    };
    let mut calm = 0;
    while calm < 5 {
        calm = if is_idle() { calm + 1 } else { 0 };
        thread::sleep(Duration::from_millis(10));
    }
}

/// The processor time that `child` has used, in hundredths of a second.
fn processor_ticks(child: &Child) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    status.split(' ').nth(13).unwrap().parse().unwrap()
}

fn next_line(reader: &mut impl BufRead) -> String {
    let mut line = String::new();
    reader.read_line(&mut line).unwrap();
    line
}

#[test]
fn errors_are_reported_when_every_signal_is_blocked() {
    for (program, message) in [
        ("4611686018427387903 + sum (upTo 1);", "integer overflow"),
        ("1 / sum Nil;", "division by zero"),
        ("sink 0;", "stack exhausted"),
    ] {
        for launcher in ["exec env --block-signal", "exec env --ignore-signal=ILL,FPE,SEGV"] {
            assert_fails(&run_launched(launcher, &["--max-stack", "1M"], program), message);
        }
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let program = r#"(println "ready"; print (readLine unit));"#;
    let scratch = Scratch::with(&[("main.fsub", program)]);
    for command in ["run", "repl"] {
        let mut launch = launched(&scratch, "trap '' INT; exec", &[command, "main.fsub"]);
        let mut child = launch.stdin(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        assert_eq!(next_line(&mut stdout), "ready\n");
        interrupts::send_to(&child);
        wait_until_idle(&child);
        child.stdin.take().unwrap().write_all(b"still here\n").unwrap();
        assert_eq!(next_line(&mut stdout), "still here\n");
        assert_eq!(finish(child).stderr, "");
    }
}

#[test]
fn an_interrupt_ends_the_wait_for_a_reader() {
    // The second has ended by the time that its output finds the pipe full.
    let finite = r#"print (concatArray (arrayMake 65536 "a")); print "b";"#;
    for program in [&format!("{SHOUT} shout 0;"), finite] {
        for (launcher, option) in [("exec", "-O1"), ("exec", "--json"), ("exec 2>&1", "-O1")] {
            let scratch = scratch(program);
            let mut child = launched(&scratch, launcher, &["main.fsub", option]).spawn().unwrap();
            let unread = child.stdout.take();
            wait_until_idle(&child);
            interrupts::send_to(&child);
            let outcome = finish(child);
            let is_said = (launcher, option) == ("exec", "-O1");
            assert_fails(&outcome, if is_said { "error[interrupted]" } else { "" });
            drop(unread);
        }
    }
}

#[test]
fn the_repl_goes_on_after_an_interrupted_wait_for_its_reader() {
    let scratch = Scratch::with(&[]);
    let mut child = launched(&scratch, "exec", &["repl"]).stdin(Stdio::piped()).spawn().unwrap();
    write!(child.stdin.take().unwrap(), "x = 7\n{SHOUT}\nx = shout 0\nx").unwrap();
    wait_until_idle(&child);
    interrupts::send_to(&child);
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    assert!(next_line(&mut stderr).starts_with("error[interrupted]"));
    assert!(finish(child).stdout.ends_with("7 : Nat\n"));
}

#[test]
fn an_interrupt_stops_the_repl_checking_an_entry() {
    // Each question spends its whole budget, so together they would take hours.
    let two = "(lambda X. lambda f:X -> X. lambda x:X. f (f x))";
    let tower =
        format!("{two} [((N -> N) -> N -> N) -> (N -> N) -> N -> N] ({two} [(N -> N) -> N -> N])");
    let slow = format!("{two} [(N -> N) -> N -> N] ({tower} ({two} [N -> N])) ({two} [N])");
    let questions = format!("#normalize N |- {slow};").repeat(5000);
    let scratch = Scratch::with(&[("slow.fsub", &format!("x = true; {questions}"))]);
    for entry in [":load slow.fsub", &format!(":wedge {}", &questions[..questions.len() / 50])] {
        let mut child =
            launched(&scratch, "exec", &["repl"]).stdin(Stdio::piped()).spawn().unwrap();
        write!(child.stdin.take().unwrap(), "x = 7\n{entry}\nx\n#sub {{a: Nat}} <: {{a: Int}}")
            .unwrap();
        // Nothing before the slow entry takes this much work.
        while processor_ticks(&child) < 30 {
            thread::sleep(Duration::from_millis(10));
        }
        interrupts::send_to(&child);
        let outcome = finish(child);
        assert_prints(&outcome, "x : Nat\n7 : Nat\nyes\n");
        assert_eq!(outcome.stderr.trim(), "error[interrupted]: interrupted");
    }
}

#[test]
fn a_closed_pipe_does_not_change_the_status() {
    let many = "x = 1;\n".repeat(20_000);
    let scratch = Scratch::with(&[
        ("good.fsub", &many),
        ("refused.fsub", &format!("{many}#sub Nat <: Top; succ true;")),
        ("failing.fsub", "case 1 of | _ => 1 | 0 => 2; println \"a\"; readLine unit; 1 / 0;"),
        ("asking.fsub", "def ask (u: Unit) : Unit = (println (readLine u); ask u); ask unit;"),
        ("endless.fsub", &format!("{SHOUT} shout 0;")),
    ]);
    for (arguments, status) in [
        (&["check", "good.fsub"][..], 0),
        (&["check", "refused.fsub"], 1),
        (&["check", "--json", "good.fsub", "refused.fsub"], 1),
        (&["check", "good.fsub", "missing.fsub"], 2),
        (&["run", "refused.fsub"], 1),
        (&["run", "failing.fsub"], 3),
        (&["run", "--json", "failing.fsub"], 3),
        (&["bench", "failing.fsub"], 3),
        (&["run", "endless.fsub"], 0),
        (&["run", "asking.fsub"], 0),
        (&[], 2),
    ] {
        let closed = || io::pipe().unwrap().1;
        let mut command = scratch.command(arguments);
        command.stdin(Stdio::null()).stdout(closed()).stderr(closed());
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments:?}");
    }
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let program = "print (concatArray (arrayMake 300000 (readLine unit)));\n";
    let scratch = Scratch::with(&[("main.fsub", program)]);
    for (argument, input) in [
        ("main.fsub", "echo\n".to_owned()),
        ("repl", format!("{program}echo\n")),
        ("-", program.replace("readLine unit", r#""echo\n""#)),
    ] {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let end = || OwnedFd::from(theirs.try_clone().unwrap());
        let child = launched(&scratch, "exec", &[argument]).stdin(end()).stdout(end()).spawn();
        drop(theirs);
        let child = child.unwrap();
        wait_until_idle(&child);
        ours.write_all(input.as_bytes()).unwrap();
        ours.shutdown(std::net::Shutdown::Write).unwrap();
        wait_until_idle(&child);
        let mut output = String::new();
        ours.read_to_string(&mut output).unwrap();
        assert_prints(&finish(child), "");
        assert!(output == "echo\n".repeat(300_000), "{argument}: {} bytes", output.len());
    }
}

#[test]
fn programs_run_under_every_limit_on_address_space() {
    for megabytes in (600..2400).step_by(50).chain((2400..7000).step_by(400)) {
        let launcher = format!("ulimit -v {}; exec", megabytes * 1_000_000_u64 / 1024);
        let outcome = run_launched(&launcher, &[], "sum (upTo 100000);");
        assert_eq!(outcome.stdout, "5000050000 : Int\n", "{launcher}: {outcome:?}");
    }
    assert_fails(&run_launched("ulimit -v 600000; exec", &[], "sink 0;"), "stack exhausted");
    assert_fails(&run_launched("ulimit -v 600000; exec", &[], "hoard Nil;"), "heap exhausted");
}
