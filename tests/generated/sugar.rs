//! A program with sugar does what its expansion in the older syntax does.

use fsub_frontend::errors::Code;
use fsub_generator::{Feature, Seed, Settings, Theme, expansion, program};

use crate::checking::{WELL_TYPED, reads_back};
use crate::compiler::{INFERRED, STEPS, Session};
use crate::property::{Outcome, for_all, require};
use crate::running::runs_alike;

/// The interpreter is cheap, so this tries more seeds than the next can.
#[test]
fn sugar_means_its_expansion() {
    for_all(150, |settings, seed| agrees_with_expansion(settings, seed, |_| Ok("the same")))
        .assert_share("the same", 80);
}

#[test]
fn sugar_and_its_expansion_agree_in_all_ways() {
    let census = for_all(11, |settings, seed| {
        agrees_with_expansion(settings, seed, |[sugared, expanded]| {
            reads_back(sugared.text)?;
            runs_alike(expanded, STEPS, false)?;
            runs_alike(sugared, STEPS, false)
        })
    });
    census.assert_share("finished", 60);
}

/// Compares the two spellings of a program in the interpreter, and then hands them to `further`.
fn agrees_with_expansion(
    settings: Settings,
    seed: &Seed,
    further: impl Fn([&Session; 2]) -> Outcome,
) -> Outcome {
    use Theme::{General, Handlers, Library, Modules};
    // The length has no factor in common with the periods of the other settings.
    let themes = [
        General, Modules, General, Library, General, Modules, General, Handlers, General, Library,
        General,
    ];
    let theme = themes[seed.number as usize % themes.len()];
    let settings = Settings { sugar: true, theme, ..settings };
    let (made, plain) = (program(settings, seed), expansion(settings, seed).text);
    if !Feature::SUGAR.iter().any(|feature| made.features.contains(feature)) {
        return Ok("without sugar");
    }
    require(made.text != plain, "an expansion is another text", &plain, String::new)?;
    let expanded = Session::check(&plain, INFERRED)?.accepted("an expansion is accepted")?;
    let sugared = Session::check(&made.text, INFERRED)?.accepted(WELL_TYPED)?;
    let (found, expected) = (sugared.interpret(STEPS)?, expanded.interpret(STEPS)?);
    if [found.error, expected.error].contains(&Some(Code::Limit)) {
        return Ok("too long to compare");
    }
    let is_same = (&found.results, found.error) == (&expected.results, expected.error);
    let details = || format!("{plain}\n{found:?}\n{expected:?}");
    require(is_same, "sugar does what its expansion does", &made.text, details)?;
    further([&sugared, &expanded])
}
