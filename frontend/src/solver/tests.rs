//! Subtyping and joins, from two written types to the answer.

use super::{Goal, Rules, Verdict};
use crate::limits;
use crate::system::QuantifierRule;
use crate::system::System;
use crate::tests::{show, two_types};
use crate::types::{Node, Type};

/// The rule that applies to `sub <: sup`, and the verdict.
fn decide(sub: &str, sup: &str) -> (&'static str, Verdict) {
    let (mut tables, sub, sup) = two_types("", sub, sup);
    let mut solver = tables.solver();
    let step = solver.step(Rules::Unified, Goal { sub, sup }, solver.budget(100)).unwrap();
    (step.map_or("none", |step| step.rule.name()), solver.subtype(sub, sup))
}

fn join(before: &str, left: &str, right: &str) -> String {
    let (mut tables, left, right) = two_types(before, left, right);
    let joined = tables.solver().join(System::Unified, left, right).unwrap();
    show(&tables, joined)
}

#[test]
fn the_decorations_choose_the_rule_for_quantifiers() {
    let ask = |own, other| {
        decide(&format!("All^{own} X<:Nat. X -> X"), &format!("All^{other} X<:Nat. X -> Nat"))
    };
    assert_eq!(ask("K", "K"), ("∀-Fun", Verdict::Yes));
    assert_eq!(ask("K", "T"), ("∀-Loc", Verdict::Yes));
    // This rule forgets that `X` is a `Nat`.
    assert_eq!(ask("T", "T"), ("∀-Top", Verdict::No));
    assert_eq!(ask("T", "K"), ("none", Verdict::No));
}

#[test]
fn only_the_kernel_rule_needs_equal_bounds() {
    assert_eq!(decide("All^K X<:Int. X", "All^K X<:Nat. X"), ("none", Verdict::No));
    assert_eq!(decide("All^T X<:Int. X", "All^T X<:Nat. X"), ("∀-Top", Verdict::Yes));
    assert_eq!(decide("{Some^T X<:Nat, X}", "{Some^T X<:Int, X}"), ("∃-Top", Verdict::Yes));
}

#[test]
fn only_the_full_rule_assumes_the_bound_of_the_supertype() {
    let (mut tables, sub, sup) = two_types("", "All X<:Int. X", "All X<:Nat. Nat");
    let verdicts = [QuantifierRule::Loc, QuantifierRule::Orig]
        .map(|rule| tables.solver().decide(Rules::Always(rule), Goal { sub, sup }, 100));
    assert_eq!(verdicts, [Verdict::No, Verdict::Yes]);
}

#[test]
fn a_search_without_budget_has_no_verdict() {
    let (mut tables, sub, sup) = two_types("", "{a: {b: Nat}}", "{a: {b: Int}}");
    let (rules, goal) = (Rules::Always(QuantifierRule::Fun), Goal { sub, sup });
    assert_eq!(tables.solver().decide(rules, goal, 1), Verdict::Unknown);
    assert_eq!(tables.solver().decide(rules, goal, 100), Verdict::Yes);
}

#[test]
fn a_type_built_past_a_limit_fits_nothing_even_afterwards() {
    let (mut tables, ..) = two_types("", "Nat", "Nat");
    let types = &mut tables.types;
    let variable = types.intern(Node::Bound(0));
    let label = tables.names.intern("a");
    let body = types.record(vec![(label, variable); limits::SUBSTITUTION as usize + 1]);
    let too_large = types.instantiate(body, &[Type::NAT]);
    assert!(types.renew_allowance());
    let around = types.arrow(too_large, Type::NAT);
    for (sub, sup) in [(too_large, Type::NAT), (Type::NAT, too_large), (around, around)] {
        assert_eq!(tables.solver().subtype(sub, sup), Verdict::Unknown);
    }
}

#[test]
fn a_join_keeps_what_both_types_offer() {
    assert_eq!(join("", "{a: Nat, b: Bool}", "{a: Int, c: Bool}"), "{a:Int}");
    assert_eq!(join("", "<a: Nat>", "<b: Bool>"), "<a:Nat, b:Bool>");
    assert_eq!(join("", "Nat -> Nat", "Int -> Int"), "Nat -> Int");
    assert_eq!(join("", "Ref Nat", "Ref Int"), "Source Int");
    assert_eq!(join("A; B <: A; C <: A;", "B", "C"), "A");
    assert_eq!(join("", "Nat", "Bool"), "Top");
}

#[test]
fn a_join_of_kernel_quantifiers_stays_kernel_only_if_their_bounds_are_equal() {
    let left = "All^K X<:Int. {a: X, b: X}";
    assert_eq!(join("", left, "All^K X<:Int. {a: X, c: X}"), "All^K X<:Int. {a:X}");
    assert_eq!(join("", left, "All^K X<:Nat. {a: X, c: X}"), "All X<:Nat. {a:X}");
}
