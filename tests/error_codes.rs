//! Holds docs/errors.md to the compiler: every code has an entry, whose examples cause that code
//! with the exit status of their section.
//!
//! A block tagged `sh` is a script, and the next block is its standard error, in which a last line
//! `...` stands for the rest. The messages of the `fsub` blocks are compared in docs.rs.

#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};

use fsub_frontend::errors::Code;

const PAGE: &str = include_str!("../docs/errors.md");

#[test]
fn every_code_has_one_entry() {
    let mut listed: Vec<_> =
        parts(PAGE, "\n### ").map(|(code, _)| code.trim_matches('`')).collect();
    let mut codes: Vec<_> = Code::ALL.iter().map(|code| code.name()).collect();
    listed.sort_unstable();
    codes.sort_unstable();
    assert_eq!(listed, codes);
}

#[test]
fn examples_cause_their_code_and_status() {
    for (title, section) in parts(PAGE, "\n## ") {
        let row = PAGE.lines().find(|line| line.starts_with(&format!("| [{title}]"))).unwrap();
        let Ok(status) = row.split('|').nth(2).unwrap().trim().parse::<i32>() else { continue };
        for (code, entry) in parts(section, "\n### ") {
            let blocks: Vec<_> = parts(entry, "```").step_by(2).collect();
            assert!(!blocks.is_empty(), "{code} has no example");
            for pair in blocks.chunks(2) {
                check_example(code.trim_matches('`'), status, pair[0], pair[1].1);
            }
        }
    }
}

/// What follows each `separator`: the rest of its line, and the text up to the next.
fn parts<'a>(text: &'a str, separator: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    text.split(separator).skip(1).map(|part| part.split_once('\n').unwrap())
}

fn check_example(code: &str, status: i32, (tag, example): (&str, &str), stated: &str) {
    let output = shell(if tag == "sh" { example } else { "fsub - < example" }, example);
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(stderr.contains(&format!("[{code}]")), "{code}:\n{stderr}");
    assert_eq!(output.status.code(), Some(status), "{code}");
    if tag == "sh" {
        let mut actual: Vec<_> = stderr.trim_end().lines().map(str::trim_end).collect();
        let mut stated: Vec<_> = stated.lines().collect();
        if stated.pop_if(|line| *line == "...").is_some() {
            actual.truncate(stated.len());
        }
        assert_eq!(actual, stated, "{code}");
    }
}

/// Runs `script` in a new folder that has a file `example`, with this build's `fsub` on the path.
fn shell(script: &str, example: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("example"), example).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_fsub")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    Command::new("sh").args(["-c", script]).current_dir(&folder).env("PATH", path).output().unwrap()
}
