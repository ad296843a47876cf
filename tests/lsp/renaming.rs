//! References and rename.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};

use super::client::Client;
use super::{MAIN, range, with};

const HEAP: &str = "\
data Tree A = Leaf | Node A (Tree A);
def merge [A] (a: Tree A) (b: Tree A) : Tree A = case a of Leaf => b | Node x t => Node x (merge t b);
";

/// A project in which only the main file is open.
fn project(main: &str) -> Client {
    let mut client = Client::start();
    client.write("lib/heap.fsub", HEAP);
    client.write("lib/all.fsub", "import \"heap\";");
    client.write(
        "far/user.fsub",
        "import \"../lib/all\";\r\n{\"😀\", merge Leaf (Leaf as Tree Nat)};",
    );
    client.write("far/stranger.fsub", "merge = 1; merge;");
    client.open(MAIN, main);
    client
}

fn ask_rename(client: &mut Client, name: &str, place: &str, new: &str) -> Value {
    let mut params = client.cursor(name, place);
    params["newName"] = new.into();
    client.exchange("textDocument/rename", params)
}

/// The new text of each file that changes.
fn rename(client: &mut Client, name: &str, place: &str, new: &str) -> BTreeMap<String, String> {
    let reply = ask_rename(client, name, place, new);
    let changes = reply["result"]["changes"].as_object().unwrap_or_else(|| panic!("{reply}"));
    let edited = |(uri, edits): (&String, &Value)| {
        let name = uri.strip_prefix(&client.uri("")).unwrap().to_owned();
        let text = client.text(&name);
        let mut lines: Vec<Vec<_>> = text.lines().map(|it| it.encode_utf16().collect()).collect();
        for edit in edits.as_array().unwrap().iter().rev() {
            let at = |end: &str, part: &str| edit["range"][end][part].as_u64().unwrap() as usize;
            let columns = at("start", "character")..at("end", "character");
            lines[at("start", "line")]
                .splice(columns, edit["newText"].as_str().unwrap().encode_utf16());
        }
        (name, String::from_utf16(&lines.join(&10)).unwrap())
    };
    changes.iter().map(edited).collect()
}

