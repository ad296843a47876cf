//! Each system by its own rules.

use crate::scratch::Scratch;
use crate::{REBOUNDING, output, records};

const SYSTEMS: [&str; 7] = ["unified", "kernel", "top", "full", "loc", "strong", "wedge"];

/// Each judgment's verdicts by their first letters, in the order of the table's columns.
fn verdicts(source: &str) -> Vec<String> {
    let row = |record: serde_json::Value| {
        let initial = |system| {
            record["verdicts"][system].as_str().map_or('-', |verdict| verdict.as_bytes()[0] as char)
        };
        SYSTEMS.map(initial).iter().collect()
    };
    records(&["compare"], source, "comparison").into_iter().map(row).collect()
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
fn every_judgment_that_the_paper_states() {
    let prelude = "X; Wide; Narrow <: Wide; Exists B = All Y. (All Z<:B. Z -> Y) -> Y;
        ghelli = lambda Z<:X. lambda y:Z. y; u = lambda Y. lambda Z<:X. lambda y:Y. y;";
    let statements = [
        // Section 2
        ("#sub All Z. Z -> X <: All Z<:Wide. Z -> X", "full yes, kernel no"),
        ("#sub Exists Narrow <: Exists Wide", "full yes, kernel no, top yes"),
        ("#sub All Z<:Wide. Z <: All Z<:Wide. Wide", "kernel yes, top no"),
        // Section 2.1
        ("#check x : Narrow, f : Wide -> X |- f x : X", "full yes"),
        ("#check x : Wide, f : Narrow -> X |- f x : X", "full no"),
        ("#check ghelli : All Z<:X. Z -> Z", "top yes, unified yes"),
        ("#check ghelli : All Z<:X. Z -> X", "top yes, unified yes"),
        ("#sub All Z<:X. Z -> Z <: All Z<:X. Z -> X", "top no"),
        ("#sub All Z<:X. Z -> X <: All Z<:X. Z -> Z", "top no"),
        // Section 3
        ("#sub All^K Z<:Wide. Z <: All^K Z<:Wide. Wide", "wedge yes"),
        ("#sub All^K Z<:Wide. Z -> Z <: All^K Z<:Narrow. Z -> Z", "wedge no"),
        ("#sub All^T Z<:Wide. Z -> Z <: All^T Z<:Narrow. Z -> Z", "wedge yes"),
        ("#sub All^T Z<:Wide. Z <: All^T Z<:Wide. Wide", "wedge no"),
        (
            "#sub All^K Z<:Wide. Z -> Z <: All^T Z<:Narrow. Z -> Wide",
            "wedge yes, unified yes, loc yes",
        ),
        // Section 4
        ("#check (lambda Z<:Wide. lambda z:Z. z) : All^T Z<:Wide. Z -> Z", "unified yes"),
        ("#check ghelli : All^K Z<:X. Z -> Z", "unified yes"),
        ("#sub All^K Z<:X. Z -> Z <: All^T Z<:X. Z -> Z", "unified yes"),
        ("#sub All^K Z<:X. Z -> Z <: All^T Z<:X. Z -> X", "unified yes"),
        // Section 5
        ("#check t : All^T Z<:Wide. Z -> Z |- t [Narrow] : Narrow -> Narrow", "wedge yes"),
        ("#check (lambda Z<:Wide. lambda z:Z. z) : All^K Z<:Wide. Z -> Z", "wedge yes"),
        // Section 6
        ("#sub All^T Z<:X. Z <: All^K Z<:X. Z", "unified no"),
        // Section 7. The paper refutes the first in F<:⊤ by an argument that no algorithm makes.
        ("#check u [X] : All Z<:X. Z -> X", "unified yes, top unknown"),
        ("#check u [X] : All^K Z<:X. X -> X", "unified yes"),
        ("#sub All^K Z<:X. X -> X <: All^T Z<:X. Z -> X", "unified yes"),
        ("#check u : All Y. All Z<:X. Y -> Y", "top yes"),
        ("#check u : All Y. All Z<:X. Y -> Top", "top yes"),
        ("#check u : All Y. Top", "top yes"),
        ("#check u : Top", "top yes"),
        ("#check u : All Y. All Z<:X. Z -> X", "top no"),
        ("#check (lambda Z<:X. lambda y:X. y) : All Z<:X. Z -> X", "top yes"),
    ];
    let source: String = statements.iter().map(|(judgment, _)| format!("{judgment};\n")).collect();
    let rows = records(&["compare"], &format!("{prelude}{source}"), "comparison");
    assert_eq!(rows.len(), statements.len());
    for ((judgment, stated), row) in statements.into_iter().zip(rows) {
        for (system, verdict) in stated.split(", ").map(|each| each.split_once(' ').unwrap()) {
            assert_eq!(row["verdicts"][system], verdict, "{system}: {judgment}");
        }
    }
    let meets =
        "#system wedge; S; R <: S; #sub X |- X /\\ S <: S; #sub R <: R /\\ S; #sub R /\\ S <: R";
    assert_eq!(output(&["run"], meets), "yes\nyes\nyes\n");
}

#[test]
fn a_definition_is_typed_in_each_system() {
    let unproved = "X; u : All Z<:X. Z -> X = (lambda Y. lambda Z<:X. lambda y:Y. y) [X];
        v = u; #check u : All Z<:X. Z -> X; #check v : Top";
    assert_eq!(verdicts(unproved), ["yyuyy-y"; 2]);
    let refuted =
        "f : All X<:Nat. X -> X = lambda X. lambda x:X. x; #check f : Top; #check 1 : Nat";
    assert_eq!(verdicts(refuted), ["ynyyy-y", "yyyyy-y"]);
}

#[test]
fn each_system_finds_its_own_joins() {
    let source = "#check X, p: All Y<:X. Y -> Y, q: All Y<:X. Y -> X, x: X |- (if true then q else p) [X] x : X";
    assert_eq!(verdicts(source), ["uyuyy-u"]);
}

#[test]
fn a_guess_that_fails_refutes_nothing() {
    let source = r#"id = lambda X. lambda x:X. x; r = ref 0; s = ref [Nat] 0;
        #check r : Ref Int; #check ref [Int] 0 : Ref Int; #check s : Ref Int; #check r : Ref Bool;
        #check id 1 : Bool; #check (if true then {a = 1} else {a = "one"}).a : Nat;
        #check (lambda X. lambda x:X. id x) : All X. X -> X;"#;
    assert_eq!(
        verdicts(source),
        ["uuuuu-u", "yyyyy-y", "nnnnn-n", "nnnnn-n", "nnnnn-n", "nnnnn-n", "yyyyy-y"]
    );
}

#[test]
fn nothing_is_refuted_that_subsumption_or_inlining_would_derive() {
    let source = "data List A = Nil | Cons A (List A); v = <a=1>; e = Nil;
        #check (case v of <a=n> => n | <b=m> => m) : Nat; #check e : List Nat; #check 1 - 1 : Nat;";
    assert_eq!(verdicts(source), ["uuuuu-u", "uuuuu-u", "nnnnn-n"]);
}

#[test]
fn a_file_may_name_top_or_full() {
    let judgments = "X; identity = lambda Z<:X. lambda y:Z. y;
        #sub All Z. Z -> Z <: All Z<:X. Z -> X; #sub All Z<:X. Z <: All Z<:X. X;
        #check identity : All Z<:X. Z -> X; #check identity : Nat;
        #check (lambda Y. lambda Z<:X. lambda y:Y. y) [X] : All Z<:X. Z -> X;";
    assert_eq!(output(&["run"], &format!("#system full; {judgments}")), "yes\nyes\nyes\nno\nyes\n");
    assert_eq!(output(&["run", "--system", "top"], judgments), "no\nno\nyes\nno\nunknown\n");
    assert_eq!(verdicts(&format!("#system full; {judgments}"))[..2], ["nnnyunn", "nynyyyn"]);
    assert_eq!(output(&["run", "--system", "full"], REBOUNDING), "unknown\n");

    let library =
        r#"#system full; import "std/list"; #check map (lambda n. n + 1) (Cons 1 Nil) : List Int"#;
    assert_eq!(output(&["run"], library), "yes\n");
    assert_eq!(
        output(&["check", "--fragment"], "#system full; 1"),
        "- : Nat\n// fragment: full; termination is not guaranteed\n"
    );
}

#[test]
fn top_and_full_refuse_what_they_cannot_derive_or_run() {
    let scratch = Scratch::with(&[("full.fsub", "#system full; one = 1;")]);
    for (arguments, source, message) in [
        (
            &["run"][..],
            "#system full; #sub Nat <: Int; 1 + 1;",
            "cannot be compiled or run under `#system full;`",
        ),
        (
            &["emit", "fwedge"],
            "#system top; x = 1;",
            "cannot be compiled or run under `#system top;`",
        ),
        (
            &["check"],
            "#system top; X; u : All Z<:X. Z -> X = (lambda Y. lambda Z<:X. lambda y:Y. y) [X];",
            "error[undecided]",
        ),
        (&["check"], "#system top; f : All X<:Nat. X; g : All X<:Nat. Nat = f;", "error[mismatch]"),
        (&["check"], "import \"full\";", "it is under `#system full;`"),
    ] {
        let outcome = scratch.run(&[arguments, &["-"]].concat(), source);
        assert!(
            outcome.status == Some(1) && outcome.stderr.contains(message),
            "{source}: {outcome:?}"
        );
    }
    let session = scratch.run(&["repl"], "x = 1;\n#system full; y = x;\n");
    assert!(format!("{session:?}").contains("cannot change between"), "{session:?}");
}
