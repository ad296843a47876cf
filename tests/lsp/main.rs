//! The language server, over standard input and output and under Neovim.

mod client;
mod clients;
mod formatting;
mod renaming;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use client::Client;
use serde_json::{Value, json};

const MAIN: &str = "main.fsub";

const ZOO: &str = r#"import "std/list";
Heavy = {weight: Int};
data Size = Small | Large Nat;
// The heavier of two.
def heavier [S <: Heavy] (a: S) (b: S) : S = if a.weight >= b.weight then a else b;
elk = heavier {name = "🐜", weight = 1} {name = "élan", weight = 400};
{"😀λ", elk.name, map (λn:Nat. Large n) (Cons 1 Nil)};
"#;

fn with(text: &str) -> Client {
    let mut client = Client::start();
    client.open(MAIN, text);
    client
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

fn each<'a>(items: &'a Value, field: &str) -> Vec<&'a str> {
    items.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[test]
fn the_session_follows_the_protocol() {
    let mut client = Client::uninitialised();
    let code =
        |client: &mut Client, method| client.exchange(method, json!({}))["error"]["code"].take();
    assert_eq!(code(&mut client, "textDocument/hover"), -32002);
    let introduction = client.request("initialize", json!({ "capabilities": {} }));
    assert_eq!(introduction["capabilities"]["inlayHintProvider"], true);
    assert_eq!(code(&mut client, "textDocument/moniker"), -32601);
    assert_eq!(code(&mut client, "textDocument/hover"), -32602);
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    assert_eq!(client.ask_at("hover", "unopened.fsub", 0, 0), Value::Null);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(code(&mut client, "textDocument/hover"), -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::start().exit(), Some(1));
}

#[test]
fn diagnostics_follow_edits_in_utf_16_columns() {
    let mut client = with("x = 10 +;\r\n/* 😀 */ größe = \"😀\" ++ nope;\r\n");
    let found = client.diagnostics(MAIN);
    assert_eq!(each(&json!(found), "code"), ["syntax", "unknown-name"]);
    assert_eq!(found[1]["range"], range(1, 25, 29));

    let mend = |range, text| json!({ "range": range, "text": text });
    client.change(MAIN, json!([mend(range(0, 8, 8), "\r\n2"), mend(range(2, 25, 29), "\"é\"")]));
    assert_eq!(client.diagnostics(MAIN), [] as [Value; 0]);
    client.change(MAIN, json!([{ "text": "succ true" }]));
    assert_eq!(client.diagnostics(MAIN)[0]["range"], range(0, 5, 9));
    client.notify("textDocument/didClose", client.document(MAIN));
    assert!(client.diagnostics(MAIN).is_empty());
}

#[test]
fn imports_are_read_from_open_documents_and_else_from_disk() {
    let mut client = with("1;\nimport \"outer\";\nsucc size;");
    assert_eq!(client.diagnostics(MAIN)[0]["code"], "import");
    fs::write(client.folder.path().join("inner.fsub"), "size = 1;\nsucc true;").unwrap();
    client.open("outer.fsub", "import \"inner\";");
    let found = client.diagnostics(MAIN);
    assert_eq!((found.len(), &found[0]["range"]), (1, &range(1, 0, 14)));
    let cause = json!({ "uri": client.uri("inner.fsub"), "range": range(1, 5, 9) });
    assert_eq!(found[0]["relatedInformation"][0]["location"], cause);

    client.open("inner.fsub", "size = true;");
    assert_eq!(client.diagnostics(MAIN)[0]["range"], range(2, 5, 9));
    fs::write(client.folder.path().join("inner.fsub"), "size = 1;").unwrap();
    client.notify("textDocument/didClose", client.document("inner.fsub"));
    assert!(client.diagnostics(MAIN).is_empty());
}

#[test]
fn hover_shows_the_minimal_type_and_its_encoding() {
    let mut client = with(&format!("{ZOO}def broken (r: Heavy) : Bool = r.weight + nope;\n(("));
    let mut hover = |place| {
        let markdown = client.ask("hover", MAIN, place)["contents"]["value"].clone();
        let lines = markdown.as_str().unwrap_or_default().lines();
        lines
            .filter(|line| !line.is_empty() && !line.starts_with("```"))
            .collect::<Vec<_>>()
            .join("|")
    };
    assert_eq!(
        hover("= hea¦vier"),
        "heavier : All^K S<:Heavy. S -> S -> S|In F∧:|\
         All S. S /\\ {weight:Int} -> S /\\ {weight:Int} -> S /\\ {weight:Int}|The heavier of two."
    );
    assert_eq!(hover("then ¦a"), r"a : S|In F∧:|S /\ Heavy");
    assert_eq!(hover("[¦S <:"), r"S<:Heavy|In F∧:|S /\ Heavy");
    assert_eq!(hover("elk.name¦"), "elk.name : String|In F∧:|String");
    assert_eq!(hover("¦>="), "Bool|In F∧:|Bool");
    assert_eq!(hover("| ¦Large"), "Large : Nat -> Size|In F∧:|Nat -> Size");
    assert_eq!(hover("data ¦Size"), "data Size = Small | Large Nat");
    assert_eq!(hover("r.wei¦ght +"), "r.weight : Int|In F∧:|Int");
    assert_eq!(hover("heavier ¦of"), "");
    assert_eq!(client.ask("hover", MAIN, "¦elk.name")["range"], range(6, 8, 11));
}

