//! Wrong parts of terms, and wrong annotations on them.

use fsub_frontend::primitive::{Arithmetic, Comparison, INT_MAX};
use fsub_frontend::typed::{Literal, Operator, Predefined, TermKind};
use fsub_frontend::types::Base;

use super::{NO_CONJUNCT, NO_SUBTYPE, UNBOUND, encoded, label};

#[test]
fn a_part_of_the_wrong_type() {
    for (text, old, new, complaint) in [
        ("(lambda n:Nat. n) 7;", "7", "-7", NO_CONJUNCT),
        ("{lambda n:Nat. n}.1 7;", "lambda n", "1", NO_CONJUNCT),
        ("{lambda X. 1}.1 [Nat];", "lambda X", "lambda n:Nat. 1", NO_CONJUNCT),
        ("println \"a\";", "\"a\"", "7", NO_CONJUNCT),
        ("data D = C Nat; C 7;", "7", "true", NO_CONJUNCT),
        ("({7} as {Nat}) as Top;", "7", "-7", NO_SUBTYPE),
        ("7;", "7", "true", NO_SUBTYPE),
        ("n : Nat = 7;", "7", "true", NO_SUBTYPE),
        ("def f (n: Nat) : Nat = if true then f n else 7;", "7", "true", NO_SUBTYPE),
        ("let n = 7 in succ n;", "7", "true", NO_SUBTYPE),
        ("{fix (lambda n:Nat. 7)} as Top;", "7", "true", NO_SUBTYPE),
        ("(unit; 1);", "unit", "7", NO_SUBTYPE),
        ("if true then 1 else 2;", "true", "7", NO_SUBTYPE),
        ("(if true then 7 else 2) + 1;", "7", "unit", NO_SUBTYPE),
        ("(if true then 1 else 7) + 1;", "7", "unit", NO_SUBTYPE),
        ("case 1 of | 0 => 7 | _ => 2;", "7", "unit", NO_SUBTYPE),
        ("case 7 of | 0 => 1 | _ => 2;", "7", "2.5", NO_SUBTYPE),
        ("{a = 7};", "{a", "{b = 7}", NO_SUBTYPE),
        ("<a = 7>;", "<a", "<b = 7>", NO_SUBTYPE),
        ("{*Nat, 7} as {Some X, X};", "7", "true", NO_SUBTYPE),
        ("let {X, x} = {*Nat, 1} as {Some X, X} in 2;", "{*", "1", NO_SUBTYPE),
        ("let {X, x} = {*Nat, 1} as {Some X, X} in 7;", "7", "unit", NO_SUBTYPE),
        ("1 + 7;", "7", "-7", NO_SUBTYPE),
        ("\"a\" ++ \"b\";", "\"b\"", "7", NO_SUBTYPE),
        ("!(ref 1);", "ref", "7", NO_CONJUNCT),
        ("(ref 1) := 7;", "7", "-7", NO_CONJUNCT),
        ("!{ref 1}.1;", "ref", "arrayMake 1 1", NO_CONJUNCT),
        ("#check 7 : Nat;", "7", "-7", NO_SUBTYPE),
        ("#equal 7 = 1 : Nat;", "7", "-7", NO_SUBTYPE),
        ("#equal 1 = 7 : Nat;", "7", "-7", NO_SUBTYPE),
    ] {
        assert_eq!(encoded(text).with_term(old, new).complaint(), Some(complaint), "{text}");
    }
}

