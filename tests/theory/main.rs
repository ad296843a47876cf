//! `explain`, `compare`, `#normalize` and `#equal`.

mod columns;
mod derivations;
mod endless;
mod equations;
mod latex;
#[path = "../scratch/mod.rs"]
mod scratch;

use scratch::Scratch;
use serde_json::Value;

const GHELLI: &str = "X; #check (lambda Z<:X. lambda y:Z. y) : All Z<:X. Z -> X; #sub All Z<:X. Z -> Z <: All Z<:X. Z -> X;";
const REBOUNDING: &str = include_str!("../../examples/paper/rebounding.fsub");
const ENDLESS: &str = include_str!("../../examples/paper/endless_search.fsub");

fn output(arguments: &[&str], source: &str) -> String {
    let outcome = Scratch::with(&[]).run(&[arguments, &["-"]].concat(), source);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

/// The records of one `kind`.
fn records(arguments: &[&str], source: &str, kind: &str) -> Vec<Value> {
    let text = output(&[arguments, &["--json"]].concat(), source);
    let records = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    records.filter(|record| record["kind"] == kind).collect()
}

/// `step` and all those above it.
fn steps(step: &Value) -> Vec<&Value> {
    [step].into_iter().chain(step["premises"].as_array().unwrap().iter().flat_map(steps)).collect()
}
