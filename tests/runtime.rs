//! The limits, the collector and the signals of running programs, through the binary.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

mod process;
mod scratch;

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Command, Stdio};

use scratch::{Outcome, Scratch};

const LISTS: &str = "
data List = Nil | Cons Int List;
def upTo (n: Int) : List = if n == 0 then Nil else let rest = upTo (n - 1) in Cons n rest;
def sum (xs: List) : Int = case xs of | Nil => 0 | Cons x rest => x + sum rest;
def hoard (xs: List) : List = hoard (Cons 1 xs);
def sink (n: Int) : Int = sink (n + 1) / 2;
";

const BOTH_LEVELS: [&str; 2] = ["-O0", "-O1"];

fn scratch(program: &str) -> Scratch {
    Scratch::with(&[("main.fsub", &format!("{LISTS}{program}"))])
}

fn run(options: &[&str], program: &str) -> Outcome {
    scratch(program).run(&[&["run", "main.fsub"], options].concat(), "")
}

/// Runs a program in 4 GiB of address space.
fn run_confined(program: &str) -> Outcome {
    process::run_launched("ulimit -v 4194304; exec", &[], program)
}

#[track_caller]
fn assert_prints(outcome: &Outcome, expected: &str) {
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(0), expected), "{outcome:?}");
}

#[track_caller]
fn assert_fails(outcome: &Outcome, message: &str) {
    assert!(outcome.status == Some(3) && outcome.stderr.contains(message), "{outcome:?}");
}

/// A program that has printed its first line and is still running.
struct Running {
    child: Child,
    stdout: BufReader<ChildStdout>,
    first_line: String,
}

impl Running {
    /// Reading from the input flushes the output, so the program must do that after the line.
    fn start(program: &str, stdin: Stdio) -> Running {
        let scratch = scratch(program);
        let mut command = scratch.command(&["run", "main.fsub"]);
        command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        let mut first_line = String::new();
        stdout.read_line(&mut first_line).unwrap();
        Running { child, stdout, first_line }
    }

    fn peak_resident_megabytes(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<u64>().unwrap() / 1000
    }

    /// Closes the output, but not the input, and waits for the end.
    fn finish(mut self) -> Outcome {
        drop(self.stdout);
        let mut stderr = String::new();
        self.child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        Outcome { status: self.child.wait().unwrap().code(), stdout: self.first_line, stderr }
    }
}

#[test]
fn recursion_goes_ten_million_frames_deep() {
    for level in BOTH_LEVELS {
        assert_prints(&run(&[level], "sum (upTo 10000000);"), "50000005000000 : Int\n");
    }
}

#[test]
fn tail_calls_take_no_stack() {
    let program = "
        def spin (k: Int -> Int) (a: Int) (b: Int) (c: Int) (d: Int) (e: Int) (f: Int) (n: Int) : Int =
          if n == 0 then a + b + c + d + e + f else k (n - 1);
        next = ref [Int -> Int] (lambda n: Int. n);
        next := (lambda n: Int. spin (!next) 1 2 3 4 5 n n);
        (!next) 1000000;";
    for level in BOTH_LEVELS {
        assert_prints(&run(&[level, "--max-stack", "64K"], program), "15 : Int\n");
    }
}

#[test]
fn exhaustion_is_an_error_at_a_place() {
    for level in BOTH_LEVELS {
        let stack = run(&[level, "--max-stack", "1M"], "sink 0;");
        assert_fails(&stack, "stack exhausted (the limit is 1 MiB)");
        assert_fails(&stack, "main.fsub:6:");
        let heap = run(&[level, "--max-heap", "8M"], "hoard Nil;");
        assert_fails(&heap, "heap exhausted (the limit is 8 MiB)");
        assert_fails(&heap, "main.fsub:5:");
    }
}

#[test]
fn the_heap_limit_counts_only_live_data() {
    let program = "
        def rounds (n: Int) (total: Int) : Int =
          if n == 0 then total else rounds (n - 1) (total + sum (upTo 400000));
        rounds 30 0;";
    assert_prints(&run(&["-O0", "--max-heap", "8M"], program), "2400006000000 : Int\n");
}

#[test]
fn programs_run_in_a_small_address_space() {
    assert_prints(&run_confined("sum (upTo 10000000);"), "50000005000000 : Int\n");
    assert_fails(&run_confined("sink 0;"), "stack exhausted");
    assert_fails(&run_confined("hoard Nil;"), "heap exhausted");
}

