//! Lists, guards, alternatives, `==` and `show` at large sizes.

use crate::{assert_prints, assert_refused, assert_works, list, series};

#[test]
fn lists_of_millions_are_compared_and_shown() {
    let program = "import \"std/list\"; n = 2000000; xs = range 0 n;
        {xs == range 0 n, xs == range 0 (n + 1), stringLength (show xs)};";
    let expected = "{true, false, 16888890} : {Bool, Bool, Nat}\n";
    assert_prints(&["run", "--max-stack", "1M"], program, expected);
    assert_prints(&["run", "-O0"], program, expected);
}

#[test]
fn a_long_list_whose_last_element_decides_its_type() {
    let elements = list(5_000, ", ", |_| "None".to_owned());
    assert_works(
        &format!("import \"std/list\"; last [{elements}, Just 1];"),
        "Just (Just 1) : Option (Option Nat)\n",
    );
}

#[test]
fn types_that_double_get_linear_code() {
    let levels = series(80, |i| format!("T{} = {{T{i}, T{i}}};\n", i + 1));
    assert_works(
        &format!("T0 = Nat; {levels} lambda x: T80. {{x == x, show x}};"),
        "<fun> : T80 -> {Bool, String}\n",
    );
}

#[test]
fn thousands_of_guards_and_alternatives() {
    let guarded = series(2_000, |i| format!("| {{_, n}} if n == {i} => {i} | {{{i}, _}} => 0 "));
    let alternatives = series(5_000, |i| format!("| {} ", 2 * i));
    let program = format!(
        "n = argumentCount unit; case {{n + 3000, n + 1999}} of {guarded} | _ => 1;
         case n + 9998 of {alternatives} => \"even\" | _ => \"other\";"
    );
    assert_works(&program, "1999 : Nat\n\"even\" : String\n");
}

#[test]
fn alternatives_that_multiply_are_refused() {
    let [value, pattern] = ["0", "0 | 1"].map(|part| list(40, ", ", |_| part.to_owned()));
    assert_refused(
        &["check"],
        &format!("case {{{value}}} of {{{pattern}}} => 1 | _ => 2;"),
        "error[limit]",
    );
}
