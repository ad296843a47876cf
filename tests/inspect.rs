//! `fsub inspect` through the binary, and its page in a browser.

#![cfg(unix)]

mod browser;
mod scratch;

use std::fs;

use browser::Browser;
use scratch::Scratch;
use serde_json::{Value, json};

/// The comment puts characters of every width before the code.
const PROGRAM: &str = r#"// é ∀ 😀
import "std/list";
def heavier [S <: {weight: Int}] (a: S) (b: S) : S = if a.weight >= b.weight then a else b;
def triangle (n: Int) : Int = if n < 1 then 0 else n + triangle (n - 1);
length (Cons (triangle (argumentCount unit)) Nil);
#sub All X<:Nat. X -> X <: All X<:Nat. X -> Nat;
"#;

fn open(name: &str, text: &str) -> Option<(Browser, Scratch)> {
    open_files(&[(name, text)], &[])
}

/// The first file is the main one.
fn open_files(files: &[(&str, &str)], options: &[&str]) -> Option<(Browser, Scratch)> {
    let scratch = Scratch::with(files);
    let outcome = scratch.run(&[&["inspect", files[0].0, "-o", "page.html"], options].concat(), "");
    assert_eq!((outcome.status, &*outcome.stdout, &*outcome.stderr), (Some(0), "", ""));
    Some((Browser::open(&scratch.path("page.html"))?, scratch))
}

fn text_of(page: &mut Browser, selector: &str) -> String {
    page.ask(&format!("textOf({})", json!(selector))).as_str().unwrap().to_owned()
}

fn top_line(page: &mut Browser, pane: &str) -> String {
    page.ask(&format!("topLine({})", json!(pane))).as_str().unwrap().to_owned()
}

