//! `explain`, as a tree and as JSON.

use serde_json::json;

use crate::scratch::Scratch;
use crate::{GHELLI, REBOUNDING, output, records, steps};

#[test]
fn explanations() {
    insta::assert_snapshot!("ghelli", output(&["explain"], GHELLI));
    insta::assert_snapshot!(
        "ghelli_by_the_algorithm",
        output(&["explain", "--algorithmic"], GHELLI)
    );
    insta::assert_snapshot!("ghelli_in_kernel", output(&["explain", "--rules", "kernel"], GHELLI));
    insta::assert_snapshot!("ghelli_encoded", output(&["explain", "--wedge", "--unicode"], GHELLI));
    insta::assert_snapshot!(
        "rebounding",
        output(&["explain", "--rules", "full", "--width", "100"], REBOUNDING)
    );
    insta::assert_snapshot!(
        "rebounding_in_strong",
        output(&["explain", "--rules", "strong"], REBOUNDING)
    );
}

#[test]
fn an_explanation_in_json_leads_to_the_failure() {
    let record = &records(&["explain"], "#check {a = 1}.b : Nat", "judgment")[0];
    assert_eq!((&record["verdict"], &record["form"]), (&"no".into(), &"algorithmic".into()));
    assert_eq!(
        record["derivation"]["premises"][0]["reason"],
        "the rule needs a record with the field `b`"
    );
}

#[test]
fn an_exponential_derivation_is_elided() {
    let doubling: String =
        (1..=80).map(|n| format!("S{n} = {{S{0}, S{0}}}; T{n} = {{T{0}, T{0}}};", n - 1)).collect();
    let tree = output(&["explain"], &format!("S0 = Nat; T0 = Int; {doubling} #sub S80 <: T80"));
    assert!(tree.contains("(yes)") && tree.contains("elided") && tree.lines().count() < 500);
}

#[test]
fn json_has_the_structure_of_types() {
    let root = &records(&["explain"], "A; Unused; #sub All^K X<:A. {a: X} <: Top", "judgment")[0]["derivation"];
    let body = json!({ "kind": "record", "fields": { "a": { "kind": "bound", "index": 0 } } });
    let bound = json!({ "kind": "variable", "name": "A" });
    assert_eq!(
        root["subtype"],
        json!({ "kind": "all", "decoration": "K", "name": "X", "bound": bound, "body": body })
    );
    assert_eq!(root["assumes"], json!([{ "name": "A", "bound": { "kind": "top" } }]));
}

#[test]
fn the_two_forms_are_never_mixed() {
    let source = "A; B <: A; F <: All^K X<:A. X -> X; #check f : F, b : B |- f [B] b : Top";
    let rules = |arguments: &[&str]| {
        let record = &records(arguments, source, "judgment")[0];
        steps(&record["derivation"])
            .iter()
            .map(|step| step["rule"].as_str().unwrap_or("Θ*"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(rules(&["explain"]), "sub →-e ∀-e sub var Trans Var ∀-Loc Refl Refl Var var Top");
    assert_eq!(rules(&["explain", "--algorithmic"]), "check →-e ∀-e var Θ* Var Refl var Refl Top");
}

#[test]
fn one_command_can_be_selected() {
    let source = "def even (n: Nat) : Bool = n == 0 || odd (pred n);\ndef odd (n: Nat) : Bool =\n  n > 0 && even (pred n);\n\n1;";
    let headings: Vec<_> = output(&["explain", "--line", "3"], source)
        .lines()
        .filter(|it| it.starts_with("line"))
        .map(str::to_owned)
        .collect();
    assert_eq!(headings, ["line 2: odd"]);
    let outcome = Scratch::with(&[]).run(&["explain", "--line", "4", "-"], source);
    assert!(
        outcome.status == Some(2) && outcome.stderr.contains("line 4 has nothing"),
        "{outcome:?}"
    );
}

#[test]
fn a_tree_fits_its_width_and_loses_nothing() {
    let source = format!("{} \"{}\";", "let x = lambda y:Nat. y in ".repeat(30), "字".repeat(80));
    let narrow = output(&["explain", "--width", "50"], &source);
    let width = |line: &str| line.chars().count() + line.matches('字').count();
    assert!(narrow.lines().all(|line| width(line) <= 50), "{narrow}");
    assert_eq!(narrow.matches("[let]").count(), 30);
    assert!(narrow.contains("where D1 is") && narrow.contains("where Θ1 = "), "{narrow}");
}
