//! Source files as editors save them, and paths that name no source file.

mod scratch;

use std::fs;

use scratch::{Outcome, Scratch};
use serde_json::{Value, json};

const CLEAN: &str = "// A comment\ncafé = \"né\nx\";\n{größe = café};\nstringLength café;\n";
const RESULTS: &str = "{größe=\"né\\nx\"} : {größe:String}\n4 : Nat\n";
/// Follows [`CLEAN`], and has its fault on line 6, at column 25.
const FAULT: &str = "{größe = café, b = succ true};\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn marked(text: &str) -> String {
    format!("\u{FEFF}{text}")
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into_owned()
}

fn run_saved(bytes: &[u8], arguments: &[&str]) -> Outcome {
    let scratch = Scratch::with(&[("importer.fsub", "import \"saved\"; café;")]);
    fs::write(scratch.path("saved.fsub"), bytes).unwrap();
    scratch.run(arguments, "")
}

/// The results and the place of a fault are those of the clean file. Gives the warnings.
#[track_caller]
fn warnings_when_saved(save: impl Fn(&str) -> Vec<u8>) -> String {
    let run = run_saved(&save(CLEAN), &["saved.fsub"]);
    assert_eq!((run.status, &*run.stdout), (Some(0), RESULTS), "{}", run.stderr);
    assert_eq!(run_saved(&save(CLEAN), &["importer.fsub"]).stdout, "\"né\\nx\" : String\n");
    let check = run_saved(&save(&format!("{CLEAN}{FAULT}")), &["check", "--json", "saved.fsub"]);
    let records = check.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let errors = records.filter(|record| record["kind"] == "error");
    let places: Vec<_> = errors.map(|error| json!([error["line"], error["column"]])).collect();
    assert_eq!(places, [json!([6, 25])]);
    run.stderr
}

#[track_caller]
fn assert_reads<Saved: Into<Vec<u8>>>(save: impl Fn(&str) -> Saved) {
    assert_eq!(warnings_when_saved(|text| save(text).into()), "");
}

#[test]
fn line_ends() {
    assert_reads(str::to_owned);
    assert_reads(|text| text.replace('\n', "\r\n"));
    assert_reads(|text| text.replace('\n', "\r"));
    assert_reads(|text| text.replacen('\n', "\r\n", 2));
}

#[test]
fn a_byte_order_mark() {
    assert_reads(marked);
    let check = run_saved(marked("succ true;").as_bytes(), &["check", "saved.fsub"]);
    assert!(check.stderr.contains("saved.fsub:1:6"), "{}", check.stderr);
}

#[test]
fn utf_16_with_and_without_a_mark() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_reads(|text| utf16(&marked(text).replace('\n', "\r\n"), unit));
        assert_reads(|text| utf16(text, unit));
    }
}

#[test]
fn windows_1252_with_a_warning() {
    let warning = warnings_when_saved(windows_1252);
    assert!(
        warning.contains("read as Windows-1252") && warning.contains("saved.fsub:2:4"),
        "{warning}"
    );
}

#[test]
fn tabs_and_no_break_spaces() {
    assert_reads(|text| text.replace(' ', "\t"));
    assert_reads(|text| text.replace(' ', "\u{A0}"));
    assert_reads(|text| text.replace(' ', "\u{202F}"));
}

#[test]
fn an_interpreter_line() {
    let script = |text: &str| text.replace("// A comment", "#!/usr/bin/env fsub");
    assert_reads(script);
    assert_reads(|text| marked(&script(text)).replace('\n', "\r\n"));
}

#[test]
fn the_end_of_the_file() {
    assert_reads(|text| text.trim_end().to_owned());
    assert_reads(|text| text.trim_end_matches([';', '\n']).to_owned());
    assert_reads(|text| format!("{text}// no line end"));
    let empty = run_saved(b"", &["saved.fsub"]);
    assert_eq!((empty.status, empty.stdout + &empty.stderr), (Some(0), String::new()));
}

#[test]
fn names_in_either_normal_form() {
    assert_reads(|text| {
        text.replacen("café", "cafe\u{301}", 1).replacen("größe", "gro\u{308}ße", 1)
    });
}

#[test]
fn a_keyword_needs_no_space_before_a_symbol_of_the_paper() {
    let run = run_saved("λ_:Nat→Top.true; #sub X≤Top⊢X≤Top;".as_bytes(), &["saved.fsub"]);
    assert_eq!(run.stdout, "<fun> : (Nat -> Top) -> Bool\nyes\n", "{}", run.stderr);
}

