//! Choices with many branches, whose code and types grow only as the text does.

use crate::{assert_prints, assert_refused, assert_works, fsub, list, output, series};

const WIDTH: usize = 5_000;

fn flags(count: usize) -> String {
    format!("{{{}}}", list(count, ", ", |i| format!("f{i}: Bool")))
}

/// An arm for each pair of flags, which takes the records in which the two differ.
fn unequal_pairs(pairs: usize) -> String {
    series(pairs, |pair| {
        let (one, other) = (2 * pair, 2 * pair + 1);
        format!(
            "| {{f{one} = true, f{other} = false}} => {one}\n\
             | {{f{one} = false, f{other} = true}} => {other}\n"
        )
    })
}

#[test]
fn arms_that_test_different_fields() {
    let only = |set| format!("pick {{{}}};", list(500, ", ", |i| format!("f{i} = {}", i == set)));
    let pick =
        format!("pick = lambda r:{}. case r of {} | _ => 999;", flags(500), unequal_pairs(250));
    let calls = [0, 333, 499, 500].map(only).concat();
    assert_works(&(pick + &calls), "0 : Nat\n333 : Nat\n499 : Nat\n999 : Nat\n");
}

#[test]
fn code_is_linear_in_the_arms() {
    let size = |pairs| {
        let arms = unequal_pairs(pairs);
        let program = format!("lambda r:{}. case r of {arms} | _ => 0;", flags(2 * pairs));
        output(&["emit", "erased"], &program).split_whitespace().count()
    };
    assert!(size(200) < 5 * size(50));
}

#[test]
fn backtracking_binds_variables_and_needs_no_last_wildcard() {
    let fields = list(40, ", ", |i| format!("f{i}: Slot"));
    let arms = series(39, |i| format!("| {{f{i} = Full {{true, n}}}} => n + {i}\n"));
    let last = "| {f39 = Full {_, n}} => n | {f39 = Empty} => 7";
    let call = |full: usize| {
        let field = |i| format!("f{i} = Full {{{}, {}}}", i == full, 100 * i);
        format!("pick {{{}}};", list(40, ", ", field))
    };
    let program = format!(
        "data Slot = Empty | Full {{Bool, Nat}};
         pick = lambda r:{{{fields}}}. case r of {arms} {last}; {} {}",
        call(21),
        call(40)
    );
    assert_works(&program, "2121 : Nat\n3900 : Nat\n");
}

#[test]
fn coverage_of_arms_that_test_different_fields() {
    let function =
        |last| format!("lambda r:{}. case r of\n{}{last};", flags(201), unequal_pairs(100));
    assert_refused(&["check"], &function("| {f200 = true} => 0"), "f200 = false}` is not covered");

    let last = "| {f9 = false, f8 = true, f200 = true} => 0\n| {f200 = true} => 0\n\
                | {f200 = false} => 0\n| _ => 0";
    let checked = fsub(&["check"], &function(last));
    let places = checked.stderr.lines().filter(|line| line.contains("┌─"));
    let lines: Vec<_> = places.map(|place| place.rsplit(':').nth(1).unwrap()).collect();
    assert_eq!((checked.status, lines), (Some(0), vec!["202", "205"]));
}

fn with_use(function: String) -> String {
    format!("tag = lambda n:Nat. {function}; case tag 77 of | <l77 = n> => n | _ => 0;")
}

#[test]
fn a_variant_for_each_arm() {
    let arms = series(WIDTH, |i| format!("| {i} => <l{i} = {}>\n", 2 * i));
    assert_works(&with_use(format!("case n of {arms} | _ => <other = unit>")), "154 : Nat\n");
}

#[test]
fn a_variant_for_each_link_of_a_chain() {
    let links = series(WIDTH, |i| format!("if n == {i} then <l{i} = {}> else\n", 2 * i));
    assert_works(&with_use(format!("{links} <other = unit>")), "154 : Nat\n");
}

#[test]
fn a_chain_of_mixed_links_infers_from_its_last() {
    let links = series(200, |i| format!("case n of | {i} => None | m => let k{i} = m + {i} in\n"));
    let program = format!("import \"std/option\"; (lambda n:Nat. {links} Just k150) 1000;");
    assert_prints(&["run"], &program, "Just 1150 : Option Nat\n");
}

#[test]
fn a_wide_join_keeps_the_order_of_its_labels() {
    let arms = series(300, |i| format!("| {i} => {{own{i} = 1, tag = <l{i} = 1>}}"));
    let labels = list(300, ", ", |i| format!("l{i}:Nat"));
    let program = format!("#type case 0 of {arms} | _ => {{tag = <l0 = 1>}};");
    assert_prints(&["run"], &program, &format!("{{tag:<{labels}>}}\n"));
}
