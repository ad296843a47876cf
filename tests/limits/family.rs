//! Recursive types and operators whose naive comparison or printing is exponential.

use crate::{assert_prints, assert_refused, assert_works, nested, series};

#[test]
fn nested_recursive_types_that_use_every_variable_both_ways() {
    let ty = |leaf: &str, order: fn(usize) -> String| {
        let binders = series(200, |i| format!("Rec P{i}. Unit -> "));
        format!("{binders}{{{}{leaf}}}", series(200, order))
    };
    let forwards = ty("n: Nat", |i| format!("f{i}: P{i} -> P{i}, "));
    let backwards = ty("n: Nat", |i| format!("f{0}: P{0} -> P{0}, ", 199 - i));
    let wider = ty("n: Int", |i| format!("f{i}: P{i} -> P{i}, "));
    let loose = ty("n: Nat, t: {u: Top}", |i| format!("f{i}: Top -> P{i}, "));
    let program = format!(
        "A = {forwards}; B = {backwards}; C = {wider}; D = {loose};
         #sub A <: B; #sub A <: C; #sub D <: C;"
    );
    assert_prints(&["run"], &program, "yes\nno\nyes\n");
}

#[test]
fn an_operator_bound_that_doubles_in_the_encoding() {
    let ty = nested(80, "M (", "Nat", ")");
    assert_works(
        &format!("(lambda M <: (lambda A. {{a: A}}). lambda x: {ty}. x) as Top;"),
        "top : Top\n",
    );
}

#[test]
fn a_tower_of_operators_is_refused() {
    let program = "Two (F :: * => *) X = F (F X);
        Two1 (G :: (* => *) => * => *) (F :: * => *) = G (G F);
        Two2 (H :: ((* => *) => * => *) => (* => *) => * => *) (G :: (* => *) => * => *) = H (H G);
        Big = Two2 (Two2 (Two2 Two1)) Two Source Nat;
        def same (x: Big) : Two2 (Two2 (Two2 Two1)) Two Source Int = x;";
    assert_refused(&["check"], program, "error[");
}

#[test]
fn handlers_nested_ten_thousand_deep() {
    let inner = nested(10_000, "try (", "error", ") with error");
    assert_works(&format!("try ({inner}) with 1;"), "1 : Nat\n");
}

#[test]
fn nested_recursive_definitions_that_fold() {
    let inner = nested(60, "letrec f : Nat -> L = lambda n. <cons = {n, ", "l", "}> in f 1");
    let program =
        format!("L = Rec X. <nil: Unit, cons: {{Nat, X}}>; l : L = <nil = unit>; #type {inner};");
    assert_prints(&["run"], &program, "L\n");
}

#[test]
fn nested_calls_that_each_infer_an_operator() {
    let declarations = "data Fix (F :: * => *) = In (F (Fix F)); data E A = Z | S A;";
    let value = nested(60, "In (S (", "In Z", "))");
    assert_prints(&["run"], &format!("{declarations} x : Fix E = {value}; #type x;"), "Fix E\n");
}

#[test]
fn many_paths_from_a_handler_to_its_failures() {
    const WIDTH: usize = 14;
    let work = nested(12, "(", "n", " % 97 + 1)");
    let function = |level: usize, own| match level {
        0 => format!(
            "def f0_{own} (n: Nat) : Nat = if n == 1000 + {own} then error else {work} % 5 + n % 3;\n"
        ),
        _ => {
            let arms = series(WIDTH, |i| format!("| {i} => f{}_{i} n ", level - 1));
            format!("def f{level}_{own} (n: Nat) : Nat = case {work} of {arms}| _ => {own};\n")
        }
    };
    let functions = series(8, |level| series(WIDTH, |own| function(level, own)));
    assert_prints(
        &["run"],
        &format!("{functions} try f7_3 (argumentCount () + 50) with 0;"),
        "3 : Nat\n",
    );
}