#[test]
fn typography_from_a_pdf_is_named() {
    for (text, name) in
        [("“text”;", "curly quote"), ("x’ = 1;", "curly quote"), ("1 − 2;", "typographic dash")]
    {
        let run = run_saved(text.as_bytes(), &["saved.fsub"]);
        assert!(run.status == Some(1) && run.stderr.contains(name), "{run:?}");
    }
}

#[test]
fn what_is_no_source_file_gets_a_plain_error() {
    let scratch = Scratch::with(&[
        ("folder/inner.fsub", ""),
        ("binary", "\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"),
    ]);
    fs::write(scratch.path("wide"), b"\xFF\xFE\0\x001\0\0\0").unwrap();
    let reasons = [
        ("binary", "binary file"),
        ("folder", "folder"),
        ("missing", "no such file"),
        ("wide", "UTF-32"),
    ];
    for (path, reason) in reasons {
        let direct = scratch.run(&["run", path], "");
        assert!(direct.status == Some(2) && direct.stderr.contains(reason), "{direct:?}");
        let imported = scratch.run(&["run", "-"], &format!("import \"{path}\";"));
        assert!(imported.status == Some(1) && imported.stderr.contains(reason), "{imported:?}");
    }
}

#[test]
fn standard_input_is_decoded_as_a_file_is() {
    let scratch = Scratch::with(&[("echo.fsub", "readLine unit; readAll unit;")]);
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| marked(text).into(),
        |text| utf16(&marked(text), u16::to_le_bytes),
        |text| utf16(&marked(text), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        windows_1252,
    ];
    for save in forms {
        let read = scratch.run(&["echo.fsub"], &save("né\r\nœuf\n€")).stdout;
        assert_eq!(read, "\"né\\r\\n\" : String\n\"œuf\\n€\" : String\n");
        for line_end in ["\n", "\r\n", "\r"] {
            let source = save(&CLEAN.replace('\n', line_end));
            assert_eq!(scratch.run(&["-"], &source).stdout, RESULTS);
            assert_eq!(scratch.run(&["repl"], &source).stdout, format!("café : String\n{RESULTS}"));
        }
        let shared = scratch.run(&["repl"], &save("readLine unit\nné\n1")).stdout;
        assert_eq!(shared, "\"né\\n\" : String\n1 : Nat\n");
    }
    let wide = scratch.run(&["repl"], b"\xFF\xFE\0\x001\0\0\0");
    assert!(wide.status == Some(2) && wide.stderr.contains("UTF-32"), "{wide:?}");
}

#[cfg(unix)]
#[test]
fn a_linked_file_imports_from_where_it_really_is() {
    let scratch = Scratch::with(&[
        ("real/shared.fsub", "import \"part\"; println place;"),
        ("real/part.fsub", "place = \"real\";"),
        ("part.fsub", "place = \"beside the link\";"),
        ("empty/other.fsub", ""),
    ]);
    let link = |target, name| std::os::unix::fs::symlink(target, scratch.path(name)).unwrap();
    link("real/shared.fsub", "link.fsub");
    link("../link.fsub", "empty/chain.f");
    link("real", "folder");
    let names = ["link", "empty/chain", "folder/shared", "real/shared"];
    for (first, second) in names.iter().flat_map(|first| names.map(|second| (first, second))) {
        let outcome = scratch.run(&["-"], &format!("import \"{first}\"; import \"{second}\";"));
        assert_eq!(outcome.stdout, "real\n", "{first}, {second}: {outcome:?}");
    }
    // A main file looks beside its link first.
    assert_eq!(scratch.run(&["link.fsub"], "").stdout, "beside the link\n");
    assert_eq!(scratch.run(&["empty/chain.f"], "").stdout, "real\n");
}

#[test]
fn a_file_of_the_program_keeps_a_path_that_the_library_has_taken_since() {
    let main = "import \"std/set\"; import \"std/list\"; length own;";
    let own = "import \"std/list\"; own = range 0 3;";
    let scratch =
        Scratch::with(&[("main.fsub", main), ("std/set.fsub", own), ("std/list.fsub", "!")]);
    assert_eq!(scratch.run(&["main.fsub"], "").stdout, "3 : Nat\n");
}