#[test]
fn a_wrong_annotation() {
    for (text, old, new, complaint) in [
        ("lambda n:Nat. succ n;", "Nat", "Int", NO_SUBTYPE),
        ("(lambda n:Int. unit) (-1);", "Int", "Nat", NO_CONJUNCT),
        ("(lambda X. lambda x:X. unit) [Nat] 1;", "Nat", "Bool", NO_CONJUNCT),
        ("(lambda X<:Int. lambda x:X. unit) [Nat] 1;", "Nat", "Bool", NO_CONJUNCT),
        ("{if true then 1 else -1} as Top;", "Int", "Nat", NO_SUBTYPE),
        ("{case unit of | _ => -1} as Top;", "Int", "Nat", NO_SUBTYPE),
        ("case -1 of | n => unit;", "Int", "Nat", NO_SUBTYPE),
        ("{fix (lambda n:Int. -1)} as Top;", "Int", "Nat", NO_SUBTYPE),
        ("{*Int, -1} as {Some X, X};", "Int", "Nat", NO_SUBTYPE),
        ("{*Nat, 1} as {Some X, X};", "{Some X, X}", "All X. X", "a type is no package type"),
        ("let {Y, y} = {*Nat, 1} as {Some X, X} in unit;", "Y", "Nat", NO_SUBTYPE),
    ] {
        assert_eq!(encoded(text).with_type(old, new).complaint(), Some(complaint), "{text}");
    }
}

#[test]
fn a_witness_outside_its_bound() {
    encoded("{*Nat, 1} as {Some X<:Nat, X};")
        .with_type("Nat", "Bool")
        .with_term("1", "true")
        .assert_refused(NO_SUBTYPE);
}

#[test]
fn a_dropped_instantiation() {
    encoded("f = lambda X. lambda x:X. x; {f [Nat] 1};")
        .each_term(|_, term| {
            if let TermKind::Instantiate(function, _) = &*term.kind {
                *term = function.clone();
            }
        })
        .assert_refused(NO_CONJUNCT);
}

#[test]
fn a_wrong_field() {
    for (field, complaint) in [("b", NO_SUBTYPE), ("c", NO_CONJUNCT)] {
        encoded("r = {a = 1, b = true}; r.a;")
            .edit_term("r.a", |tables, kind| {
                if let TermKind::Project(_, own) = kind {
                    *own = label(tables, field);
                }
            })
            .assert_refused(complaint);
    }
    encoded("{a = 1, b = true} as {a: Nat};")
        .each_term(|_, term| {
            if let TermKind::Record(fields) = &mut *term.kind {
                fields[1].0 = fields[0].0;
            }
        })
        .assert_refused("a label appears twice");
}

#[test]
fn a_wrong_operator() {
    let operands = "an operator has the wrong operands";
    let no_number = "arithmetic is done on what is no number";
    for (text, wrong, complaint) in [
        ("1 + 2;", Operator::Succ, operands),
        ("succ 1;", Operator::Arithmetic(Arithmetic::Add, Base::Nat), operands),
        ("lambda r:Ref Unit. r := unit;", Operator::Dereference, operands),
        ("lambda r:Ref Unit. !r;", Operator::Assign, operands),
        ("\"a\" ++ \"b\";", Operator::Arithmetic(Arithmetic::Add, Base::String), no_number),
        ("lambda r:Ref Bool. !r;", Operator::Negate(Base::Bool), no_number),
        ("1 + 2;", Operator::Arithmetic(Arithmetic::Subtract, Base::Nat), NO_SUBTYPE),
        ("1.0 < 2.0;", Operator::Compare(Comparison::Equal, Base::Int), NO_SUBTYPE),
    ] {
        let damaged = encoded(text).each_term(|_, term| {
            if let TermKind::Operate(operator, _) = &mut *term.kind {
                *operator = wrong;
            }
        });
        assert_eq!(damaged.complaint(), Some(complaint), "{text}");
    }
}

#[test]
fn a_wrong_constant() {
    let outside = "a number is outside its type";
    for (wrong, complaint) in [
        (TermKind::Literal(Literal::Nat(-1)), outside),
        (TermKind::Literal(Literal::Int(INT_MAX + 1)), outside),
        (TermKind::Predefined(Predefined::Not), NO_SUBTYPE),
        (TermKind::Error, UNBOUND),
    ] {
        encoded("-7;").edit_term("-7", |_, kind| *kind = wrong).assert_refused(complaint);
    }
    for (index, complaint) in [(1, NO_SUBTYPE), (2, "a constructor is not declared")] {
        encoded("data D = Plain | Holder Nat; Plain;")
            .edit_term("Plain", |_, kind| {
                if let TermKind::Constructor(id) = kind {
                    id.index = index;
                }
            })
            .assert_refused(complaint);
    }
}
