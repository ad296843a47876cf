//! `fsub bench` and `fsub completions`, through the binary. No test depends on how long a run takes.

mod scratch;

use scratch::Scratch;
use serde_json::{Value, json};

const QUIET: (&str, &str) = ("quiet.fsub", r#"println "unseen"; 6 * 7;"#);
/// Allocates a hundred thousand arrays of a hundred words.
const GARBAGE: (&str, &str) = (
    "garbage.fsub",
    "last = ref (arrayMake 1 0);
     def churn (n: Int) : Unit = if n == 0 then unit else (last := arrayMake 100 0; churn (n - 1));
     churn 100000;
     arrayLength (!last);",
);

fn records(stdout: &str) -> Vec<Value> {
    stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_table_has_a_column_for_each_file() {
    let arguments = ["bench", "--runs=3", "--warmup=2", "quiet.fsub", "garbage.fsub"];
    let outcome = Scratch::with(&[QUIET, GARBAGE]).run(&arguments, "");
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
    let row = |label| -> Vec<&str> {
        let rest = outcome.stdout.lines().find_map(|line| line.trim().strip_prefix(label));
        rest.unwrap().split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect()
    };
    assert_eq!(row(""), ["quiet.fsub", "garbage.fsub"]);
    assert_eq!(row("warm-up + runs"), ["2 + 3", "2 + 3"]);
    assert_eq!(row("Run time ratio")[0], "1.00×");
    for phase in ["parse", "check", "elaborate", "verify", "erase", "optimise", "code generation"] {
        assert_eq!(row(phase).len(), 2, "{phase}");
    }
    assert!(!outcome.stdout.contains("unseen"));
}

#[test]
fn records_agree_with_themselves() {
    let arguments = ["bench", "--json", "--runs=4", "quiet.fsub", "garbage.fsub"];
    let outcome = Scratch::with(&[QUIET, GARBAGE]).run(&arguments, "");
    let [quiet, garbage] = &records(&outcome.stdout)[..] else { panic!("{outcome:?}") };
    let head = ["kind", "file", "line", "runs"].map(|field| &garbage[field]);
    assert_eq!(json!(head), json!(["benchmark", "garbage.fsub", 1, 4]));
    let field = |name: &str| number(&garbage[name]);
    assert!(["min_seconds", "median_seconds", "max_seconds"].map(field).is_sorted());
    let phases: f64 = garbage["phase_seconds"].as_object().unwrap().values().map(number).sum();
    assert!((phases - field("compile_seconds")).abs() < 1e-9);
    let ratio = field("median_seconds") / number(&quiet["median_seconds"]);
    assert!((ratio / field("ratio") - 1.0).abs() < 1e-6);
}

#[test]
fn the_heap_figures_are_those_of_one_run() {
    let heap = |runs| {
        let outcome =
            Scratch::with(&[]).run(&["bench", "--json", runs, "--warmup=0", "-"], GARBAGE.1);
        let record = &records(&outcome.stdout)[0];
        (number(&record["allocated_bytes"]), number(&record["minor_collections"]))
    };
    let (bytes, collections) = heap("--runs=3");
    assert!((80e6..85e6).contains(&bytes) && collections > 0.0, "{bytes}, {collections}");
    assert_eq!(heap("--runs=1").0, bytes);
}

#[test]
fn every_run_gets_the_arguments_and_the_input() {
    let program = r#"seen = argument 0 ++ readLine unit ++ "|" ++ readAll unit;
        if seen == "0:one\n|two\nthree" then unit else fail seen;"#;
    let scratch = Scratch::with(&[("reads.fsub", program)]);
    let arguments = ["bench", "--runs=3", "reads.fsub", "reads.fsub", "--", "0:"];
    assert_eq!(scratch.run(&arguments, "one\ntwo\nthree").status, Some(0));
    assert_eq!(scratch.run(&arguments, "other").status, Some(3));
}

#[test]
fn faults_are_reported_as_run_reports_them_and_spare_the_other_files() {
    let scratch = Scratch::with(&[QUIET, ("wrong.fsub", "succ true;"), ("fails.fsub", "1 / 0;")]);
    for (file, status) in [("wrong.fsub", 1), ("absent.fsub", 2), ("fails.fsub", 3)] {
        let outcome = scratch.run(&["bench", "--runs=1", file, "quiet.fsub"], "");
        assert_eq!(outcome.status, Some(status));
        assert_eq!(outcome.stderr, scratch.run(&["run", file], "").stderr);
        assert_eq!(outcome.stdout.lines().next().map(str::trim), Some("quiet.fsub"));
    }
    assert_eq!(scratch.run(&["bench", "--runs=0", "quiet.fsub"], "").status, Some(2));
}

#[test]
#[cfg(unix)]
fn an_interrupt_ends_the_series() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let endless = "def spin (n: Nat) : Nat = spin n; spin (stringLength (readAll unit));";
    let scratch = Scratch::with(&[QUIET, ("endless.fsub", endless)]);
    let arguments = ["bench", "--json", "--runs=1", "quiet.fsub", "endless.fsub", "quiet.fsub"];
    let mut child =
        scratch.command(&arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // No pipe holds this much, so the program is running by the time it is written.
    child.stdin.take().unwrap().write_all(&vec![b'x'; 4 << 20]).unwrap();
    scratch::interrupts::send_to(&child);
    let done = child.wait_with_output().unwrap();
    let records = records(str::from_utf8(&done.stdout).unwrap());
    let [measured, error] = &records[..] else { panic!("{records:?}") };
    assert_eq!(json!([measured["file"], error["code"]]), json!(["quiet.fsub", "interrupted"]));
    assert_eq!(done.status.code(), Some(3));
}

#[test]
fn every_shell_completes_subcommands_and_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let outcome = Scratch::with(&[]).run(&["completions", shell], "");
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        assert!(["emit", "warmup"].iter().all(|word| outcome.stdout.contains(word)), "{shell}");
    }
}

