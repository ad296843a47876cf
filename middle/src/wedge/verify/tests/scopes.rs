//! Variables that are unbound, that escape, or that are captured.

use fsub_frontend::source::Span;
use fsub_frontend::typed::{CommandKind, Opening, TermKind};
use fsub_frontend::types::{Node, Type};

use super::{Encoded, UNBOUND, UNBOUND_TYPE, encoded, new_type_var, term_var};

/// Has every kind of command and of term that carries a type, but no variant pattern, whose type
/// serves only as a list of labels.
const EVERY_FORM: &str = "
    data Chain A = End | Link A (Chain A);
    A; assumed : A;
    def count [X <: {n: Nat}] (chain: Chain X) : Nat =
      case chain of | End => 0 | Link x rest => x.n + count [X] rest;
    counter = {*Nat, {start = 1, read = lambda n:Nat. n}} as {Some C, {start: C, read: C -> Nat}};
    {C, c} = counter;
    let {D, d} = counter in (unit; if true then d.read d.start else c.read c.start);
    letrec loop : Nat -> Top = lambda n:Nat. <again = loop n> in inert[A];
    #sub B <: A |- B <: A;
    #check a : A |- a : Top;
    #type assumed;
    #normalize (lambda n:Nat. n) 1;
    #equal u : Unit |- u = u : Unit;";

/// Damages each annotation in turn, and nothing else.
fn at_each_annotation(damage: impl Fn(&mut Encoded) -> Type, complaint: &str) {
    let mut intact = encoded(EVERY_FORM);
    let (wrong, mut annotations) = (damage(&mut intact), 0);
    intact.clone().each_type(|_, ty| {
        annotations += 1;
        ty
    });
    assert!(annotations > 25);
    for target in 1..=annotations {
        let mut seen = 0;
        let damaged = intact.clone().each_type(|tables, ty| {
            seen += 1;
            // The meet keeps all that the annotation said, so only its scope can be at fault.
            if seen == target { tables.types.intern(Node::Meet(ty, wrong)) } else { ty }
        });
        assert_eq!(damaged.complaint(), Some(complaint), "annotation {target}");
    }
}

#[test]
fn an_unbound_type_variable_anywhere() {
    let stray = |program: &mut Encoded| {
        let var = new_type_var(&mut program.tables, Type::TOP);
        program.tables.types.var(var)
    };
    at_each_annotation(stray, UNBOUND_TYPE);
}

#[test]
fn an_index_without_its_quantifier_anywhere() {
    let loose = |program: &mut Encoded| program.tables.types.intern(Node::Bound(0));
    at_each_annotation(loose, "a type variable has no quantifier");
}

#[test]
fn an_unbound_variable_anywhere() {
    let mut intact = encoded(EVERY_FORM);
    let (stray, mut terms) = (intact.tables.declare_var("stray", Span::default()), 0);
    intact.clone().each_term(|_, _| terms += 1);
    assert!(terms > 40);
    for target in 1..=terms {
        let mut seen = 0;
        let damaged = intact.clone().each_term(|_, term| {
            seen += 1;
            if seen == target {
                *term.kind = TermKind::Var(stray);
            }
        });
        assert_eq!(damaged.complaint(), Some(UNBOUND), "term {target}");
    }
}

#[test]
fn a_variable_outside_its_scope() {
    for text in [
        "{lambda x:Nat. x, 7};",
        "{let x = 1 in x, 7};",
        "let x = 7 in 1;",
        "{fix (lambda x:Nat. 1), 7};",
        "case 1 of | x => 1 | _ => 7;",
        "{let {X, x} = {*Nat, 1} as {Some X, Nat} in 1, 7};",
        "#type x : Nat |- x; 7;",
        "7; x = 1;",
        "x = 7;",
    ] {
        encoded(text)
            .edit_term("7", |tables, kind| *kind = TermKind::Var(term_var(tables, "x")))
            .assert_refused(UNBOUND);
    }
}

/// Puts the first annotation that prints as `X` in the place of the one that prints as `Bool`.
fn leak(text: &str) -> Encoded {
    let mut leaked = Type::TOP;
    let program = encoded(text).edit_type("X", |_, ty| {
        leaked = ty;
        ty
    });
    program.edit_type("Bool", |_, _| leaked)
}

#[test]
fn a_type_variable_outside_its_scope() {
    for text in [
        "{lambda X. lambda x:X. x, lambda b:Bool. 1} as Top;",
        "{lambda X. lambda x:X. x, lambda Y. lambda b:Bool. 1} as Top;",
        "{let {X, x} = {*Nat, 1} as {Some Y, Y} in 1, lambda b:Bool. 1} as Top;",
        "#type X, x : X |- 1; (lambda b:Bool. 1) as Top;",
        "(lambda b:Bool. 1) as Top; X; x : X;",
    ] {
        leak(text).assert_refused(UNBOUND_TYPE);
    }
}

#[test]
fn an_abstract_type_that_escapes() {
    encoded("{let {X, x} = {*Nat, 1} as {Some Y, Y} in x as Top} as Top;")
        .each_term(|_, term| {
            if let TermKind::Unpack { opening, body, ty } = &mut *term.kind {
                (*body.kind, *ty) = (TermKind::Var(opening.var), opening.contents);
            }
        })
        .assert_refused(UNBOUND_TYPE);
}

const CAPTURE: &str = "a type variable is bound inside its own scope";

#[test]
fn a_type_abstraction_that_captures() {
    let mut outer = None;
    encoded("(lambda X. lambda x:X. {lambda Y. x}) as Top;")
        .each_term(|_, term| {
            if let TermKind::TypeLambda(var, _) = &mut *term.kind {
                *var = *outer.get_or_insert(*var);
            }
        })
        .assert_refused(CAPTURE);
}

#[test]
fn two_packages_opened_with_one_type() {
    let mut program = encoded("p = {*Nat, 1} as {Some X, X}; {A, a} = p; {B, b} = p;");
    let CommandKind::Open(first) = program.command(1).clone() else { panic!("no opening") };
    if let CommandKind::Open(second) = program.command(2) {
        *second = Opening { var: second.var, ..first };
    }
    program.assert_refused(CAPTURE);
}

#[test]
fn type_abstractions_out_of_order() {
    encoded("(lambda X. lambda Y. 1) as Top;")
        .edit_term("lambda X", |tables, kind| {
            if let TermKind::TypeLambda(var, _) = kind {
                *var = new_type_var(tables, Type::TOP);
            }
        })
        .assert_refused("type variables are bound out of order");
}

#[test]
fn a_variable_bound_twice() {
    encoded("x = 1; lambda y:String. 2;")
        .edit_term("lambda y", |tables, kind| {
            if let TermKind::Lambda(var, ..) = kind {
                *var = term_var(tables, "x");
            }
        })
        .assert_refused("a variable is bound inside its own scope");
}

#[test]
fn a_declaration_that_is_gone() {
    encoded("X; Pair = {X, X};").without_command(0).assert_refused(UNBOUND_TYPE);
    encoded("X; data Box = Box X;").without_command(0).assert_refused(UNBOUND_TYPE);
    encoded("x = 1; x;").without_command(0).assert_refused(UNBOUND);
    encoded("data D = C; C as Top;")
        .without_command(0)
        .assert_refused("a constructor is not declared");
}
