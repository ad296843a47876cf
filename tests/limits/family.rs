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
