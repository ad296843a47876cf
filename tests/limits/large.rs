//! Programs that are deep, wide or long, and within the limits.

use crate::{assert_prints, assert_works, list, nested, output, scratch::Scratch, series};

const DEEP: usize = 10_000;
const WIDE: usize = 5_000;
/// Zero, though the optimiser cannot know it.
const ZERO: &str = "zero = argumentCount unit;\n";

#[test]
fn nested_operations() {
    assert_works(&format!("{ZERO}{};", nested(DEEP, "succ (", "zero", ")")), "10000 : Nat\n");
}

#[test]
fn a_chain_of_lets() {
    let lets = series(DEEP, |i| format!("let x{} = x{i} + 1 in\n", i + 1));
    assert_works(&format!("{ZERO}let x0 = zero in {lets} x{DEEP};"), "10000 : Nat\n");
}

#[test]
fn nested_records_and_their_types() {
    let (value, ty) = (nested(DEEP, "{a=", "1", "}"), nested(DEEP, "{a:", "Int", "}"));
    assert_works(&format!("{value} as {ty};"), &format!("{value} : {ty}\n"));
}

#[test]
fn nested_abstractions() {
    let binders = series(DEEP / 2, |i| format!("lambda X{i}. lambda x{i}:X{i}. "));
    assert_works(
        &format!("({binders}x0) [Bool] true {};", "[Nat] 1 ".repeat(DEEP / 2 - 1)),
        "true : Bool\n",
    );
}

#[test]
fn a_record_of_many_fields() {
    let fields = list(WIDE, ", ", |i| format!("f{i}={i}"));
    let types = list(WIDE, ", ", |i| format!("f{i}:Nat"));
    let program = format!("r = ref {{{fields}}}; !r; (!r).f4999;");
    assert_works(&program, &format!("{{{fields}}} : {{{types}}}\n4999 : Nat\n"));
}

#[test]
fn many_definitions() {
    let definitions = series(100_000, |i| format!("x{} = succ x{i};\n", i + 1));
    assert_works(&format!("x0 = 0;\n{definitions}x100000;"), "100000 : Nat\n");
}

#[test]
fn nested_conditionals() {
    let tests = series(DEEP, |i| format!("if zero + 9999 == {i} then {i} else "));
    assert_prints(&["run"], &format!("{ZERO}{tests}0;"), "9999 : Nat\n");
}

#[test]
fn nested_patterns() {
    let number = nested(DEEP, "S (", "Z", ")");
    let program = format!("data N = Z | S N; case {number} of {number} => 1 | _ => 0;");
    assert_prints(&["run"], &program, "1 : Nat\n");
}

#[test]
fn nested_inference() {
    let numbers = nested(DEEP, "Cons 1 (", "Cons (-1) Nil", ")");
    assert_prints(&["run"], &format!("import \"std/list\"; length ({numbers});"), "10001 : Nat\n");
}

#[test]
fn nested_packages() {
    let openings = "let {X, x} = p in ".repeat(DEEP);
    assert_prints(
        &["run"],
        &format!("p = {{*Nat, 1}} as {{Some X<:Nat, X}}; {openings}succ x;"),
        "2 : Nat\n",
    );
}

#[test]
fn deep_joins() {
    let deep = |inside| nested(DEEP, "{a=", inside, "}");
    let program = format!(
        "(if true then {} else {}){};",
        deep("{b=1, c=2}"),
        deep("{b=3, d=4}"),
        ".a".repeat(DEEP)
    );
    assert_prints(&["run"], &program, "{b=1} : {b:Nat}\n");
}

#[test]
fn many_constructors() {
    let constructors = list(WIDE, " | ", |i| format!("C{i} Nat"));
    let arms = list(WIDE, " | ", |i| format!("C{i} x => x + {i}"));
    let program = format!("data D = {constructors}; r = ref (C4321 1); case !r of {arms};");
    assert_prints(&["run"], &program, "4322 : Nat\n");
}

#[test]
fn a_variance_found_through_many_data_types() {
    let types = series(DEEP, |i| format!("data D{i} A = C{i} (D{} A);\n", i + 1));
    let program = format!(
        "{types}data D{DEEP} A = Last (A -> Nat); #sub D0 Int <: D0 Nat; #sub D0 Nat <: D0 Int;"
    );
    assert_prints(&["run"], &program, "yes\nno\n");
}

#[test]
fn a_long_chain_of_imports() {
    let file = |i: usize| match i {
        0 => ("0.fsub".to_owned(), "x = 0;".to_owned()),
        _ => (format!("{i}.fsub"), format!("import \"{}\"; x = succ x; x;", i - 1)),
    };
    let files: Vec<_> = (0..=500).map(file).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
    assert_eq!(Scratch::with(&files).run(&["500.fsub"], "").stdout, "500 : Nat\n");
}

#[test]
fn large_literals() {
    let program = format!("200000; stringLength \"{}\";", "λx".repeat(500_000));
    assert_eq!(output(&["run"], &program), "200000 : Nat\n1000000 : Nat\n");
}
