//! The derivations of well-typed terms, and proposals that a faulty inference might make.

use super::{Claim, Context, Derivation, Form, Obstacle, Refusal, Typing, Variant};
use crate::solver::Verdict;
use crate::system::System;
use crate::tables::Tables;
use crate::tests::{program, show};
use crate::typed::{CommandKind, Question, Term, TermKind};
use crate::types::Type;

fn unified() -> Variant {
    Variant::of(System::Unified)
}

/// The last command of `text`, with the context that all of them make.
fn last_command(text: &str) -> (Tables, Context, CommandKind) {
    let ((tables, mut program), mut context) = (program(text), Context::default());
    program.commands.iter().for_each(|command| context.admit(&command.kind));
    (tables, context, program.commands.pop().unwrap().kind)
}

/// The rules about terms in a derivation, each with its premises in parentheses.
fn outline(derivation: &Derivation) -> String {
    let premises: Vec<String> = derivation.premises.iter().map(outline).collect();
    let rule = derivation.rule.unwrap_or("<:");
    if premises.is_empty() { rule.to_owned() } else { format!("{rule}({})", premises.join(" ")) }
}

/// The minimal type of the last term of `text`, and the outline of its derivation.
fn derive(text: &str) -> (String, String) {
    let (mut tables, context, kind) = last_command(text);
    let claim = Claim::IsTypable(kind.terms()[0]);
    let derivation = Typing::new(&mut tables, &context, unified()).derive(claim, Form::Declarative);
    let unrecorded = Typing::new(&mut tables, &context, unified()).judge(claim);
    let (_, ty) = derivation.statement.types()[0];
    assert_eq!(unrecorded, Ok(ty));
    (show(&tables, ty), outline(&derivation))
}

/// What becomes of the last term of `text` after `damage`.
fn damaged(text: &str, damage: impl FnOnce(&mut Tables, &mut TermKind)) -> Option<Refusal> {
    let (mut tables, context, kind) = last_command(text);
    let mut term: Term = kind.terms()[0].clone();
    damage(&mut tables, &mut term.kind);
    Typing::new(&mut tables, &context, unified())
        .derive(Claim::IsTypable(&term), Form::Declarative)
        .refusal
}

#[test]
fn a_type_abstraction_has_a_kernel_type() {
    let (ty, rules) = derive("lambda X<:Nat. lambda x:X. x;");
    assert_eq!((&*ty, &*rules), ("All^K X<:Nat. X -> X", "∀-i(→-i(var))"));
}

#[test]
fn an_application_promotes_the_function_and_subsumes_the_argument() {
    let (ty, rules) = derive("F <: Top -> Nat; f : F; f f;");
    assert_eq!((&*ty, &*rules), ("Nat", "→-e(sub(var <:) sub(var <:))"));
}

#[test]
fn an_instantiation_checks_the_bound_and_substitutes() {
    let (ty, rules) = derive("f : All X<:Int. X -> X; f [Nat];");
    assert_eq!((&*ty, &*rules), ("Nat -> Nat", "∀-e(var <:)"));
}

#[test]
fn a_type_argument_must_be_within_its_bound_and_have_no_hole() {
    let with = |argument| {
        damaged("f : All X<:Int. Unit; f [Nat];", |_, kind| {
            let TermKind::Instantiate(_, ty) = kind else { panic!() };
            *ty = argument;
        })
    };
    assert_eq!(with(Type::INT), None);
    assert_eq!(with(Type::BOOL), Some(Refusal::FalsePremise));
    assert_eq!(with(Type::HOLE), Some(Obstacle::Untyped.into()));
}

#[test]
fn the_type_of_an_if_must_suit_both_branches() {
    let outcome = damaged("if true then 1 else -1;", |_, kind| {
        let TermKind::If { ty, .. } = kind else { panic!() };
        *ty = Type::NAT;
    });
    assert_eq!(outcome, Some(Refusal::FalsePremise));
}

#[test]
fn an_opened_package_gives_away_neither_its_witness_nor_its_abstract_type() {
    let text = "p : {Some X, X}; let {X, x} = p in (x as X) as Top;";
    let escaping = damaged(text, |tables, kind| {
        let TermKind::Unpack { opening, body, ty } = kind else { panic!() };
        (*body.kind, *ty) = (TermKind::Var(opening.var), tables.types.var(opening.type_var));
    });
    let revealing = damaged(text, |_, kind| {
        let TermKind::Unpack { opening, body, .. } = kind else { panic!() };
        (*body.kind, opening.contents) = (TermKind::Var(opening.var), Type::NAT);
    });
    assert_eq!(escaping, Some(Obstacle::Escape.into()));
    assert_eq!(revealing, Some(Refusal::FalsePremise));
}

#[test]
fn the_answers_to_judgments_are_not_taken_on_trust() {
    let (mut tables, context, mut kind) = last_command("#type 1;");
    let CommandKind::Judgment(_, Question::Type(term, ty)) = &mut kind else { panic!() };
    let wrong_yes = Question::Check(term.clone(), Type::BOOL, Verdict::Yes);
    *ty = Type::TOP;
    assert_eq!(super::check_command(&mut tables, &context, unified(), &mut kind), Ok(()));
    assert!(matches!(kind, CommandKind::Judgment(_, Question::Type(_, Type::NAT))));
    let mut kind = CommandKind::Judgment(Vec::new(), wrong_yes);
    assert!(super::check_command(&mut tables, &context, unified(), &mut kind).is_err());
}
