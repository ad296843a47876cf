//! What the checker accepts and refuses, and what becomes of a program that it accepts.

use fsub_frontend::errors::Code;
use fsub_generator::{
    Annotations, Fault, Feature, Program, Seed, Settings, ill_typed_program, program,
};

use crate::compiler::{EXPLICIT, INFERRED, STEPS, Session, interpret};
use crate::property::{Outcome, for_all, require};

pub const WELL_TYPED: &str = "a well-typed program is accepted";

#[test]
fn the_generator_reaches_every_feature() {
    const PROGRAMS: u64 = 1_000;
    for system in 0..2 {
        let seeds = (0..PROGRAMS).map(|index| 2 * index + system);
        let made: Vec<_> =
            seeds.map(|number| program(Settings::of_seed(number), &Seed::new(number))).collect();
        for feature in Feature::ALL {
            let count = made.iter().filter(|each| each.features.contains(feature)).count() as u64;
            println!(
                "{:?} {feature:?}: {}%",
                Settings::of_seed(system).system,
                count * 100 / PROGRAMS
            );
            assert!(count * 200 >= PROGRAMS, "only {count} programs have {feature:?}");
        }
        let lacks_family = |it: &&Program| Feature::FAMILY.iter().all(|f| !it.features.contains(f));
        let count = made.iter().filter(lacks_family).count() as u64;
        assert!(count * 2 >= PROGRAMS, "only {count} programs do without the family");
    }
}

#[test]
fn well_typed_programs_check_and_verify() {
    for_all(400, |settings, seed| {
        let text = program(settings, seed).text;
        Session::check(&text, INFERRED)?.accepted(WELL_TYPED)?.verify().map(|_| "verified")
    });
}

#[test]
fn programs_of_the_core_calculus_check_and_verify() {
    for_all(200, |settings, seed| {
        let text =
            program(Settings { core_only: true, annotations: Annotations::All, ..settings }, seed)
                .text;
        Session::check(&text, EXPLICIT)?.accepted(WELL_TYPED)?.verify().map(|_| "verified")
    });
}

#[test]
fn wrong_patterns_and_misused_variables_are_refused() {
    let census = for_all(400, |settings, seed| {
        let fault = if seed.number % 11 < 3 { Fault::Misuse } else { Fault::Pattern };
        let Some(made) = ill_typed_program(settings, fault, seed) else {
            return Ok("without a fault");
        };
        let is_refused = Session::check(&made.text, INFERRED)?.is_refused()?;
        let claim = format!("a program with the fault {fault:?} is refused");
        require(is_refused, &claim, &made.text, String::new).map(|()| "refused")
    });
    census.assert_share("refused", 50);
}

#[test]
fn near_misses_are_refused_with_one_error() {
    let census = for_all(200, |settings, seed| {
        let Some(made) = ill_typed_program(settings, Fault::Mismatch, seed) else {
            return Ok("without a fault");
        };
        let errors = Session::check(&made.text, INFERRED)?.errors();
        let claim = "a near miss is refused with one error";
        require(errors == [Code::Mismatch], claim, &made.text, || format!("{errors:?}"))
            .map(|()| "refused")
    });
    census.assert_share("refused", 50);
}

#[test]
fn inference_changes_no_program_that_checks_without_it() {
    for_all(100, |settings, seed| {
        let text = program(Settings { annotations: Annotations::All, ..settings }, seed).text;
        let core = |options| Session::check(&text, options)?.accepted(WELL_TYPED)?.core();
        let (inferred, explicit) = (core(INFERRED)?, core(EXPLICIT)?);
        require(inferred == explicit, "inference changes nothing", &text, || inferred.clone())
            .map(|()| "the same")
    });
}

/// Inference may refuse these programs, or choose other types than the generator had in mind.
#[test]
fn what_inference_guesses_is_sound() {
    let census = for_all(100, |settings, seed| {
        let settings = Settings { annotations: Annotations::Few, ..settings.with_free_terms() };
        let text = program(settings, seed).text;
        if !Session::check(&text, INFERRED)?.errors().is_empty() {
            return Ok("refused");
        }
        reads_back(&text).map(|_| "accepted")
    });
    census.assert_share("accepted", 30);
    census.assert_share("refused", 5);
}

#[test]
fn printed_programs_read_back_with_the_same_results() {
    for_all(100, |settings, seed| reads_back(&program(settings, seed).text))
        .assert_share("the same", 75);
}

/// Whether `emit core` and `emit fwedge` check without inference, and do what `text` does.
pub fn reads_back(text: &str) -> Outcome {
    let session = || Session::check(text, INFERRED)?.accepted(WELL_TYPED);
    let original = session()?.interpret(STEPS)?;
    let mut kind = "the same";
    for (stage, printed) in [("core", session()?.core()?), ("fwedge", session()?.verify()?()?)] {
        let again = interpret(&printed, EXPLICIT, &format!("`emit {stage}` reads back"))?;
        if [original.error, again.error].contains(&Some(Code::Limit)) {
            kind = "too long to compare";
            continue;
        }
        let is_same = (&again.results, again.error) == (&original.results, original.error);
        let details = || format!("{printed}\n{original:?}\n{again:?}");
        require(is_same, &format!("`emit {stage}` has the same results"), text, details)?;
    }
    Ok(kind)
}