#[test]
fn huge_objects_exhaust_the_heap() {
    for length in ["400000000", "4611686018427387903"] {
        assert_fails(&run_confined(&format!("arrayMake {length} 0;")), "heap exhausted");
    }
    let doubling = r#"def double (s: String) : String = double (s ++ s); double "ab";"#;
    assert_fails(&run_confined(doubling), "heap exhausted");
}

#[test]
fn ten_gigabytes_of_garbage_take_little_memory() {
    // Each round stores a new record of 80 bytes where the optimiser cannot see it die.
    let program = "
        cells = arrayMake [Top] 1000 top;
        def churn (n: Int) : Unit =
          if n == 0 then unit
          else (arraySet cells (n % 1000) {n, n, n, n, n, n, n, n, n}; churn (n - 1));
        (churn 125000000; println \"done\"; print (readLine unit));";
    let mut running = Running::start(program, Stdio::piped());
    assert!(running.peak_resident_megabytes() < 100);
    running.child.stdin.take();
    assert_prints(&running.finish(), "done\n");
}

#[test]
fn old_objects_keep_young_ones_alive() {
    let program = |size: u32| {
        format!(
            "cells = arrayMake [List] {size} Nil;
             last = ref [List] Nil;
             def fill (i: Int) : Unit =
               if i == 3 * {size} then unit
               else (arraySet cells (i * 7 % {size}) (!last); last := upTo 3; fill (i + 1));
             def total (i: Int) (found: Int) : Int =
               if i == {size} then found else total (i + 1) (found + sum (arrayGet cells i));
             (fill 0; total 0 (sum (!last)));"
        )
    };
    for level in BOTH_LEVELS {
        assert_prints(&run(&[level], &program(1_000_000)), "6000006 : Int\n");
        assert_prints(&run(&[level, "--gc-stress"], &program(1000)), "6006 : Int\n");
    }
}

#[test]
fn stores_without_allocation_take_bounded_memory() {
    let program = "
        cells = arrayMake [List] 100000 Nil;
        def flip (young: List) (n: Int) : Unit =
          if n == 0 then unit
          else (arraySet cells 0 Nil; arraySet cells (n / 30000000) young; flip young (n - 1));
        (flip (upTo (argumentCount unit + 4)) 30000000;
         println (showInt (sum (upTo 1000000) * 0 + sum (arrayGet cells 0)));
         print (readLine unit));";
    let mut running = Running::start(program, Stdio::piped());
    assert!(running.peak_resident_megabytes() < 150);
    running.child.stdin.take();
    assert_prints(&running.finish(), "10\n");
}

#[test]
fn output_before_an_error_is_kept() {
    let failures = [
        ("4611686018427387903 + sum (upTo 1)", "integer overflow"),
        ("1 / sum Nil", "division by zero"),
        ("arrayGet (arrayMake 2 0) (0 - sum (upTo 1))", "index out of range"),
        ("fail [Int] \"given up\"", "given up"),
    ];
    for (expression, message) in failures {
        for level in BOTH_LEVELS {
            let outcome = run(&[level], &format!("print \"so far\";\n{expression};"));
            assert_fails(&outcome, message);
            assert_fails(&outcome, "main.fsub:8:1");
            assert!(outcome.stdout.starts_with("so far"), "{outcome:?}");
        }
    }
}

#[test]
fn an_interrupt_stops_any_program() {
    let endless = [
        ("def go (n: Int) : Int = go (1 - n);", Stdio::null()),
        ("def go (n: Int) : Int = go (sum (upTo 100000));", Stdio::null()),
        ("def go (n: Int) : Int = go (stringLength (showInt n));", Stdio::null()),
        ("def go (n: Int) : Int = n;", Stdio::piped()),
    ];
    for (definition, stdin) in endless {
        let program =
            format!("{definition} (println \"ready\"; go (stringLength (readLine unit)));");
        let running = Running::start(&program, stdin);
        let kill = format!("sleep 0.1; kill -INT {}", running.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_fails(&running.finish(), "interrupted");
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let program = r#"def shout (n: Int) : Unit = (println "again"; shout n); shout 0;"#;
    let outcome = Running::start(program, Stdio::null()).finish();
    assert!(outcome.status.is_some() && outcome.stderr.is_empty(), "{outcome:?}");
}