#[test]
fn each_pane_holds_what_emit_prints() {
    let scratch = Scratch::with(&[]);
    let page = scratch.run(&["inspect", "-", "-o", "-"], PROGRAM).stdout;
    let json = page.split_once(r#"type="application/json">"#).unwrap().1.split('<').next();
    let model: Value = serde_json::from_str(json.unwrap()).unwrap();
    let stages = model["stages"].as_array().unwrap();
    assert_eq!(stages.len(), 7);
    for stage in stages {
        let id = stage["id"].as_str().unwrap();
        assert_eq!(stage["text"], scratch.run(&["emit", id, "-"], PROGRAM).stdout, "{id}");
        assert_ne!(stage["marks"], json!([]), "{id}");
    }
}

#[test]
fn a_refused_program_gets_its_errors_and_no_page() {
    let scratch = Scratch::with(&[("wrong.fsub", "succ true; missing;")]);
    for (file, status) in [("wrong.fsub", 1), ("absent.fsub", 2)] {
        let outcome = scratch.run(&["inspect", file, "-o", "page.html"], "");
        assert_eq!(outcome.status, Some(status));
        assert_eq!(outcome.stderr, scratch.run(&["run", file], "").stderr);
        assert!(!scratch.path("page.html").exists());
    }
}

#[test]
fn a_page_never_replaces_a_source_file() {
    let files = [("main.fsub", r#"import "part.fsub";"#), ("part.fsub", "one = 1;")];
    let scratch = Scratch::with(&files);
    for output in ["./main.fsub", "part.fsub", "absent/page.html"] {
        let outcome = scratch.run(&["inspect", "main.fsub", "-o", output], "");
        assert_eq!(outcome.status, Some(2));
        assert!(outcome.stderr.contains(&format!("cannot write {output}")), "{outcome:?}");
    }
    for (name, text) in files {
        assert_eq!(fs::read_to_string(scratch.path(name)).unwrap(), text);
    }
}

#[test]
fn a_click_in_any_pane_shows_in_the_others() {
    let Some((mut page, _folder)) = open("main.fsub", PROGRAM) else { return };
    page.click("#source", "+ triangle");
    for pane in ["#source", "#fwedge", "#erased"] {
        assert_eq!(text_of(&mut page, &format!("{pane} .selected")), "n + triangle (n - 1)");
    }
    assert!(text_of(&mut page, "#asm .selected").contains("add"));
    assert_eq!(page.ask("isInView('#asm .selected')"), true);

    page.click("#erased", ">= b.weight");
    assert_eq!(text_of(&mut page, "#source .selected"), "a.weight >= b.weight");
    assert_eq!(text_of(&mut page, "#details"), "line 3a.weight >= b.weighttypeBool");
    assert_eq!(text_of(&mut page, "#asm .places"), "nothing here");

    page.click("#source", "length (Cons");
    page.press("d");
    assert!(text_of(&mut page, "#details").starts_with("std/list"));
    assert_eq!(page.ask("isInView('#source .selected')"), true);
}

#[test]
fn hovering_shows_types_and_where_a_meet_came_from() {
    let Some((mut page, _folder)) = open("main.fsub", PROGRAM) else { return };
    page.hover("#source", "a else b");
    assert_eq!(text_of(&mut page, "#tooltip dd"), r"SS /\ {weight:Int}");
    page.hover("#fwedge", r"/\ {weight");
    assert_eq!(text_of(&mut page, "#source .pointed"), "S <: {weight: Int}");
    assert_eq!(page.ask("document.querySelector('#arrow').getTotalLength() > 0"), true);
    page.click("#fwedge", r"/\ {weight");
    assert_eq!(text_of(&mut page, "#fwedge .selected"), r"S /\ {weight:Int}".repeat(3));
}

#[test]
fn the_keyboard_does_everything_and_the_address_remembers() {
    let Some((mut page, _folder)) = open("main.fsub", PROGRAM) else { return };
    for (keys, selected) in [
        ("j j ArrowDown", "triangle"),
        ("ArrowRight ArrowDown", "n"),
        ("ArrowLeft", "triangle"),
        ("ArrowUp j", "length (Cons (triangle (argumentCount unit)) Nil)"),
        ("Escape", ""),
        ("/ h e a Enter ArrowDown", "heavier"),
    ] {
        page.press(keys);
        assert_eq!(text_of(&mut page, "#source .selected"), selected, "{keys}");
    }
    let background = "getComputedStyle(document.body).backgroundColor";
    let before = page.ask(background);
    page.press("t 2 4 5 6 8");
    assert_ne!(page.ask(background), before);
    page.reload();
    assert_eq!(text_of(&mut page, ".pane:not([hidden]) h2"), "SourceCoreF∧");
    assert_eq!(text_of(&mut page, "#source .selected"), "heavier");
}

#[test]
fn a_derivation_opens_at_its_failure_and_folds() {
    let Some((mut page, _folder)) = open("main.fsub", PROGRAM) else { return };
    page.click("#switches", "Derivation");
    page.click("#source", "#sub");
    assert!(text_of(&mut page, "#derivation .body > .failed > summary .rule").contains("∀-Top"));
    assert!(text_of(&mut page, "#derivation div.failed").contains("X |- X <: Nat"));
    let failure_shows = "document.querySelector('#derivation div.failed').checkVisibility()";
    assert_eq!(page.ask(failure_shows), true);
    page.click("#derivation", "∀-Top");
    assert_eq!(page.ask(failure_shows), false);

    page.click("#source", "triangle (n:");
    assert!(text_of(&mut page, "#derivation .body > .step > summary").ends_with(": Int -> Int"));
    assert_eq!(text_of(&mut page, "#derivation .failed"), "");
}

#[test]
fn the_users_text_stays_text() {
    let markup = "</script><!--<script>document.title='broken'</script><img src=x> &amp; ]]>";
    let program = format!("// {markup}\nword = \"{markup}\";\nprintln word;");
    let name = "</title></script><img src=x>&lt;.fsub";
    let Some((mut page, _folder)) = open(name, &program) else { return };
    page.click("#source", "\"</script>");
    for selector in ["#source .comment", "#fwedge .selected", "#erased .selected", "#details"] {
        assert!(text_of(&mut page, selector).contains(markup), "{selector}");
    }
    assert_eq!(text_of(&mut page, "h1 #file"), name);
    assert_eq!(page.ask("document.title"), format!("{name} · fsub"));
    assert_eq!(page.ask("[document.images.length, document.scripts.length]"), json!([0, 2]));
}

const SEVERAL_FILES: [(&str, &str); 3] = [
    (
        "app/main.fsub",
        r#"import "std/math"; import "stats" as Stats; import "empty";
def answer (n: Int) : Int = Stats.total n + 1;
answer (argumentCount unit);"#,
    ),
    (
        "app/stats.fsub",
        r#"import "std/list";
def spare (n: Int) : Int = n;
def total (n: Int) : Int = length (reverse (sort (lambda a: Int. lambda b: Int. a <= b) (range 0 n)));"#,
    ),
    ("app/empty.fsub", ""),
];

#[test]
fn every_pane_opens_on_the_main_file() {
    let Some((mut page, _folder)) = open_files(&SEVERAL_FILES, &["-O0"]) else { return };
    page.press("2 7");
    for (pane, start) in [
        ("#source", "import \"std/math\""),
        ("#core", "def answer"),
        ("#fwedge", "def answer"),
        ("#erased", "answer ="),
        ("#optimized", "entry"),
        ("#closures", "entry"),
        ("#clif", "; entry"),
        ("#asm", "; entry"),
    ] {
        let line = top_line(&mut page, pane);
        assert!(line.starts_with(start), "{pane}: {line}");
    }
}

#[test]
fn the_list_of_files_leads_every_pane_to_each() {
    let Some((mut page, _folder)) = open_files(&SEVERAL_FILES, &["-O0"]) else { return };
    let current = "#files [aria-pressed=true]";
    assert!(text_of(&mut page, "#files").starts_with("main.fsubstats.fsubempty.fsubstd/math"));
    assert!(text_of(&mut page, "#files .unused").starts_with("empty.fsubstd/math"));

    page.click("#files", "stats");
    page.reload();
    assert_eq!(text_of(&mut page, current), "stats.fsub");
    assert_eq!(text_of(&mut page, "#outline"), "total");
    assert!(top_line(&mut page, "#source").ends_with("stats.fsub"));
    assert!(top_line(&mut page, "#erased").starts_with("total ="));
    assert!(top_line(&mut page, "#asm").starts_with("; total."));
    page.press("j");
    assert!(text_of(&mut page, "#source .selected").starts_with("def total"));

    page.press("]");
    assert_eq!(text_of(&mut page, current), "empty.fsub");
    assert_eq!(text_of(&mut page, "#erased .places"), "nothing from this file");
    page.press("[ [");
    assert!(top_line(&mut page, "#erased").starts_with("answer ="));
    page.press("/ r a n g e Enter");
    assert_eq!(text_of(&mut page, current), "std/list");
    assert_eq!(page.ask("isInView('#erased .selected')"), true);
}

#[test]
fn the_name_of_an_imported_file_stays_text() {
    let name = "<img src=x>&lt;.fsub";
    let main = format!("import \"{name}\"; one;");
    let files = [("main.fsub", &*main), (name, "one = 1;")];
    let Some((mut page, _folder)) = open_files(&files, &[]) else { return };
    page.press("]");
    assert_eq!(text_of(&mut page, "#files [aria-pressed=true]"), name);
    assert_eq!(page.ask("document.images.length"), 0);
}

#[test]
fn an_empty_program_has_a_page() {
    let Some((mut page, _folder)) = open("empty.fsub", "") else { return };
    page.press("j ArrowDown n 9");
    assert_eq!(text_of(&mut page, "#erased .notice"), "The program has no code at this stage.");
}

#[test]
fn a_long_file_is_painted_only_where_it_is_seen() {
    let line = |n| format!("def f{n} [X <: {{n: Nat}}] (x: X) : Nat = x.n + {n};\n");
    let program: String = (1..=2000).map(line).collect();
    let Some((mut page, _folder)) = open("long.fsub", &program) else { return };
    page.press("/ f 1 7 0 0 Enter");
    for pane in ["#source", "#fwedge", "#erased"] {
        assert!(text_of(&mut page, &format!("{pane} .selected")).contains("x.n + 1700"), "{pane}");
        assert_eq!(page.ask(&format!("isInView('{pane} .selected')")), true, "{pane}");
    }
    assert_eq!(page.ask("document.querySelectorAll('#source .line').length < 300"), true);
    assert!(text_of(&mut page, "#source").contains("x.n + 900;"));
}
