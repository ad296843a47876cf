//! What each system says is so by that system's own rules.

use fsub::internal::{Files, read_in};
use fsub_frontend::solver::Verdict::{self, No, Yes};
use fsub_frontend::typed::CommandKind;
use fsub_frontend::typing::Form;
use fsub_generator::{Annotations, Settings, Typing, typing};
use fsub_theory::{Calculus, Detail, Judge};

use crate::compiler::{INFERRED, Session};
use crate::paper::{checked, checked_with, explicit, judgments, verdicts};
use crate::property::{Outcome, for_all, require};
use crate::validator::validate;

/// Questions about the term of `typing`, first in place and then as a definition.
fn defined_and_inlined(Typing { prelude, context, term, ty, other }: Typing) -> [String; 2] {
    let start = format!("{prelude}{};\n", context.join(";\n"));
    let questions =
        |subject: &str| format!("#check {subject} : {ty};\n#check {subject} : {};\n", other.0);
    [
        format!("{start}subject = {term};\n{}", questions("subject")),
        format!("{start}{}", questions(&term)),
    ]
}

#[test]
fn each_yes_has_a_derivation_by_the_rules_of_its_system() {
    let census = for_all(1_000, |settings, seed| {
        let settings = explicit(settings, true);
        let text = match seed.number % 13 {
            0..4 => defined_and_inlined(typing(settings, seed))[0].clone(),
            choice => judgments(settings, seed, choice < 7),
        };
        let (mut compiler, program) = checked(&text)?;
        let mut validated = 0;
        for calculus in Calculus::ALL {
            let other = read_in(&mut compiler, &program, calculus, &mut Files);
            let (own, tables) = (other.as_ref().unwrap_or(&program), &mut compiler.tables);
            let (mut judge, mut values) = (Judge::new(own.system), Vec::new());
            for command in &own.commands {
                let is_derived = judge.admit(tables, command);
                let verdict = match command.kind {
                    CommandKind::Judgment(..) => judge.verdict(tables, &command.kind),
                    _ => Some(if is_derived { Yes } else { No }),
                };
                let detail = Detail { form: Form::Declarative, size: 5_000 };
                for (_, derivation) in judge.derivations(tables, &command.kind, detail) {
                    let is_valid = validate(&mut tables.types, own.system, &values, &derivation);
                    let claim = "just the derivations of what holds are valid";
                    require(is_valid == (verdict == Some(Yes)), claim, &text, || {
                        format!("{calculus:?}")
                    })?;
                    validated += usize::from(is_valid);
                }
                values.extend(command.kind.definitions().iter().filter(|_| is_derived));
            }
        }
        Ok(if validated >= Calculus::ALL.len() { "validated" } else { "not validated" })
    });
    census.assert_share("validated", 60);
}

fn columns(text: &str) -> Outcome<Vec<Option<Verdict>>> {
    let (mut compiler, program) = checked_with(text, INFERRED)?;
    Ok(Calculus::ALL
        .into_iter()
        .flat_map(|calculus| verdicts(&mut compiler, &program, calculus))
        .collect())
}

#[test]
fn inlining_and_writing_out_arguments_turn_no_answer_round() {
    let census = for_all(600, |settings, seed| {
        let annotations =
            if seed.number % 3 == 0 { Annotations::All } else { settings.annotations };
        let [defined, inlined] = defined_and_inlined(typing(
            Settings { annotations, core_only: seed.number % 11 < 4, family: false, ..settings },
            seed,
        ));
        let session = Session::check(&defined, INFERRED)?;
        if session.is_refused()? {
            return Ok("in need of its type");
        }
        let all = [columns(&defined)?, columns(&inlined)?, columns(&session.core()?)?];
        for other in &all[1..] {
            let is_opposite =
                |pair| matches!(pair, (&Some(Yes), &Some(No)) | (&Some(No), &Some(Yes)));
            require(
                !all[0].iter().zip(other).any(is_opposite),
                "no answer turns round",
                &defined,
                || format!("{all:?}"),
            )?;
        }
        Ok(if all[0].contains(&Some(No)) { "with a no" } else { "without a no" })
    });
    census.assert_share("with a no", 8);
}
