//! `explain`, `compare`, and the limits of `#normalize`.

mod scratch;

use scratch::Scratch;
use serde_json::Value;

const GHELLI: &str = "X; #check (lambda Z<:X. lambda y:Z. y) : All Z<:X. Z -> X; #sub All Z<:X. Z -> Z <: All Z<:X. Z -> X;";
const REBOUNDING: &str = include_str!("../examples/paper/rebounding.fsub");

fn output(arguments: &[&str], source: &str) -> String {
    let outcome = Scratch::with(&[]).run(&[arguments, &["-"]].concat(), source);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

/// Each judgment's verdicts by their first letters, in the order of the table's columns.
fn verdicts(source: &str) -> Vec<String> {
    let row = |line: &str| {
        let record: Value = serde_json::from_str(line).unwrap();
        assert_eq!(record["kind"], "comparison");
        let systems = ["unified", "kernel", "top", "full", "loc", "strong", "wedge"];
        let initial = |system| {
            record["verdicts"]
                .get(system)
                .unwrap()
                .as_str()
                .map_or('-', |verdict| verdict.as_bytes()[0] as char)
        };
        systems.map(initial).iter().collect()
    };
    output(&["compare", "--json"], source).lines().map(row).collect()
}

#[test]
fn explanations() {
    insta::assert_snapshot!("ghelli", output(&["explain"], GHELLI));
    insta::assert_snapshot!("ghelli_encoded", output(&["explain", "--wedge", "--unicode"], GHELLI));
    insta::assert_snapshot!("ghelli_in_latex", output(&["explain", "--format", "latex"], GHELLI));
    insta::assert_snapshot!(
        "rebounding",
        output(&["explain", "--rules", "full", "--max-steps", "12"], REBOUNDING)
    );
}

#[test]
fn an_explanation_in_json_leads_to_the_failure() {
    let record: Value =
        serde_json::from_str(&output(&["explain", "--json"], "#check {a = 1}.b : Nat")).unwrap();
    assert_eq!((&record["kind"], &record["verdict"]), (&"judgment".into(), &"no".into()));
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
fn each_system_has_its_own_rule() {
    let judgments = "A;
        #sub All X. X -> X <: All X<:A. X -> X;
        #sub All X<:A. X <: All X<:A. A;
        #sub All X. X <: All X<:A. A;
        #sub All X<:A. A -> Top <: All X<:A. X -> Top;
        #sub All X. A -> Top <: All X<:A. X -> Top;
        #sub A <: A -> A;";
    assert_eq!(
        verdicts(judgments),
        ["ynyyyyy", "nynyyyn", "nnnyunn", "nynyyyy", "nnnyuyy", "nnnnnnn"]
    );
    assert_eq!(verdicts(REBOUNDING), ["nnnuuny"]);
    assert_eq!(verdicts("#system wedge; #sub Nat /\\ Bool <: Nat"), ["------y"]);
}

#[test]
fn typing_in_top_is_exact_on_normal_terms() {
    let judgments = "X;
        #check (lambda Z<:X. lambda y:X. y) : All Z<:X. Z -> X;
        #check (lambda Y. lambda Z<:X. lambda y:Y. y) [X] : All Z<:X. Z -> X;
        #check (lambda Y. lambda y:Y. y) [X] : X -> X;
        #check f : All^K Z<:X. Z |- (lambda g:All^K Z<:X. X. top) f : Top;";
    assert_eq!(verdicts(judgments), ["yyyyy-y", "yyuyy-y", "yyyyy-y", "yynyy-y"]);
}

#[test]
fn a_numeral_of_a_million_normalises() {
    let source = "Numeral = All X. (X -> X) -> X -> X;
        ten : Numeral = lambda X s z. s (s (s (s (s (s (s (s (s (s z)))))))));
        def times (m: Numeral) (n: Numeral) : Numeral = lambda X s. m [X] (n [X] s);
        thousand = times ten (times ten ten);
        #normalize times thousand thousand;";
    assert_eq!(output(&["run"], source).matches("s (").count(), 1_000_000 - 1);
}

#[test]
fn normalisation_refuses_effects_and_endless_terms() {
    let refusal = |source| Scratch::with(&[]).run(&["-"], source).stderr;
    assert!(
        refusal("say = lambda n:Nat. (print \"n\"; n); #normalize say 1").contains("error[effect]")
    );
    assert!(refusal("#normalize fix (lambda f:Top. lambda x:Nat. f)").contains("error[limit]"));
}

#[test]
fn an_unknown_equation_shows_both_normal_forms() {
    let outcome =
        Scratch::with(&[]).run(&["-"], "#equal id : All X. X -> X |- id (1 + 1) = 2 : Nat");
    assert_eq!(outcome.stdout, "unknown\n");
    assert!(
        outcome.stderr.contains("`id [Nat] 2`") && outcome.stderr.contains("`2`"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn equations_at_exponential_types_are_answered() {
    let doubling: String = (1..=80).map(|n| format!("T{n} = {{T{0}, T{0}}};", n - 1)).collect();
    let questions = "#equal x:T80 |- x = x : T80; #equal x:T80, y:T80 |- x = y : T80";
    assert_eq!(output(&["run"], &format!("T0 = Nat; {doubling} {questions}")), "yes\nunknown\n");
}
