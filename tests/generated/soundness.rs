//! Programs whose verdict nobody knows: mutants, and generated programs that leave much to inference.
//!
//! Either verdict may be right, but each has consequences that can be checked.

use std::fs;
use std::path::{Path, PathBuf};

use fsub_generator::{doubtful_program, mutant};

use crate::compiler::{EXPLICIT, INFERRED, STEPS, Session};
use crate::property::{Outcome, for_all, require};
use crate::running::runs_alike;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn verdicts_on_doubtful_programs_are_sound() {
    let census = for_all(400, |settings, seed| {
        is_sound(Session::check(&doubtful_program(settings, seed).text, INFERRED)?)
    });
    census.assert_share("refused", 25);
    census.assert_share("finished", 10);
}

#[test]
fn verdicts_on_mutants_are_sound() {
    let originals = originals();
    let census = for_all(300, |_, seed| {
        let (path, original) = &originals[seed.number as usize % originals.len()];
        is_sound(Session::check_as(path, &mutant(original, seed), INFERRED)?)
    });
    census.assert_share("refused", 25);
    census.assert_share("finished", 15);
}

fn is_sound(session: Session) -> Outcome {
    if session.is_refused()? {
        return Ok("refused");
    }
    let core = session.core()?;
    let is_explicit = Session::check(&core, EXPLICIT)?.accepted("").map_err(|it| it.details);
    let details = || format!("{core}\n{}", is_explicit.as_ref().err().unwrap());
    require(
        is_explicit.is_ok(),
        "what is accepted passes the explicit rules",
        session.text,
        details,
    )?;
    runs_alike(&session, STEPS, false)
}

/// The examples and the test programs, and each module of the library followed by its tests.
fn originals() -> Vec<(PathBuf, String)> {
    let (root, read) = (Path::new(ROOT), |path: &Path| fs::read_to_string(path).unwrap());
    let programs = ["examples", "tests/programs"].map(|folder| sources_in(&root.join(folder)));
    let mut found: Vec<_> = programs.concat().iter().map(|it| (it.clone(), read(it))).collect();
    for module in sources_in(&root.join("std")) {
        let tests = root.join("tests/programs/std").join(module.file_name().unwrap());
        let text = with_library_inlined(&read(&tests), &mut Vec::new());
        found.push((tests, text));
    }
    found
}

/// `text` with the source of each module in place of its first import.
fn with_library_inlined(text: &str, seen: &mut Vec<String>) -> String {
    let inline = |line: &str| match line.strip_prefix("import \"").and_then(|it| it.split_once('"'))
    {
        Some((module, _)) if seen.iter().any(|it| it == module) => String::new(),
        Some((module, _)) => {
            seen.push(module.to_owned());
            let source = fs::read_to_string(format!("{ROOT}/{module}.fsub")).unwrap();
            with_library_inlined(&source, seen)
        }
        None => format!("{line}\n"),
    };
    text.lines().map(inline).collect()
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(sources_in(&path));
        } else if path.extension().is_some_and(|it| it == "fsub" || it == "f") {
            found.push(path);
        }
    }
    found.sort();
    found
}
