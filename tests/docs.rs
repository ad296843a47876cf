//! Holds README.md and docs/ to what the compiler does.
//!
//! - A block tagged `fsub` is a whole program, and its `// =>` comments are its standard output.
//!   If a block tagged `diagnostic` comes next, that is its standard error.
//! - In a block tagged `console`, the lines under `$ fsub ...` are that command's standard output.
//!   A first or last line `...` stands for the output before or after the lines shown.
//! - A link leads to a file, and to one of its headings if it names one.
//! - The tables of docs/library.md list every predefined function and library name with its type.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use fsub_frontend::primitive::Builtin;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn code_blocks_give_their_stated_results() {
    let mut pages = files_in("docs", "md");
    pages.push(Path::new(ROOT).join("README.md"));
    let mut programs = 0;
    for page in pages {
        let blocks = code_blocks(&page);
        for (index, block) in blocks.iter().enumerate() {
            match block.tag.as_str() {
                "fsub" => {
                    check_program(block, blocks.get(index + 1));
                    programs += 1;
                }
                "console" => check_transcript(block),
                _ => {}
            }
        }
    }
    assert!(programs > 0, "the manual has no programs");
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in files_in("docs", "md").into_iter().chain([Path::new(ROOT).join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains([':', ' '])) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_found = file.exists() && (anchor.is_empty() || has_heading(&file, anchor));
            assert!(is_found, "{page:?} links to {target}");
        }
    }
}

#[test]
fn the_library_reference_lists_every_predefined_function() {
    let names: Vec<_> = Builtin::ALL.iter().map(|builtin| builtin.name()).chain(["not"]).collect();
    let questions: String = names.iter().map(|name| format!("#type {name};\n")).collect();
    let answers = fsub(&["run", "-"], &questions).stdout;
    let actual = names.iter().zip(answers.lines()).map(|(name, ty)| entry(name, ty)).collect();
    assert_eq!(documented("Predefined"), actual);
}

#[test]
fn the_library_reference_lists_every_module_in_full() {
    for module in files_in("std", "fsub") {
        let name = format!("std/{}", module.file_stem().unwrap().display());
        let records = fsub(&["check", "--json", module.to_str().unwrap()], "").stdout;
        let actual: Entries = records.lines().filter_map(public_term).collect();
        assert!(!actual.is_empty(), "{name} does not check");
        assert_eq!(documented(&name), actual, "{name}");
    }
}

/// A heading's anchor is its words in lower case, without punctuation and joined by hyphens.
fn has_heading(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap();
    text.lines().filter(|line| line.starts_with('#')).any(|heading| {
        let words = heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        words.trim().to_lowercase().replace(' ', "-") == anchor
    })
}

struct Block {
    place: String,
    tag: String,
    text: String,
}

fn code_blocks(page: &Path) -> Vec<Block> {
    let text = fs::read_to_string(page).unwrap();
    let mut lines = text.lines().zip(1..);
    let mut blocks = Vec::new();
    while let Some((fence, number)) = lines.find(|(line, _)| line.starts_with("```")) {
        let inside = lines.by_ref().take_while(|(line, _)| *line != "```");
        blocks.push(Block {
            place: format!("{}:{number}", page.display()),
            tag: fence.trim_start_matches('`').to_owned(),
            text: inside.map(|(line, _)| format!("{line}\n")).collect(),
        });
    }
    blocks
}

fn check_program(program: &Block, next: Option<&Block>) {
    let output = fsub(&["run", "-"], &program.text);
    let diagnostic = next.filter(|block| block.tag == "diagnostic").map_or("", |block| &block.text);
    assert_eq!(lines(&output.stderr), lines(diagnostic), "{}", program.place);
    let stated = program.text.lines().filter_map(|line| Some(line.split_once("// => ")?.1));
    assert_eq!(lines(&output.stdout), stated.collect::<Vec<_>>(), "{}", program.place);
}

fn check_transcript(transcript: &Block) {
    for exchange in format!("\n{}", transcript.text).split("\n$ ") {
        let (command, stated) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let Some(arguments) = command.strip_prefix("fsub ") else { continue };
        // The manual shows the machine code of one processor.
        if arguments.starts_with("emit asm") && !cfg!(target_arch = "x86_64") {
            continue;
        }
        let output = fsub(&arguments.split_whitespace().collect::<Vec<_>>(), "");
        let (mut stated, mut actual) = (lines(stated), lines(&output.stdout));
        if stated.pop_if(|line| *line == "...").is_some() {
            actual.truncate(stated.len());
        } else if stated.first() == Some(&"...") {
            stated.remove(0);
            actual.drain(..actual.len().saturating_sub(stated.len()));
        }
        assert_eq!(actual, stated, "{}: {command}\n{}", transcript.place, output.stderr);
    }
}

/// Names with their types.
type Entries = BTreeMap<String, String>;

/// The reference writes a definition's own quantifiers without their decoration.
fn entry(name: &str, ty: &str) -> (String, String) {
    (name.to_owned(), ty.replace("All^K", "All"))
}

/// The rows of the reference under a heading.
fn documented(heading: &str) -> Entries {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/library.md")).unwrap();
    let section = page.lines().skip_while(|line| line.strip_prefix("## ") != Some(heading)).skip(1);
    let rows = section.take_while(|line| !line.starts_with("## ")).filter_map(|line| {
        let (name, rest) = line.strip_prefix("| `")?.split_once("` | `")?;
        Some(entry(name, rest.split_once('`')?.0))
    });
    rows.collect()
}

/// Reads a line of `check --json`. Types start with a capital, and internal names end in a prime.
fn public_term(line: &str) -> Option<(String, String)> {
    let record: serde_json::Value = serde_json::from_str(line).unwrap();
    let (name, ty) = (record["name"].as_str()?, record["type"].as_str()?);
    (name.starts_with(char::is_lowercase) && !name.ends_with('\'')).then(|| entry(name, ty))
}

struct Output {
    stdout: String,
    stderr: String,
}

fn fsub(arguments: &[&str], input: &str) -> Output {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_fsub"));
    let done = command.args(arguments).current_dir(ROOT).stdin(stdin).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output { stdout: text(done.stdout), stderr: text(done.stderr) }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}