#[test]
fn definitions_are_found_across_imports() {
    let mut client = with(&format!("{ZOO}import \"ü b\"; far;"));
    fs::write(client.folder.path().join("ü b.fsub"), "\r\n/* 😀 */ far = 1;").unwrap();
    client.notify("textDocument/didSave", client.document(MAIN));
    let (own, other) = (client.uri(MAIN), client.uri("%C3%BC%20b.fsub"));
    let mut find = |place| client.ask("definition", MAIN, place);
    assert_eq!(find("el¦k.name"), json!({ "uri": own, "range": range(5, 0, 3) }));
    assert_eq!(find("Large ¦n)")["range"], range(6, 24, 25));
    assert_eq!(find("<: ¦Heavy")["range"], range(1, 0, 5));
    assert_eq!(find("¦far"), json!({ "uri": other, "range": range(1, 9, 12) }));
    assert_eq!(find("\"¦ü")["uri"], other);

    let library = find("¦map");
    let path = library["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    let line = library["range"]["start"]["line"].as_u64().unwrap() as usize;
    assert!(fs::read_to_string(path).unwrap().lines().nth(line).unwrap().starts_with("def map "));
}

#[test]
fn the_outline_has_broken_commands_too() {
    let mut client = with(&format!("{ZOO}Small;\ndef unfinished (x"));
    let outline = client.request("textDocument/documentSymbol", client.document(MAIN));
    assert_eq!(each(&outline, "name"), ["Heavy", "Size", "heavier", "elk", "unfinished"]);
    assert_eq!(each(&outline[1]["children"], "name"), ["Small", "Large"]);
    assert_eq!(outline[3]["detail"], "{name:String, weight:Nat}");
    assert_eq!(outline[2]["selectionRange"], range(4, 4, 11));
}

#[test]
fn a_qualified_name_is_one_name() {
    let mut client =
        with("import \"std/math\" as M;\nM.intGcd 4 6;\ncase {1, 2} of {1, n} | {n, _} => n;");
    let hover = client.ask("hover", MAIN, "M.intG¦cd");
    assert!(
        hover["contents"]["value"].as_str().unwrap().contains("M.intGcd : Int -> Int -> Nat"),
        "{hover}"
    );
    assert_eq!(client.ask("definition", MAIN, "| {¦n, _}")["range"], range(2, 19, 20));
}

#[test]
fn completion_works_in_unfinished_code() {
    let mut client = Client::start();
    let mut offers = |typed: &str| {
        client.open(MAIN, &format!("{ZOO}{}\ndef later : Nat = 1;", typed.replace('¦', "")));
        let items = client.ask("completion", MAIN, &format!("Nil)}};\n{typed}"));
        each(&items, "label").into_iter().map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(offers("elk.¦"), ["name", "weight"]);
    assert_eq!(offers("succ (heavier elk elk).we¦ight;"), ["name", "weight"]);
    assert_eq!(offers("def f [X <: {in' : Heavy}] (x: X) = let y = (if x.in'.¦"), ["weight"]);
    assert_eq!(offers("lambda s: Rec S. {next: S}. try s.next.¦"), ["next"]);
    let qualified = offers("import \"std/result\" as R; R.¦");
    assert!(qualified.contains(&"Ok".to_owned()) && !qualified.contains(&"elk".to_owned()));
    assert!(offers("// elk.¦").is_empty() && offers("\"el¦\";").is_empty());
    for (typed, offered, withheld) in [
        ("def f (größe: Nat) : Nat = succ (gr¦", "größe", "Heavy"),
        ("def f : Nat = ¦", "later", "a"),
        ("lambda r:Heavy.¦", "r", "weight"),
        ("lambda X. lambda x: List ¦", "X", "elk"),
        ("def f (x: He¦", "Heavy", "Small"),
        ("case Small of | La¦", "Large", "elk"),
        ("Sm¦", "Small", "later"),
        ("1 + ) + el¦", "elk", "Heavy"),
        ("#s¦", "#sub", "elk"),
        ("import \"std/m¦\";", "std/map", "elk"),
    ] {
        let offers = offers(typed);
        let has = |name: &str| offers.iter().any(|offer| offer == name);
        assert!(has(offered) && !has(withheld), "{typed}: {offers:?}");
    }
}

#[test]
fn a_completion_has_its_type_and_replaces_the_word_so_far() {
    let items = with("data Köln = Dom Nat;\n{\"😀\", λx:Nat.Do};").ask("completion", MAIN, "Do¦}");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "Dom").unwrap();
    assert_eq!(item["detail"], "Nat -> Köln");
    assert_eq!(item["textEdit"]["range"], range(1, 14, 16));
}

#[test]
fn hints_show_inferred_type_arguments_only() {
    let text = "import \"std/list\";\n{\"😀\", map (λn:Nat. true) (Nil [Nat])};\nCons 1 Nil;";
    let mut client = with(text);
    let mut params = client.document(MAIN);
    params["range"] = range(1, 0, 99);
    let hints = client.request("textDocument/inlayHint", params);
    assert_eq!(each(&hints, "label"), ["[Nat]", "[Bool]"]);
    assert_eq!(hints[0]["position"], json!({ "line": 1, "character": 10 }));
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let mut client = Client::start();
    let text = ZOO.replace("import \"std/list\"", "data List A = Nil | Cons A (List A)");
    for (end, _) in text.char_indices() {
        client.open(MAIN, &text[..end]);
        let line = text[..end].matches('\n').count();
        for method in ["hover", "definition", "completion"] {
            client.ask_at(method, MAIN, line, u32::MAX as usize);
            client.ask_at(method, MAIN, line, end % 23);
        }
        let is_whole = text[..end].ends_with(";\n");
        assert!(client.diagnostics(MAIN).is_empty() || !is_whole, "{}", &text[..end]);
    }
}

#[test]
fn long_and_deep_documents_are_served() {
    let line = |n: usize| format!("def f{} (r: {{a: Nat}}) : Nat = f{n} r + r.a;\n", n + 1);
    let long: String = (0..2000).map(line).collect();
    let deep = format!("{}f2000 {{a = 1}}{}", "succ (".repeat(5000), ")".repeat(5000));
    let mut client = with(&format!("f0 = lambda r:Top. 0;\n{long}{deep};"));
    assert!(client.diagnostics(MAIN).is_empty());
    assert_eq!(client.ask("definition", MAIN, "(¦f2000")["range"], range(2000, 4, 9));
    assert_eq!(each(&client.ask("completion", MAIN, "f999 r + r.¦"), "label"), ["a"]);
}

#[test]
fn the_grammar_knows_every_keyword() {
    let grammar = include_str!("../../editors/vscode/syntaxes/fsub.tmLanguage.json");
    let grammar: Value = serde_json::from_str(grammar).unwrap();
    let rules = format!("{}{}", grammar["repository"]["keyword"], grammar["repository"]["literal"]);
    let words: Vec<_> = rules.split(|character: char| !character.is_alphabetic()).collect();
    for keyword in fsub_frontend::syntax::words_of_forms() {
        assert!(words.contains(&keyword), "{keyword}");
    }
}

#[test]
fn neovim_works_with_the_shipped_configuration() {
    drive_neovim("neovim.lua");
}

#[test]
fn neovim_formats_renames_across_files_and_sees_a_changed_import() {
    drive_neovim("neovim_project.lua");
}

fn drive_neovim(script: &str) {
    if Command::new("nvim").arg("--version").output().is_err() {
        assert!(env::var("CI").as_deref() != Ok("true"), "CI must install Neovim");
        return eprintln!("skipped: Neovim is not installed");
    }
    let (root, home) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    fs::write(home.path().join("zoo é.fsub"), ZOO.replace('\n', "\r\n")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_fsub")).parent().unwrap();
    let folders = ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"];
    let finished = Command::new("nvim")
        .args(["--headless", "--clean", "-n", "-S"])
        .arg(root.join("editors/neovim/fsub.lua"))
        .arg("-S")
        .arg(root.join("tests/lsp/neovim_support.lua"))
        .arg("-S")
        .arg(root.join("tests/lsp").join(script))
        .env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()))
        .envs(folders.map(|variable| (variable, home.path())))
        .current_dir(&home)
        .output()
        .unwrap();
    assert!(finished.status.success(), "{}", String::from_utf8_lossy(&finished.stderr));
}
