//! Terms as they are written, and as inference proposes them.

use crate::errors::Code;
use crate::print::show_term;
use crate::tests::{STYLE, check, program};

const PRELUDE: &str = "data List A = Nil | Cons A (List A);
    id : All A. A -> A;
    pair : All A. A -> A -> {A, A};
    fold : All A. All B. (B -> A -> B) -> B -> List A -> B;
    numbers : List Nat;";

#[track_caller]
fn proposal(term: &str) -> String {
    let (tables, program) = program(&format!("{PRELUDE} {term};"));
    let shown = show_term(&tables, STYLE, program.commands.last().unwrap().kind.terms()[0]);
    shown.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn errors(commands: &str) -> Vec<Code> {
    check(&format!("{PRELUDE} {commands}")).1.diagnostics.iter().map(|each| each.code).collect()
}

#[test]
fn a_type_argument_is_the_join_of_what_the_arguments_need() {
    assert_eq!(proposal("pair 1 (-1)"), "pair [Int] 1 (-1)");
}

#[test]
fn a_hole_is_filled_by_another_argument_or_branch() {
    assert_eq!(proposal("pair Nil numbers"), "pair [List Nat] (Nil [Nat]) numbers");
    assert_eq!(
        proposal("if true then Nil else id numbers"),
        "(if true then Nil [Nat] else id [List Nat] numbers) as List Nat"
    );
}

#[test]
fn a_parameter_takes_its_type_from_the_expected_one() {
    assert_eq!(proposal("f : Int -> Int = lambda n. n"), "lambda n:Int. n");
}

#[test]
fn a_further_round_widens_the_starting_value_of_a_fold() {
    assert_eq!(
        proposal("fold (lambda sum n. sum - n) 0 numbers"),
        "fold [Nat] [Int] (lambda sum:Int. lambda n:Nat. sum - n) 0 numbers"
    );
}

#[test]
fn a_term_that_checks_as_written_is_left_alone() {
    assert_eq!(proposal("if true then Nil else numbers"), "(if true then Nil else numbers) as Top");
}

#[test]
fn a_default_may_not_become_part_of_a_definition() {
    assert_eq!(proposal("id Nil"), "id [List Top] (Nil [Top])");
    assert_eq!(errors("empty = id Nil;"), [Code::NeedsAnnotation]);
}

#[test]
fn one_fault_is_one_error() {
    assert_eq!(errors("x = pair (1 1) 2; x.1 + 1;"), [Code::WrongShape]);
}
