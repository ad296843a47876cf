//! Patterns that do not fit, or do not cover.

use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Arm, Literal, Pattern, Term, TermKind};

use super::{Encoded, NO_CONJUNCT, NO_SUBTYPE, UNBOUND, closed_type, encoded, label};

const DATA: &str = "data D = Plain | Holder Nat; data E = Other;";

/// Edits the arms of a `case` on `subject`.
fn edit_arms(
    subject: &str,
    arms: &str,
    mut edit: impl FnMut(&mut Tables, &mut Vec<Arm>),
) -> Encoded {
    encoded(&format!("{DATA} lambda v:{subject}. case v of {arms};")).each_term(|tables, term| {
        if let TermKind::Case { arms, .. } = &mut *term.kind {
            edit(tables, arms);
        }
    })
}

#[test]
fn a_pattern_at_another_type() {
    let no_constructor = "a constructor cannot match";
    let unknown_label = "a variant can have a label that its patterns do not know";
    for (pattern, fits, other, complaint) in [
        ("{}", "{a: Nat}", "Nat", NO_CONJUNCT),
        ("{}", "{a: Nat}", "Top", NO_CONJUNCT),
        ("{{}}", "{{}}", "{D}", NO_CONJUNCT),
        ("{a = _}", "{a: Nat}", "{b: Nat}", NO_CONJUNCT),
        ("1", "Nat", "Float", NO_SUBTYPE),
        ("-1", "Int", "Top", NO_SUBTYPE),
        ("1.5", "Float", "Nat", NO_SUBTYPE),
        ("true", "Bool", "Nat", NO_SUBTYPE),
        ("unit", "Unit", "Bool", NO_SUBTYPE),
        ("\"a\"", "String", "{}", NO_SUBTYPE),
        ("Plain", "D", "E", no_constructor),
        ("Holder _", "D", "Nat", no_constructor),
        ("<a = _>", "<a: Nat>", "<a: Nat, b: Nat>", unknown_label),
        ("<a = _>", "<a: Nat>", "{a: Nat}", unknown_label),
        ("<a = _>", "<a: Nat, b: Nat>", "<b: Nat>", NO_CONJUNCT),
        ("<a = 1>", "<a: Nat>", "<a: Bool>", NO_SUBTYPE),
    ] {
        let mut moved = None;
        let text = format!(
            "{DATA} lambda v:{fits}. case v of | {pattern} => 1 | _ => 2;
             lambda v:{other}. case v of | _ => 1 | _ => 2;"
        );
        let damaged = encoded(&text).each_term(|_, term| {
            if let TermKind::Case { arms, .. } = &mut *term.kind {
                arms[0].pattern = moved.get_or_insert_with(|| arms[0].pattern.clone()).clone();
            }
        });
        assert_eq!(damaged.complaint(), Some(complaint), "{pattern} at {other}");
    }
}

#[test]
fn a_guard_that_is_no_test_or_leaves_a_case_open() {
    let arms = "| Holder n if n > 1 => 1 | _ => 2";
    edit_arms("D", arms, |_, arms| arms[0].guard = Some(arms[0].body.clone()))
        .assert_refused(NO_SUBTYPE);
    edit_arms("D", arms, |_, arms| arms[1].guard = arms[0].guard.take()).assert_refused(UNBOUND);
    let always = Term::made(TermKind::Literal(Literal::Bool(true)));
    edit_arms("D", arms, |_, arms| arms[1].guard = Some(always.clone()))
        .assert_refused("a case is missing");
}

#[test]
fn a_dropped_arm() {
    for (subject, arms) in [
        ("D", "| Plain => 1 | Holder _ => 2"),
        ("Bool", "| true => 1 | false => 2"),
        ("Nat", "| 0 => 1 | _ => 2"),
        ("<a: Nat, b: Nat>", "| <a = n> => n | <b = n> => n"),
        ("{Bool, D}", "| {true, _} => 1 | {_, Plain} => 2 | {false, Holder n} => n"),
        ("Nat", "| n => n"),
    ] {
        edit_arms(subject, arms, |_, arms| drop(arms.pop())).assert_refused("a case is missing");
    }
}

#[test]
fn a_variant_that_hides_a_label() {
    edit_arms("<a: Nat, b: Nat>", "| <a = n> => n | _ => 0", |tables, arms| {
        arms.pop();
        if let Pattern::Variant { among, .. } = &mut arms[0].pattern {
            *among = closed_type(tables, "<a: Nat>");
        }
    })
    .assert_refused("a variant can have a label that its patterns do not know");
}

#[test]
fn a_malformed_constructor() {
    for (index, arity, complaint) in [
        (1, 0, "a constructor cannot match"),
        (1, 2, "a constructor cannot match"),
        (2, 0, "a constructor is not declared"),
    ] {
        edit_arms("D", "| Plain => 1 | _ => 2", |_, arms| {
            if let Pattern::Constructor(id, fields) = &mut arms[0].pattern {
                (id.index, *fields) = (index, vec![Pattern::Wildcard; arity]);
            }
        })
        .assert_refused(complaint);
    }
}

#[test]
fn a_malformed_record() {
    let edit_fields = |edit: fn(&mut Tables, &mut [(_, Pattern)])| {
        edit_arms("{a: Nat, b: Bool}", "| {a = n, b = _} => succ n", |tables, arms| {
            if let Pattern::Record(fields) = &mut arms[0].pattern {
                edit(tables, fields);
            }
        })
    };
    edit_fields(|_, fields| (fields[0].0, fields[1].0) = (fields[1].0, fields[0].0))
        .assert_refused(NO_SUBTYPE);
    edit_fields(|tables, fields| fields[1].0 = label(tables, "a"))
        .assert_refused("a label appears twice");
    edit_fields(|_, fields| fields[1].1 = fields[0].1.clone())
        .assert_refused("a variable is bound inside its own scope");
    edit_fields(|_, fields| fields[0].1 = Pattern::Literal(Literal::Nat(-1)))
        .assert_refused("a number is outside its type");
}
