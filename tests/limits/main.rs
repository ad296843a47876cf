//! The limits that docs/limits.md states: what is within them works, and the rest is refused.

mod beyond;
mod branches;
mod everyday;
mod exponential;
mod family;
mod inference;
mod large;
#[path = "../scratch/mod.rs"]
mod scratch;

use scratch::{Outcome, Scratch};

const STAGES: [&str; 7] = ["core", "fwedge", "erased", "optimized", "closures", "clif", "asm"];

/// The texts that `each` makes of the numbers below `count`, one after another.
fn series(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

fn list(count: usize, separator: &str, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect::<Vec<_>>().join(separator)
}

fn nested(depth: usize, open: &str, inside: &str, close: &str) -> String {
    open.repeat(depth) + inside + &close.repeat(depth)
}

fn fsub(arguments: &[&str], program: &str) -> Outcome {
    Scratch::with(&[]).run(&[arguments, &["-"]].concat(), program)
}

/// The start of a text that may be too long to show.
fn start(text: &str) -> String {
    text.chars().take(500).collect()
}

#[track_caller]
fn output(arguments: &[&str], program: &str) -> String {
    let Outcome { status, stdout, stderr } = fsub(arguments, program);
    assert_eq!((status, start(&stderr)), (Some(0), String::new()), "fsub {arguments:?}");
    stdout
}

#[track_caller]
fn assert_prints(arguments: &[&str], program: &str, expected: &str) {
    let found = output(arguments, program);
    assert!(found == expected, "fsub {arguments:?} printed {}", start(&found));
}

/// The program goes through every phase and every printer, none of which blows it up.
#[track_caller]
fn assert_works(program: &str, expected: &str) {
    assert_prints(&["run"], program, expected);
    assert_prints(&["run", "-O0"], program, expected);
    assert!(output(&["check", "--json"], program).ends_with("}\n"));
    for stage in STAGES {
        let listing = output(&["emit", stage], program);
        assert!(
            listing.len() < 1_000 * program.len(),
            "`emit {stage}` has {} bytes",
            listing.len()
        );
        if matches!(stage, "core" | "fwedge") {
            output(&["check", "--explicit"], &listing);
        }
    }
}

#[track_caller]
fn assert_refused(arguments: &[&str], program: &str, message: &str) {
    let Outcome { status, stderr, .. } = fsub(arguments, program);
    assert!(status == Some(1) && stderr.contains(message), "{status:?}: {}", start(&stderr));
}
