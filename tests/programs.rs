//! Whole programs with their right results, run in every way that there is.
//!
//! `NAME.out` is what the program `NAME.fsub` or `NAME.f` prints, given the input `NAME.in`. A
//! program that stops with an error has the error's code on a last line, as `error[overflow]`.
//! The programs in `refused/` have their diagnostics in snapshots.

mod scratch;

use std::fs;
use std::path::{Path, PathBuf};

use fsub::internal::{Compiler, Console, Input, Machine, Transcript, on_large_stack, run};
use fsub_frontend::check::Options;
use fsub_frontend::errors::Severity;
use fsub_middle::optimize::Level;
use scratch::{Outcome, Scratch};
use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Program {
    path: String,
    input: String,
    expected: String,
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("fsub" | "f") => found.push(path),
            None if !path.ends_with("parts") => found.extend(sources_in(&path)),
            _ => {}
        }
    }
    found.sort();
    found
}

fn programs() -> Vec<Program> {
    let sources =
        ["examples", "tests/programs"].map(|folder| sources_in(&Path::new(ROOT).join(folder)));
    assert!(sources.iter().all(|found| !found.is_empty()));
    let program = |path: &PathBuf| Program {
        path: path.display().to_string(),
        input: fs::read_to_string(path.with_extension("in")).unwrap_or_default(),
        expected: fs::read_to_string(path.with_extension("out"))
            .unwrap_or_else(|_| panic!("{path:?} has no .out")),
    };
    sources.iter().flatten().map(program).collect()
}

fn shown(Outcome { status, stdout, stderr }: Outcome) -> String {
    let error = stderr
        .lines()
        .find(|line| line.starts_with("error["))
        .and_then(|line| line.split(':').next());
    assert_eq!(status, Some(if error.is_some() { 3 } else { 0 }), "{stderr}");
    stdout + &error.map_or(String::new(), |error| format!("{error}\n"))
}

fn run_all_with(flags: &[&str]) {
    for Program { path, input, expected } in programs() {
        let outcome = Scratch::with(&[]).run(&[&["run", &path], flags].concat(), &input);
        assert_eq!(shown(outcome), expected, "{path}");
    }
}

#[test]
fn optimised() {
    run_all_with(&[]);
}

#[test]
fn unoptimised() {
    run_all_with(&["-O0"]);
}

#[test]
fn collecting_at_every_allocation() {
    run_all_with(&["--gc-stress"]);
    run_all_with(&["--gc-stress", "-O0"]);
}

#[test]
fn in_the_portable_engine() {
    run_all_with(&["--interpret"]);
    run_all_with(&["--interpret", "--gc-stress", "--assert-facts"]);
    run_all_with(&["--interpret", "--gc-stress", "-O0"]);
}

#[test]
fn asserting_the_facts_of_the_flow_analysis() {
    run_all_with(&["--assert-facts"]);
}

#[test]
fn in_the_reference_interpreter() {
    for Program { path, input, expected } in programs() {
        let interpret = || {
            let (mut compiler, mut transcript) =
                (Compiler::new(Options::default(), Level::None), Transcript::default());
            let checked = compiler.check(&Input::File(path.clone().into())).unwrap();
            let console = &mut Console::new(input.as_bytes());
            run(&mut compiler, checked, Machine::Reference(None), console, &mut transcript)
                .unwrap();
            let errors =
                transcript.diagnostics.iter().filter(|each| each.severity == Severity::Error);
            transcript.output.clone()
                + &errors.map(|error| format!("error[{}]\n", error.code.name())).collect::<String>()
        };
        assert_eq!(on_large_stack(interpret).unwrap(), expected, "{path}");
    }
}

fn emitted(stage: &str, path: &str) -> Scratch {
    let emitted = Scratch::with(&[]).run(&["emit", stage, path], "");
    assert_eq!(emitted.status, Some(0), "{path}: {}", emitted.stderr);
    Scratch::with(&[("emitted.fsub", &emitted.stdout)])
}

#[test]
fn core_reads_back_without_inference() {
    for Program { path, input, expected } in programs() {
        if !fs::read_to_string(&path).unwrap().starts_with("#system wedge") {
            let outcome =
                emitted("core", &path).run(&["run", "--explicit", "emitted.fsub"], &input);
            assert_eq!(shown(outcome), expected, "{path}");
        }
    }
}

/// Types differ in F∧, and a judgment that fails may hold there. All else must be the same.
#[test]
fn the_encoding_reads_back() {
    let results = |outcome: Outcome| -> Vec<Value> {
        let records =
            outcome.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let result = |record: Value| {
            ["value", "text", "verdict", "code"].iter().find_map(|key| record.get(key).cloned())
        };
        records.filter(|record| record["kind"] != "warning").filter_map(result).collect()
    };
    for Program { path, input, .. } in programs() {
        let scratch = emitted("fwedge", &path);
        let source = results(scratch.run(&["run", "--json", &path], &input));
        let encoded =
            results(scratch.run(&["run", "--json", "--explicit", "emitted.fsub"], &input));
        assert_eq!(source.len(), encoded.len(), "{path}: {encoded:?}");
        for (source, encoded) in source.iter().zip(&encoded) {
            assert!(
                source == encoded || ((source == "no" || source == "unknown") && encoded == "yes"),
                "{path}: {source} became {encoded}"
            );
        }
    }
}

#[test]
fn refused_programs_get_their_diagnostics() {
    let folder = Path::new(ROOT).join("tests/refused");
    for path in sources_in(&folder) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let done =
            Scratch::with(&[]).command(&["run", name]).current_dir(&folder).output().unwrap();
        assert_eq!((done.status.code(), done.stdout.len()), (Some(1), 0), "{name}");
        insta::assert_snapshot!(
            name.trim_end_matches(".fsub"),
            String::from_utf8(done.stderr).unwrap()
        );
    }
}
