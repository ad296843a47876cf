//! The formatter's promises, on programs with comments and line breaks put in at random.

use std::fs;
use std::path::{Path, PathBuf};

use fsub_frontend::format::format_source;
use fsub_frontend::names::Names;
use fsub_frontend::source::Sources;
use fsub_frontend::syntax::{Dialect, parse, qualify, tokenize};
use fsub_generator::{Choices, Seed, mutant, program};

use crate::property::{Outcome, for_all, require, without_panic};

/// What is put between two tokens. Each `@` becomes a number of its own.
const NOISE: &[&str] = &[
    " ",
    "\t ",
    "\n ",
    "\n\n\n   ",
    " /* @ */ ",
    " /*@*//* /* nested */ // */",
    " /* @ */\n ",
    "\n /* @ */ ",
    "\n\n/* @\n   λ */\n\n ",
    " /* @\n*/ ",
    " // => @ /* \"\n ",
    "\n// @\n ",
    " // => @\n\n  // more\n\n\n ",
];

#[test]
fn generated_programs_are_formatted_faithfully() {
    let census = for_all(200, |settings, seed| {
        let text = program(settings, seed).text;
        // Shrinking is for the program, and the noise has no part in it.
        check_with_noise("main.fsub", &text, &Seed::new(seed.number))
    });
    census.assert_share("formatted", 95);
}

#[test]
fn the_projects_programs_are_formatted_faithfully() {
    let files = programs_in(&["std", "examples", "benches", "tests/programs", "tests/formatter"]);
    let census = for_all(2 * files.len() as u64, |_, seed| {
        let file = &files[seed.number as usize % files.len()];
        check_with_noise(file.to_str().unwrap(), &fs::read_to_string(file).unwrap(), seed)
    });
    census.assert_share("formatted", 90);
}

/// Edits that know nothing of types make shapes that no sensible program has.
#[test]
fn mutants_are_formatted_faithfully_or_refused() {
    let files = programs_in(&["tests/programs/language", "tests/formatter"]);
    let census = for_all(300, |_, seed| {
        let file = &files[seed.number as usize % files.len()];
        let text = mutant(&fs::read_to_string(file).unwrap(), seed);
        check_with_noise(file.to_str().unwrap(), &text, &Seed::new(seed.number))
    });
    census.assert_share("formatted", 20);
    census.assert_share("refused", 5);
}

fn programs_in(folders: &[&str]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for folder in folders {
        find_programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut files);
    }
    files.sort();
    files
}

fn find_programs(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            find_programs(&path, found);
        } else if path.extension().is_some_and(|it| it == "fsub" || it == "f") {
            found.push(path);
        }
    }
}

fn check_with_noise(name: &str, original: &str, seed: &Seed) -> Outcome {
    let mut choices = Choices::new(seed);
    let text = &with_noise(name, original, &mut choices);
    let line_end = choices.pick(&["\n", "\n", "\r\n", "\r"]);
    let format = |source: &str| without_panic(text, || format_source(name, source));

    let mut names = Names::default();
    let meaning = syntax_tree(name, text, &mut names);
    let written = match format(&text.replace('\n', line_end))? {
        Ok(written) => written,
        Err(refusal) => {
            let details = || format!("{:?}", refusal.diagnostics);
            require(meaning.is_none(), "only a syntax error is refused", text, details)?;
            return Ok("refused");
        }
    };
    let formatted = &written.replace(line_end, "\n");
    let holds = |holds, claim| require(holds, claim, text, || formatted.clone());

    holds(formatted.replace('\n', line_end) == written, "line ends are kept")?;
    holds(visible(text).eq(visible(formatted)), "only white space changes")?;
    holds(syntax_tree(name, formatted, &mut names) == meaning, "the meaning is kept")?;
    holds(remarks(text).eq(remarks(formatted)), "a comment after code stays on its line")?;
    holds(format(&written)?.is_ok_and(|again| again == written), "formatting is idempotent")?;
    Ok("formatted")
}

fn with_noise(name: &str, text: &str, choices: &mut Choices) -> String {
    let mut tokens = tokenize(text, 0, Dialect::of_file(name));
    qualify(&mut tokens, text, 0, &[]);
    let (density, mut noisy, mut copied) = (choices.pick(&[1, 3, 10, 40]), String::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let start = token.span.start as usize;
        noisy.push_str(&text[copied..start]);
        copied = start;
        if choices.percent(density) {
            noisy.push_str(&choices.pick(NOISE).replace('@', &index.to_string()));
        }
    }
    noisy + &text[copied..] + "\n"
}

/// The tree without its positions, unless there is a syntax error.
fn syntax_tree(name: &str, text: &str, names: &mut Names) -> Option<String> {
    let mut sources = Sources::default();
    let file = sources.add(name, text)?;
    let (commands, errors) = parse(&sources, file, names);
    let tree = format!("{commands:?}");
    let pieces = tree.split("Span {").map(|it| it.split_once('}').map_or(it, |(_, rest)| rest));
    errors.is_empty().then(|| pieces.collect())
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&it| !it.is_whitespace() && !matches!(it, '\u{200B}' | '\u{FEFF}'))
}

/// Each `// =>` comment, with the last character before it on its line.
fn remarks(text: &str) -> impl Iterator<Item = (Option<char>, &str)> {
    let halves = text.lines().filter_map(|line| line.split_once("// =>"));
    halves.map(|(code, remark)| (visible(code).last(), remark.trim_end()))
}