fn refusal(client: &mut Client, place: &str, new: &str) -> String {
    let reply = ask_rename(client, MAIN, place, new);
    assert_eq!(reply["error"]["code"], -32803, "{place}: {reply}");
    reply["error"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let mut client = project("import \"lib/heap\" as Heap;\nHeap.merge Heap.Leaf Heap.Leaf;");
    let mut params = client.cursor(MAIN, "Heap.mer¦ge");
    let at = |name, range| json!({ "uri": client.uri(name), "range": range });
    let uses = [
        at("far/user.fsub", range(1, 7, 12)),
        at("lib/heap.fsub", range(1, 91, 96)),
        at(MAIN, range(1, 5, 10)),
    ];
    params["context"] = json!({ "includeDeclaration": false });
    assert_eq!(client.request("textDocument/references", params.clone()), json!(uses));
    params["context"] = json!({ "includeDeclaration": true });
    assert_eq!(client.request("textDocument/references", params)[1]["range"], range(1, 4, 9));
}

#[test]
fn terms_constructors_and_types_are_renamed_through_every_kind_of_import() {
    let main = "import \"lib/heap\" as H;\nlambda t: H.Tree Nat. case H.merge t t of H.Leaf => 0 | _ => 1;";
    let mut client = project(main);
    let prepared = client.ask("prepareRename", MAIN, "H.mer¦ge");
    assert_eq!(prepared, json!({ "range": range(1, 29, 34), "placeholder": "merge" }));
    for (old, new) in [("merge", "größer"), ("Leaf", "E"), ("Tree", "Baum")] {
        let renamed = rename(&mut client, MAIN, &format!("H.¦{old}"), new);
        assert!(renamed.keys().eq(["far/user.fsub", "lib/heap.fsub", MAIN]), "{renamed:?}");
        for (name, text) in renamed {
            assert_eq!(text, client.text(&name).replace(old, new).replace('\r', "").trim_end());
        }
    }
}

#[test]
fn unsaved_text_is_renamed_and_not_what_is_on_disk() {
    let mut client = project("import \"lib/heap\";\nmerge;");
    client.open("far/user.fsub", "\n\nimport \"../lib/heap\"; {merge = merge}.merge;");
    client.open("never-saved.fsub", "import \"main\"; merge;");
    let renamed = rename(&mut client, MAIN, "¦merge", "meld");
    assert_eq!(renamed["far/user.fsub"], "\n\nimport \"../lib/heap\"; {merge = meld}.merge;");
    assert_eq!(renamed["never-saved.fsub"], "import \"main\"; meld;");
}

#[test]
fn every_form_of_binder_is_renamed() {
    // Each `?` is one name, and the cursor is tried on all of them.
    for (old, new, text) in [
        (
            "n",
            "count",
            "n = 0; case {1, 2} of {1, ?} | {?, 2} | {_, ? @ 3} if ? > 0 => ? | {n, _} => n;",
        ),
        ("n", "m", "{?, k} = {1, 2}; ? + k; lambda n: Nat. n;"),
        ("f", "go", "letrec ? (n: Nat) : Nat = ? n in let f = ? in f;"),
        ("f", "go", "def g (n: Nat) : Nat = ? n; private def ? (n: Nat) : Nat = g n;"),
        ("m", "why", "try error with ? => ?;"),
        ("x", "unused", "lambda ?: Nat. 0;"),
        ("x", "y", "? = 1; 3 ? nope; succ true ?; {a = ?, a = ?}; case ? of Nope => ?;"),
        ("X", "Elem", "T = All ?. ? -> (All X. X); lambda X. 0;"),
        ("X", "Elem", "def id [? <: Nat] (x: ?) : ? = x;"),
        ("X", "Self", "T = Rec ?. {next: ?};"),
        ("X", "Self", "T = μ?. {next: ?};"),
        ("X", "Hidden", "let {?, x} = {*Nat, 1} as {Some X, X} in (lambda y: ?. 0) x;"),
        ("A", "Item", "data Two ? = One ? | Two ? ?;"),
        ("P", "Point", "data ? = P Nat; lambda p: ?. case p of P n => P n;"),
        ("P", "At", "data P = ?; ?; lambda p: P. case p of ? => ?;"),
    ] {
        let mut client = with(&text.replace('?', old));
        for (at, _) in text.match_indices('?') {
            let place = format!("{}¦", &text[..at]).replace('?', old);
            assert_eq!(rename(&mut client, MAIN, &place, new)[MAIN], text.replace('?', new));
        }
    }
}

#[test]
fn rename_refuses_with_a_reason() {
    for (text, new, reason) in [
        ("import \"std/list\"; ¦map;", "each", "belongs to the standard library"),
        ("¦println \"\";", "say", "it is predefined"),
        ("import \"std/math\" as M; ¦M.intGcd;", "N", "the name of an import"),
        ("x = ¦1;", "y", "no name here"),
        ("¦x = 1;", "X", "starts with a capital"),
        ("data T = ¦A;", "a", "needs a capital"),
        ("¦x = 1;", "then", "is a keyword"),
        ("¦T = Nat;", "Nat", "is a keyword"),
        ("¦x = 1;", "a b", "is not a name"),
        ("¦x = 1;", "_", "is not a name"),
        ("¦x = 1;", "", "is not a name"),
        (
            "¦x = 1;\nlambda y: Nat.\nx;",
            "y",
            "the `y` at main.fsub:3 would mean the one bound at main.fsub:2",
        ),
        ("y = 1; lambda ¦x: Nat. y;", "y", "would mean the one bound at"),
        ("¦f = lambda b: Bool. b; not true;", "not", "the `not` at"),
        ("lambda ¦X. lambda Y. lambda x: X. x;", "Y", "would mean the one bound at"),
        ("data T = ¦A | B;", "B", "there would be an error"),
        ("data L = Nil | ¦Cons Nat L; 1 :: Nil;", "Pair", "there would be an error"),
        ("¦x = 1;\n(x +;", "y", "syntax error, at main.fsub:2"),
        ("¦x = nope;", "y", "has an error"),
    ] {
        let found = refusal(&mut with(&text.replace('¦', "")), text, new);
        assert!(found.contains(reason), "{text}: {found}");
    }
}

#[test]
fn a_capture_in_a_file_that_is_not_open_is_refused() {
    let mut client = project("import \"lib/heap\"; merge;");
    client.write("far/victim.fsub", "meld = 1;\nimport \"../lib/heap\";\nmeld;");
    assert!(refusal(&mut client, "¦merge", "meld").contains("`meld` at victim.fsub:3"));
}

#[test]
fn the_copy_of_the_library_is_not_renamed() {
    let mut client = with("import \"std/list\"; map;");
    let uri = client.ask("definition", MAIN, "¦map")["uri"].as_str().unwrap().to_owned();
    let name = uri.strip_prefix(&client.uri("")).unwrap();
    client.open(name, &fs::read_to_string(client.folder.path().join(name)).unwrap());
    let reply = ask_rename(&mut client, name, "def ¦map ", "each");
    assert_eq!(reply["error"]["message"], "`map` belongs to the standard library");
}