const PROFILED: (&str, &str) = (
    "profiled.fsub",
    "import \"std/list\";
     kept = ref [Top] 0;
     def pair (n: Int) : Unit = kept := {n, n};
     def spin (n: Int) (sum: Int) : Int = if n == 0 then sum else spin (n - 1) ((sum + n) % 1009);
     forEach pair (range 0 1000);
     kept := showInt (spin 5000000 0);",
);

#[test]
fn a_profile_counts_inlined_definitions_apart() {
    ["-O1", "--interpret"].into_iter().for_each(check_profile);
}

fn check_profile(way: &str) {
    let arguments =
        ["bench", way, "--profile", "--json", "--runs=1", "--warmup=0", "profiled.fsub"];
    let outcome = Scratch::with(&[PROFILED]).run(&arguments, "");
    let record = &records(&outcome.stdout)[0];
    let rows = record["profile"].as_array().unwrap();
    // An expression that allocates nothing has a row too, if a sample falls in it.
    let row =
        |name| rows.iter().find(|row| row["name"] == name && row["allocated_bytes"] != 0).unwrap();
    let facts = |name| json!([row(name)["file"], row(name)["allocated_bytes"]]);
    assert_eq!(facts("pair"), json!(["profiled.fsub", 24_000]));
    assert_eq!(facts("range"), json!(["std/list", 16_000]));
    assert_eq!(facts("(expression)"), json!(["profiled.fsub", 16]));
    let total = |field| rows.iter().map(|row| number(&row[field])).sum::<f64>();
    assert_eq!(total("allocated_bytes"), number(&record["allocated_bytes"]));
    assert!((total("time_share") - 1.0).abs() < 1e-9);
    assert_eq!(json!([rows[0]["name"], rows[0]["line"]]), json!(["spin", 4]));
}

#[test]
fn a_profile_follows_the_table_only_if_asked_for() {
    let scratch = Scratch::with(&[GARBAGE]);
    let table = scratch.run(&["bench", "--profile", "--runs=1", "garbage.fsub"], "").stdout;
    let profile = table.split_once("Profile of garbage.fsub").unwrap().1;
    let churn = profile.lines().find(|line| line.starts_with("churn")).unwrap();
    assert!(churn.contains("garbage.fsub:2") && churn.ends_with("77.82 MiB"), "{table}");
    let plain = scratch.run(&["bench", "--json", "--runs=1", "garbage.fsub"], "").stdout;
    assert!(!plain.contains("profile"), "{plain}");
}
