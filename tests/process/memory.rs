//! How much memory a program takes, and how little it can do with.

use std::process::Stdio;

use super::run_launched;
use crate::{Outcome, Running, assert_fails, assert_prints};

/// Runs a program in 4 GiB of address space.
fn run_confined(program: &str) -> Outcome {
    run_launched("ulimit -v 4194304; exec", &[], program)
}

impl Running {
    fn peak_resident_megabytes(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<u64>().unwrap() / 1000
    }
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
    let mut running = Running::start("-O1", program, Stdio::piped());
    assert!(running.peak_resident_megabytes() < 100);
    running.child.stdin.take();
    assert_prints(&running.finish(), "done\n");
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
    let mut running = Running::start("-O1", program, Stdio::piped());
    assert!(running.peak_resident_megabytes() < 150);
    running.child.stdin.take();
    assert_prints(&running.finish(), "10\n");
}
