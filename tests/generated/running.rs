//! The four ways of running a program agree on its values, its output and its error.

use std::fs;
use std::path::Path;

use fsub_frontend::errors::Code;
use fsub_generator::program;

use crate::checking::WELL_TYPED;
use crate::compiler::{INFERRED, Session, Way, interpret};
use crate::property::{for_all, require};

#[test]
fn all_ways_of_running_agree() {
    // Wrong machine code can end the process, and then this file is all that is left.
    let last =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("running-{}.fsub", std::process::id()));
    let census = for_all(200, |settings, seed| {
        let text = program(settings, seed).text;
        let expected = interpret(&text, INFERRED, WELL_TYPED)?;
        if expected.error == Some(Code::Limit) {
            return Ok("too long to compare");
        }
        fs::write(&last, &text).unwrap();
        for way in [Way::Unoptimised, Way::Optimised, Way::Stressed] {
            let found = Session::check(&text, INFERRED)?.run(way)?;
            let claim = format!("the run {way:?} agrees with the interpreter");
            require(found == expected, &claim, &text, || format!("{expected:?}\n{found:?}"))?;
        }
        Ok(if expected.error.is_some() { "stopped by an error" } else { "finished" })
    });
    fs::remove_file(last).unwrap();
    census.assert_share("finished", 65);
    census.assert_share("stopped by an error", 3);
}
