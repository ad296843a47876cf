//! Types and terms of FK-⊤, and their encodings.

use fsub_frontend::print::{Style, show_term, show_types};
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{self, CommandKind};

use super::{Encoder, Program};
use crate::tests::check;

const STYLE: Style = Style { system: System::Wedge, unicode: false };

fn last_encoded(text: &str) -> (Tables, typed::CommandKind) {
    let mut tables = Tables::default();
    let source = check(&mut tables, text);
    let Program(mut program) = Encoder::default().encode(&mut tables, source).unwrap();
    (tables, program.commands.pop().unwrap().kind)
}

fn encoded_type(before: &str, ty: &str) -> String {
    let (tables, kind) = last_encoded(&format!("{before} x : {ty};"));
    let (_, ty) = kind.defined().next().unwrap();
    show_types(&tables, STYLE, &[ty]).texts.remove(0)
}

#[test]
fn a_kernel_bound_meets_every_occurrence_of_its_variable() {
    assert_eq!(encoded_type("", "All^K X<:Nat. X -> X"), r"All X. X /\ Nat -> X /\ Nat");
}

#[test]
fn a_top_bound_meets_only_the_occurrences_that_the_other_party_supplies() {
    assert_eq!(encoded_type("", "All^T X<:Nat. X -> X"), r"All X. X /\ Nat -> X");
    assert_eq!(encoded_type("", "{Some^T X<:Nat, X -> X}"), r"{Some X, X -> X /\ Nat}");
}

#[test]
fn an_invariant_part_is_split_in_two() {
    assert_eq!(encoded_type("", "Ref Nat"), r"Source Nat /\ Sink Nat");
    assert_eq!(encoded_type("data Both A = Both (A -> A);", "Both Nat"), "Both Nat Nat");
}

#[test]
fn a_type_abstraction_moves_its_bound_into_the_annotations() {
    let (tables, kind) = last_encoded("lambda X<:Nat. lambda x:X. x;");
    let CommandKind::Evaluate(term, _) = kind else { panic!() };
    assert_eq!(show_term(&tables, STYLE, &term), r"lambda X. lambda x:X /\ Nat. x");
}
