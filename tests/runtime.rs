//! The limits, the collector and the signals of running programs, through the binary.

#[cfg(target_os = "linux")]
mod process;
mod scratch;

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Stdio};

use scratch::{Outcome, Scratch};

const LISTS: &str = "
data List = Nil | Cons Int List;
def upTo (n: Int) : List = if n == 0 then Nil else let rest = upTo (n - 1) in Cons n rest;
def sum (xs: List) : Int = case xs of | Nil => 0 | Cons x rest => x + sum rest;
def hoard (xs: List) : List = hoard (Cons 1 xs);
def sink (n: Int) : Int = sink (n + 1) / 2;
";

const EVERY_WAY: [&str; 3] = ["-O0", "-O1", "--interpret"];

fn scratch(program: &str) -> Scratch {
    Scratch::with(&[("main.fsub", &format!("{LISTS}{program}"))])
}

fn run(options: &[&str], program: &str) -> Outcome {
    scratch(program).run(&[&["run", "main.fsub"], options].concat(), "")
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
    fn start(way: &str, program: &str, stdin: Stdio) -> Running {
        let scratch = scratch(program);
        let mut command = scratch.command(&["run", "main.fsub", way]);
        command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        let mut first_line = String::new();
        stdout.read_line(&mut first_line).unwrap();
        Running { child, stdout, first_line }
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
    for way in EVERY_WAY {
        assert_prints(&run(&[way], "sum (upTo 10000000);"), "50000005000000 : Int\n");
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
    for way in EVERY_WAY {
        assert_prints(&run(&[way, "--max-stack", "64K"], program), "15 : Int\n");
    }
}

#[test]
fn exhaustion_is_an_error_at_a_place() {
    for way in EVERY_WAY {
        let stack = run(&[way, "--max-stack", "1M"], "sink 0;");
        assert_fails(&stack, "stack exhausted (the limit is 1 MiB)");
        assert_fails(&stack, "main.fsub:6:");
        let heap = run(&[way, "--max-heap", "8M"], "hoard Nil;");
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
    for way in EVERY_WAY {
        assert_prints(&run(&[way], &program(1_000_000)), "6000006 : Int\n");
        assert_prints(&run(&[way, "--gc-stress"], &program(1000)), "6006 : Int\n");
    }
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
        for way in EVERY_WAY {
            let outcome = run(&[way], &format!("print \"so far\";\n{expression};"));
            assert_fails(&outcome, message);
            assert_fails(&outcome, "main.fsub:8:1");
            assert!(outcome.stdout.starts_with("so far"), "{outcome:?}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let program = r#"def shout (n: Int) : Unit = (println "again"; shout n); shout 0;"#;
    let outcome = Running::start("-O1", program, Stdio::null()).finish();
    assert!(outcome.status.is_some() && outcome.stderr.is_empty(), "{outcome:?}");
}

#[test]
#[cfg(unix)]
fn an_interrupt_stops_any_program() {
    let endless: [(_, fn() -> Stdio); _] = [
        ("def go (n: Int) : Int = go (1 - n);", Stdio::null),
        ("def go (n: Int) : Int = go (sum (upTo 100000));", Stdio::null),
        ("def go (n: Int) : Int = go (stringLength (showInt n));", Stdio::null),
        ("def go (n: Int) : Int = n;", Stdio::piped),
    ];
    for (definition, stdin) in endless {
        let program =
            format!("{definition} (println \"ready\"; go (stringLength (readLine unit)));");
        for way in EVERY_WAY {
            let running = Running::start(way, &program, stdin());
            std::thread::sleep(std::time::Duration::from_millis(200));
            scratch::interrupts::send_to(&running.child);
            assert_fails(&running.finish(), "interrupted");
        }
    }
}

#[test]
fn cyclic_garbage_is_freed() {
    let program = "
        def tie (n: Int) : Unit =
          if n == 0 then unit
          else let cells = arrayMake [Top] 1000 top in (arraySet cells (n % 1000) cells; tie (n - 1));
        (tie 20000; println \"done\");";
    for way in EVERY_WAY {
        assert_prints(&run(&[way, "--max-heap", "1M"], program), "done\n");
    }
}

#[test]
fn a_frame_of_many_pages_meets_the_end_of_the_stack() {
    let names = || (0..1500).map(|n| format!("v{n}"));
    let bindings: String = names().map(|name| format!("let {name} = sum (upTo 1) in ")).collect();
    let total = names().collect::<Vec<_>>().join(" + ");
    let program = |depth: u32| {
        format!(
            "def wide (n: Int) : Int = {bindings} if n == 0 then 0 else wide (n - 1) + {total}; wide {depth};"
        )
    };
    for way in ["-O0", "--interpret"] {
        assert_prints(&run(&[way, "--max-stack", "4M"], &program(100)), "150000 : Int\n");
        assert_fails(&run(&[way, "--max-stack", "4M"], &program(1000)), "stack exhausted");
    }
}
