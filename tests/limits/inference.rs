//! Programs whose parts inference must type many times.

use crate::{assert_prints, assert_refused, list, nested, series};

const LEVELS: usize = 30;
const PRELUDE: &str = "import \"std/list\"; once = range 1 2;";

/// `inside` within folds over one element, each of which `opening` starts and `closing` ends.
fn folds(opening: impl Fn(usize) -> String, inside: &str, closing: &str) -> String {
    format!("{PRELUDE}{}{inside}{};", series(LEVELS, opening), closing.repeat(LEVELS))
}

#[test]
fn nested_folds_that_widen_their_seeds() {
    let accumulators = list(LEVELS, " + ", |i| format!("a{i}"));
    let program = folds(|i| format!("foldl (lambda a{i} x. x + "), &accumulators, ") 0 once");
    assert_prints(&["run"], &program, "30 : Int\n");
}

#[test]
fn nested_folds_over_lists_of_no_known_type() {
    let program = folds(|_| "foldl (lambda a x. a - ".to_owned(), "1", ") 0 Nil");
    assert_prints(&["run"], &program, "0 : Int\n");
}

#[test]
fn nested_folds_whose_seeds_have_abstract_types() {
    let opening = "let {X, y} = {*Nat, 1} as {Some X, X} in (foldl (lambda a x. {a.1, x + ";
    let program = folds(|_| opening.to_owned(), "0", "}) {y, 0} once).2");
    assert_prints(&["run"], &program, "30 : Int\n");
}

#[test]
fn a_fault_inside_nested_folds_is_named() {
    let program = folds(|_| "foldl (lambda a x. a + x + ".to_owned(), "succ x", ") 0 once");
    assert_refused(&["check"], &program, "error[mismatch]");
}

#[test]
fn nested_arguments_of_lambdas_without_annotations() {
    assert_prints(&["run"], &nested(200, "(lambda n. n + 1) (", "0", ")"), "200 : Nat\n");
}

#[test]
fn a_wide_seed() {
    let [before, after] = [0, 1].map(|shift| list(99, ", ", |i| format!("w{}", i + shift)));
    let seed = list(100, ", ", |_| "0".to_owned());
    let fold =
        format!("foldl (lambda {{{before}, w99}} x. {{{after}, x}}) {{{seed}}} (range 0 101)");
    assert_prints(&["run"], &format!("{PRELUDE}({fold}).1;"), "1 : Int\n");
}

#[test]
fn nested_operands_that_are_instantiated() {
    let definitions = "def id [A] (x: A) : A = x; def first [A] (a: A) (b: A) : A = a;";
    let (opening, closing) =
        ("first {id, ".repeat(LEVELS), "} {lambda n: Nat. n, top}".repeat(LEVELS));
    assert_prints(&["run"], &format!("{definitions} ({opening}1{closing}).1 7;"), "7 : Nat\n");
}

#[test]
fn operands_whose_instances_have_no_type_in_common() {
    let definitions = "def id [A] (x: A) : A = x; def const [A] [B] (a: A) (b: B) : A = a;
        def last [A] (a: A) (b: A) : A = b;";
    let fold = "foldl (lambda y. last) (last id const) Nil";
    assert_prints(&["run"], &format!("{PRELUDE}{definitions} {fold};"), "top : Top\n");
}

#[test]
fn a_chain_of_bounds_that_each_name_the_last_twice() {
    let aliases = series(LEVELS, |i| format!("T{} = {{T{i}, T{i}}};", i + 1));
    let parameters = series(LEVELS, |i| format!("[X{} <: {{X{i}, X{i}}}]", i + 1));
    let function = format!("def f [X0] {parameters} (x: X{LEVELS}) : Unit = unit;");
    let program = format!("T0 = Nat; {aliases} {function} #type t: T{LEVELS} |- f t;");
    assert_prints(&["run"], &program, "Unit\n");
}

#[test]
fn a_fault_inside_nested_lengths_is_named() {
    let program = nested(LEVELS, "arrayLength (arrayMake (", "succ true", ") 0)");
    assert_refused(&["check"], &program, "error[mismatch]");
}

#[test]
fn nested_calls_whose_types_grow_for_ever() {
    let definitions = "import \"std/option\"; def twice [A] (f: A -> A) (x: A) : A = f (f x);";
    let calls = nested(10, "twice (lambda x. Just x) (", "None", ")");
    assert_prints(&["run"], &format!("{definitions}{calls}"), "Just top : Option Top\n");
}

#[test]
fn arguments_after_a_refused_one_are_typed_once() {
    let program = nested(LEVELS, "(lambda a b. a) (1 1) (", "1", ")");
    assert_refused(&["check"], &program, "error[wrong-shape]");
}

#[test]
fn nested_lengths_of_a_sink() {
    let sink = "def sink (n: Nat) : ArraySink Nat = arrayMake [Nat] n 0;";
    let lengths = nested(LEVELS, "arrayLength [Nat] (sink (", "2", "))");
    assert_prints(&["run", "--explicit"], &format!("{sink}{lengths}"), "2 : Nat\n");
}

#[test]
fn growth_inside_growth_is_given_up() {
    let definitions = "def twice [A] (f: A -> A) (x: A) : A = f (f x);
        def pair [A] (a: A) (b: A) : {A, A} = {a, b};";
    let calls = "twice (lambda a. twice (twice (lambda b. twice pair) pair)) 1;";
    assert_prints(&["run"], &format!("{definitions}{calls}"), "top : Top\n");
}

#[test]
fn nested_calls_that_are_each_refused() {
    let calls = nested(800, "length (", "1", ")");
    assert_refused(&["check"], &format!("{PRELUDE}{calls};"), "error[limit]");
}

#[test]
fn deep_calls_beside_an_operand_that_is_instantiated() {
    let definitions = "def id [A] (x: A) : A = x; def first [A] (a: A) (b: A) : A = a;";
    let calls = nested(10_000, "id (", "7", ")");
    let program = format!("{definitions} first id (lambda n: Nat. n) ({calls});");
    assert_prints(&["run"], &program, "7 : Nat\n");
}

#[test]
fn nested_calls_of_a_meet_leave_work_for_the_rest() {
    let definitions =
        "def id [A] (x: A) : A = x; both : (Nat -> Nat) /\\ (Int -> Int) = lambda n: Int. 1;";
    let calls = nested(LEVELS, "both (id (", "1", "))");
    let fold = format!("foldl (lambda a x. a - x) ({calls} as Nat) once");
    assert_prints(&["run"], &format!("#system wedge; {PRELUDE}{definitions}{fold};"), "0 : Int\n");
}
