//! The command line: `run`, `check`, `emit` and their options.

mod scratch;

use scratch::{Outcome, Scratch};
use serde_json::{Value, json};

fn fsub(arguments: &[&str], input: &str) -> Outcome {
    Scratch::with(&[]).run(arguments, input)
}

fn output(arguments: &[&str], input: &str) -> String {
    let outcome = fsub(arguments, input);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

fn records(outcome: &Outcome) -> Vec<Value> {
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn an_uncaught_error_ends_only_its_own_command_in_a_textbook_file() {
    let text = "(lambda x:Bool. x) error; broken = if error then 1 else 2;
        succ broken; try succ broken with 7;";
    for flags in [&[][..], &["-O0"], &["--interpret"]] {
        let outcome = Scratch::with(&[("e.f", text)]).run(&[&["run", "e.f"], flags].concat(), "");
        assert_eq!(outcome.stdout, "error : Bool\nerror : Nat\n7 : Nat\n");
        assert_eq!(outcome.status, Some(0));
    }
}

#[test]
fn a_file_alone_is_run_with_its_arguments() {
    let scratch = Scratch::with(&[("echo.fsub", "{argumentCount unit, argument 1}")]);
    assert_eq!(
        scratch.run(&["echo.fsub", "--", "a", "--json"], "").stdout,
        "{2, \"--json\"} : {Nat, String}\n"
    );
}

#[test]
fn exit_statuses() {
    assert_eq!(fsub(&["-"], "#sub Top <: Nat").status, Some(0));
    assert_eq!(fsub(&["-"], "succ true").status, Some(1));
    assert_eq!(fsub(&["missing.fsub"], "").status, Some(2));
    assert_eq!(fsub(&["run", "--no-such-flag", "-"], "").status, Some(2));
    assert_eq!(fsub(&["-"], "1 / 0").status, Some(3));
}

#[test]
fn nothing_runs_if_anything_is_wrong() {
    assert_eq!(fsub(&["-"], "println \"early\"; succ true;").stdout, "");
}

#[test]
fn check_shows_each_command_and_goes_on_after_an_error() {
    let source = "X<:Nat; x:X; P A = {A, A}; data D = C Nat; y = succ true; z = {x, 1}; println \"\"; #sub X <: Int";
    let outcome = fsub(&["check", "-"], source);
    assert_eq!(
        outcome.stdout,
        "X<:Nat\nx : X\nP A = {A, A}\ndata D = C Nat\nz : {X, Nat}\n- : Unit\nyes\n"
    );
    assert_eq!(outcome.status, Some(1));
}

#[test]
fn check_of_several_files_has_the_worst_status() {
    let scratch = Scratch::with(&[("good.fsub", "1"), ("bad.fsub", "x")]);
    assert_eq!(scratch.run(&["check", "bad.fsub", "good.fsub"], "").status, Some(1));
    assert_eq!(
        scratch.run(&["check", "bad.fsub", "missing.fsub", "good.fsub"], "").status,
        Some(2)
    );
}

#[test]
fn json_records_come_in_source_order() {
    let source = "A;\nx = (print \"hi\"; 1);\ncase x of | _ => x | 1 => 2;\n#type x;\n#normalize 1 + 1;\nx / 0;";
    let mut found = records(&fsub(&["run", "--json", "-"], source));
    for record in &mut found {
        assert_eq!(record.as_object_mut().unwrap().remove("file"), Some(json!("<stdin>")));
        record.as_object_mut().unwrap().remove("message");
    }
    let expected = json!([
        {"kind": "declaration", "line": 1, "name": "A"},
        {"kind": "output", "line": 2, "text": "hi"},
        {"kind": "definition", "line": 2, "name": "x", "type": "Nat"},
        {"kind": "term", "line": 3, "type": "Nat", "value": "1"},
        {"kind": "warning", "line": 3, "column": 22, "code": "unreachable-arm"},
        {"kind": "judgment", "line": 4, "type": "Nat"},
        {"kind": "judgment", "line": 5, "term": "2"},
        {"kind": "error", "line": 6, "column": 1, "code": "division-by-zero"},
    ]);
    assert_eq!(Value::from(found), expected);
}

#[test]
fn a_files_own_word_on_its_system_wins() {
    let question = "#sub All X<:Nat. X <: All X<:Nat. Nat;";
    let scratch = Scratch::with(&[
        ("plain.fsub", question),
        ("book.f", question),
        ("own.f", &format!("#system unified; {question}")),
    ]);
    let answer = |arguments: &[&str]| scratch.run(arguments, "").stdout;
    assert_eq!([answer(&["plain.fsub"]), answer(&["book.f"])], ["no\n", "yes\n"]);
    assert_eq!(answer(&["--system", "kernel", "plain.fsub"]), "yes\n");
    assert_eq!(answer(&["--system", "kernel", "own.f"]), "no\n");
}

#[test]
fn explicit_leaves_the_papers_rules() {
    assert_eq!(
        output(&["--explicit", "-"], "import \"std/list\"; !(ref (length [Nat] (Nil [Nat])))"),
        "0 : Nat\n"
    );
    for inferred in ["(lambda X. lambda x:X. x) 1", "(lambda x. x) as Nat -> Nat"] {
        assert!(fsub(&["--explicit", "-"], inferred).stderr.contains("[needs-annotation]"));
    }
}

#[test]
fn unicode_types_read_back() {
    let shown =
        output(&["--unicode", "-"], "#type lambda X<:Top -> Top. lambda p:{Some Y, All Z. Y}. p");
    assert_eq!(shown, "∀^K X<:⊤ → ⊤. {∃Y, ∀Z. Y} → {∃Y, ∀Z. Y}\n");
    assert_eq!(output(&["--unicode", "-"], &format!("#type inert[{shown}]")), shown);
}

#[test]
fn colour_is_only_for_a_terminal_or_on_request() {
    assert!(!fsub(&["-"], "x").stderr.contains('\x1b'));
    assert!(fsub(&["--color", "always", "-"], "x").stderr.contains('\x1b'));
}

#[test]
fn the_encoding_is_the_papers() {
    let translations = [
        ("All^K X<:A. X -> X", r"All X. X /\ A -> X /\ A"),
        ("All^T X<:A. X -> X", r"All X. X /\ A -> X"),
        ("All^T X<:A. (X -> X) -> X", r"All X. (X -> X /\ A) -> X"),
        ("All^T X<:A. All^T Y<:X. Y -> Y", r"All X. All Y. Y /\ X /\ A -> Y"),
        ("All^T X<:A. All^K Y<:X. Y -> Y", r"All X. All Y. Y /\ X /\ A -> Y /\ X"),
        ("All^T X<:A. (All^T Y<:X. Y -> Y) -> X", r"All X. (All Y. Y /\ X -> Y) -> X"),
        ("{Some^T X<:A, X -> X}", r"{Some X, X -> X /\ A}"),
        ("{Some^K X<:A, X -> X}", r"{Some X, X /\ A -> X /\ A}"),
        ("All^T X<:A. Ref X", r"All X. Source X /\ Sink (X /\ A)"),
    ];
    for (source, encoded) in translations {
        let emitted = output(&["emit", "fwedge", "-"], &format!("A; t : {source};"));
        assert_eq!(emitted, format!("#system wedge;\nA;\nt : {encoded};\n"));
    }
}

#[test]
fn sixty_bounds_that_double_are_printed_as_a_graph() {
    let binders: String = (1..=60).map(|n| format!("lambda X{n}<:X{0} -> X{0}. ", n - 1)).collect();
    let emitted =
        output(&["emit", "fwedge", "-"], &format!("f = lambda X0. {binders}lambda x:X60. x; 1;"));
    assert!(emitted.len() < 100_000, "{}", emitted.len());
    assert_eq!(output(&["-"], &emitted), "1 : Nat\n");
}

#[test]
fn every_stage_can_be_emitted() {
    let source = "def count (n: Nat) : Nat = if n == 0 then 0 else 1 + count (pred n); count (argumentCount unit)";
    for stage in ["core", "fwedge", "erased", "optimized", "closures", "clif", "asm"] {
        assert!(output(&["emit", stage, "-"], source).contains("count"), "{stage}");
    }
}

#[test]
fn fragments() {
    let fragment = |source: &str| {
        let record = records(&fsub(&["check", "--fragment", "--json", "-"], source)).pop().unwrap();
        (record["fragment"].as_str().unwrap().to_owned(), record["terminates"] == true)
    };
    assert_eq!(fragment("lambda X. lambda f:All Y. X. f"), ("top".to_owned(), true));
    assert_eq!(fragment("lambda f:All^K Y. Y. f"), ("kernel".to_owned(), true));
    assert_eq!(fragment("lambda f:All^K Y. Y. f as All Y. Y"), ("mixed".to_owned(), false));
}
