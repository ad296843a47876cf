//! `#normalize`, `#equal` and its evidence.

use crate::scratch::Scratch;
use crate::{output, records};

const PRELUDE: &str = "import \"std/list\"; A; B <: {w: Nat}; Counter = {Some X, {X, X -> Nat}};\n";

fn equations(equations: &[&str]) -> Vec<serde_json::Value> {
    let source: String = equations.iter().map(|equation| format!("#equal {equation};\n")).collect();
    // Each side has a record.
    records(&["explain"], &format!("{PRELUDE}{source}"), "judgment")
        .into_iter()
        .step_by(2)
        .collect()
}

#[test]
fn these_are_derived() {
    let derivable = [
        "t: All X. (X -> Top) -> Nat |- t [Nat] (lambda x:Nat. x) = t [Bool] (lambda x:Bool. x) : Nat",
        "k: All Y. Y -> A, t: All X. (X -> A) -> A |- t [Nat] (k [Nat]) = t [Bool] (k [Bool]) : A",
        "t: All X. X -> (X -> A) -> A, a: A |- t 1 (lambda x:Nat. a) = t 2 (lambda x:Nat. a) : A",
        "f: Unit -> A, g: A -> Unit, a: A |- f (g a) = f unit : A",
        "({*Nat, {1, lambda x:Nat. 0}} as Counter) = ({*Bool, {true, lambda x:Bool. 0}} as Counter) : Counter",
        "p: {Some X, {X, Top -> Nat}} |- (let {X, x} = p in x.2 x.1) = (let {Y, y} = p in y.2 top) : Nat",
        "t: All X. X -> List X |- (case t 1 of Nil => 0 | Cons _ _ => 1) = (case t true of Cons _ _ => 1 | Nil => 0) : Nat",
        "c: Bool |- (if c then lambda x:Nat. 1 else lambda x:Nat. 2) = (if c then lambda x:Nat. 3 else lambda x:Nat. 4) : Nat -> Top",
        "t: All X. X -> X, f: Nat -> Nat |- t [Nat -> Nat] f 1 = t [Nat -> Int] f 1 : Int",
        "t: All X. X -> X |- t {a = 1, b = 2} = t {a = 1, b = 3} : {a: Nat}",
        "c: Bool |- (if c then {a = 1, b = 2} else {a = 2, b = 2}).a = (if c then {a = 1, b = 3} else {a = 2, b = 4}).a : Nat",
        "l: List Nat |- length [Nat] l = length [Top] l : Nat",
        "l: List Nat |- reverse [Nat] l = reverse [Int] l : List Int",
    ];
    for (equation, record) in derivable.into_iter().zip(equations(&derivable)) {
        assert!(record["verdict"] == "yes" && record["proof"].is_object(), "{equation}");
    }
    insta::assert_snapshot!("chain", output(&["explain"], &format!("#equal {}", derivable[0])));
}

#[test]
fn each_of_these_has_a_counterexample_that_runs() {
    let refutable = [
        "({*Nat, 0} as {Some X<:Nat, X}) = ({*Nat, 1} as {Some X<:Nat, X}) : {Some X<:Nat, X}",
        "({*Nat, {1, lambda x:Nat. x}} as Counter) = ({*Bool, {true, lambda x:Bool. 0}} as Counter) : Counter",
        "p: {Some X, {X, X, X -> Nat}} |- (let {X, x} = p in x.3 x.1) = (let {Y, y} = p in y.3 y.2) : Nat",
        "f: List Nat -> A |- f (Cons 1 (Cons 2 Nil)) = f (Cons 1 (Cons 3 Nil)) : A",
        "f: String -> Nat |- f \"a\" = f \"b\" : Nat",
        "f: Float -> Bool |- f 1.5 = f 2.5 : Bool",
        "f: (Nat -> Nat) -> Bool |- f (lambda x:Nat. x) = f (lambda x:Nat. if x == 77 then 0 else x) : Bool",
        "(lambda X (s: X -> X) (z: X). s z) = (lambda X (s: X -> X) (z: X). s (s z)) : All X. (X -> X) -> X -> X",
        "x: Float |- x * 0.0 = 0.0 : Float",
        "n: Nat, m: Nat |- (let q = n / m in m == 0) = false : Bool",
        "(lambda x: Nat. 1) (fix (lambda x: Nat. x)) = 2 : Nat",
        "x: B, y: B |- x = y : B",
        "l: List Nat |- reverse l = l : List Nat",
        "z: All X. X, r: Ref Nat, n: Nat |- {z, r, n} = {z, r, 0} : {Top, Top, Nat}",
        "x: Nat |- {10 / x, 1} = {10 / x, 2} : {Nat, Nat}",
        "n: Nat |- (case n of 0 => 1 | _ => 2) = (case n of _ => 2 | 0 => 1) : Nat",
        "t: All X. X -> X |- (case t 1 of 1 => 0 | _ => 1) = (case t 2 of 1 => 0 | _ => 1) : Nat",
    ];
    for (equation, record) in refutable.into_iter().zip(equations(&refutable)) {
        let program = record["counterexample"].as_str().unwrap_or_else(|| panic!("{equation}"));
        let results = output(&["run"], program);
        assert!(
            matches!(results.lines().collect::<Vec<_>>()[..], [left, right] if left != right),
            "{program}{results}"
        );
    }
}

#[test]
fn parametricity_is_suggested_only_where_there_is_a_quantifier() {
    let warning = |source| Scratch::with(&[]).run(&["-"], source).stderr;
    assert!(
        warning("#equal id : All X. X -> X |- id 1 = 1 : Nat").contains("only by parametricity")
    );
    let commuted = warning("#equal m : Nat, n : Nat |- m + n = n + m : Nat");
    assert!(commuted.contains("is unknown") && !commuted.contains("parametricity"), "{commuted}");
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
