//! Past a limit, the refusal names it.

use crate::{assert_prints, assert_refused, fsub, list, nested, output, series};

#[test]
fn nesting() {
    let far = 60_000;
    for program in [
        nested(far, "(", "1", ")"),
        "(".repeat(far),
        "1 + ".repeat(far) + "1",
        "let x = 1 in ".repeat(far) + "x",
        "f".to_owned() + &" x".repeat(far),
        "r".to_owned() + &".a".repeat(far),
        format!("T = {}Nat", "Nat -> ".repeat(far)),
        format!("let {} = 1 in 1", nested(far, "{", "x", "}")),
    ] {
        assert_refused(&["check"], &program, "the nesting limit of 50000 levels");
    }
}

#[test]
fn nesting_just_within_the_limit() {
    let value = nested(49_000, "{", "1", "}");
    assert_prints(&["run"], &format!("{value} as Top;"), "top : Top\n");
}

#[test]
fn definitions_that_square_a_type() {
    let squarings = series(40, |i| format!("def d{} [X] (x: X) = d{i} (d{i} x);\n", i + 1));
    let program = format!("def d0 [X] (x: X) = {{x, x}};\n{squarings}");
    let refusal = fsub(&["check"], &program);
    assert_eq!((refusal.status, refusal.stderr.matches("error[").count()), (Some(1), 1));
    assert!(refusal.stderr.contains("exceed the size limit of"));
    assert!(refusal.stderr.contains("def d17 "), "{}", refusal.stderr);
}

#[test]
fn abbreviations_that_square_a_type() {
    let squarings = series(40, |i| format!("T{} X = T{i} (T{i} X);\n", i + 1));
    let questions = "#sub T40 Int <: T40 Nat; #check x: T40 Int |- {x as T40 Nat, 1 + 1} : Top;";
    let program = format!("T0 X = {{X, X}};\n{squarings}{questions}#sub T3 Nat <: T3 Int;");
    assert!(output(&["check"], &program).ends_with("unknown\nunknown\nyes\n"));
}

/// These arms cover everything because 13 pigeons do not fit in 12 holes.
#[test]
fn coverage_of_one_case() {
    let pigeons = list(13, ", ", |pigeon| format!("p{pigeon}: Hole"));
    let arms = series(13, |one| {
        series(one, |other| series(12, |h| format!("| {{p{one} = H{h}, p{other} = H{h}}} => 1 ")))
    });
    let holes = list(12, " | ", |hole| format!("H{hole}"));
    let program = format!("data Hole = {holes}; lambda r:{{{pigeons}}}. case r of {arms};");
    assert_refused(&["check"], &program, "the limit of 30000000 steps");
}

#[test]
fn integers() {
    assert_prints(&["run"], "4611686018427387903;", "4611686018427387903 : Nat\n");
    assert_refused(&["run"], "4611686018427387904;", "integers have 63 bits");
}

/// Each of these once took time quadratic in the number of errors.
#[test]
fn messages() {
    let fields = list(5_000, ", ", |i| format!("f{i}=1"));
    let misspellings = series(5_000, |i| format!("r.g{i};\n"));
    for program in
        [format!("r = {{{fields}}};\n{misspellings}"), "#sub Nat <: Top\n".repeat(100_000)]
    {
        let refusal = fsub(&["check"], &program);
        assert_eq!(refusal.status, Some(1));
        assert_eq!(refusal.stderr.matches("error[").count(), 200);
        assert!(refusal.stderr.ends_with("only the first 200 errors and warnings are shown\n"));
    }
}

#[test]
fn one_fault_deep_inside_inferred_applications_is_named() {
    let list = nested(10_000, "Cons 1 (", "Cons true Nil", ")");
    let program = format!("import \"std/list\"; x : List Nat = {list};");
    assert_refused(&["check"], &program, "error[mismatch]");
}
