//! Types, values and code that are small as graphs and enormous as trees.

use crate::{assert_prints, assert_works, fsub, nested, output, series, start};

const LEVELS: usize = 80;

/// Defines `{name}1` to `{name}80`, each as a pair of the one before.
fn doubling(name: &str, first: &str) -> String {
    let levels = series(LEVELS, |i| format!("{name}{} = {{{name}{i}, {name}{i}}};\n", i + 1));
    format!("{name}0 = {first};\n{levels}")
}

#[track_caller]
fn assert_elided(text: &str) {
    assert!(text.contains("...") && text.len() < 20_000, "{}", start(text));
}

#[test]
fn abbreviations() {
    let questions = "#sub T80 <: U80; #sub U80 <: T80; lambda x:T80. x as U80;";
    let program = doubling("T", "Nat") + &doubling("U", "Int") + questions;
    assert_works(&program, "yes\nno\n<fun> : T80 -> U80\n");
}

#[test]
fn types_of_definitions() {
    assert_works(&format!("{}v80{};", doubling("v", "7"), ".2".repeat(LEVELS)), "7 : Nat\n");
}

#[test]
fn inferred_type_arguments() {
    let pairs = nested(LEVELS, "twin (", "7", ")");
    assert_works(
        &format!("def twin [X] (x: X) = {{x, x}}; ({pairs}){};", ".1".repeat(LEVELS)),
        "7 : Nat\n",
    );
}

#[test]
fn joins() {
    let values = doubling("a", "{p=1, q=2}") + &doubling("b", "{p=3, r=4}");
    let program = format!("{values}(if false then a80 else b80){};", ".1".repeat(LEVELS));
    assert_works(&program, "{p=3} : {p:Nat}\n");
}

#[test]
fn bounds_that_double_in_the_encoding() {
    let binders = series(LEVELS, |i| format!("lambda X{} <: X{i} -> X{i}. ", i + 1));
    assert_works(&format!("(lambda X0. {binders}lambda x:X80. x) as Top;"), "top : Top\n");
}

#[test]
fn references_that_double_in_the_encoding() {
    let cell = nested(LEVELS, "Ref (", "X", ")");
    let program = format!("f : All X<:Nat. {cell} -> Top = lambda X<:Nat. lambda x:{cell}. x; 1;");
    assert_works(&program, "1 : Nat\n");
}

#[test]
fn functions_that_double_if_inlined() {
    let functions = series(LEVELS, |i| format!("f{} = lambda x:Nat. f{i} (f{i} x);\n", i + 1));
    let choice = "if iszero (argumentCount unit) then f10 0 else f80 0;";
    assert_prints(
        &["run"],
        &format!("f0 = lambda x:Nat. succ x;\n{functions}{choice}"),
        "1024 : Nat\n",
    );
}

#[test]
fn a_value_and_its_type_are_elided_in_results() {
    let printed = output(&["run"], &(doubling("v", "7") + "v80;"));
    let (value, ty) = printed.split_once(" : ").unwrap();
    assert_elided(value);
    assert_elided(ty);
}

#[test]
fn a_type_is_elided_in_messages() {
    let refusal = fsub(&["run"], &(doubling("v", "7") + "succ v80;"));
    assert_eq!(refusal.status, Some(1));
    assert_elided(&refusal.stderr);
}
