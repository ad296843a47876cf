//! Clients differ in what they can take, and in what they send.

use serde_json::{Value, json};

use super::client::Client;
use super::{MAIN, ZOO, each, range, with};

const UNTERMINATED: &str = "x = 1\ndef f : Nat = x;";

fn claiming(capabilities: Value, text: &str) -> Client {
    let mut client = Client::claiming(capabilities);
    client.open(MAIN, text);
    client
}

fn actions(client: &mut Client, line: u32, context: Value) -> Value {
    let mut params = client.document(MAIN);
    (params["range"], params["context"]) = (range(line, 0, 0), context);
    client.request("textDocument/codeAction", params)
}

/// Sends an edit whose `text` is JSON as it stands.
fn edit(client: &mut Client, range: Value, text: &[u8]) {
    let document = json!({ "uri": client.uri(MAIN), "version": 2 });
    let start = format!(
        r#"{{"method":"textDocument/didChange","params":{{"textDocument":{document},"contentChanges":[{{"range":{range},"text":""#
    );
    client.send_body(&[start.as_bytes(), text, br#""}]}}"#].concat());
}

#[test]
fn a_fix_is_a_code_action() {
    let mut client = with(UNTERMINATED);
    let offered = actions(&mut client, 0, json!({ "diagnostics": [] }));
    assert_eq!(
        (each(&offered, "title"), each(&offered, "kind")),
        (vec!["add `;`"], vec!["quickfix"])
    );
    let edits = json!([{ "range": range(0, 5, 5), "newText": ";" }]);
    assert_eq!(offered[0]["edit"]["changes"][client.uri(MAIN)], edits);
    assert_eq!(offered[0]["diagnostics"], json!(client.diagnostics(MAIN)));
    assert_eq!(actions(&mut client, 1, json!({ "diagnostics": [] })), json!([]));
    assert_eq!(
        actions(&mut client, 0, json!({ "diagnostics": [], "only": ["refactor"] })),
        json!([])
    );
}

#[test]
fn without_literals_a_fix_is_a_command_that_applies_a_versioned_edit() {
    let workspace = json!({ "applyEdit": true, "workspaceEdit": { "documentChanges": true } });
    let mut client = claiming(json!({ "workspace": workspace }), UNTERMINATED);
    let offered = actions(&mut client, 0, json!({ "diagnostics": [] }));
    client.request("workspace/executeCommand", offered[0].clone());
    assert_eq!(client.requests[0]["method"], "workspace/applyEdit");
    let change = &client.requests[0]["params"]["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"], json!({ "uri": client.uri(MAIN), "version": 1 }));
    assert_eq!(change["edits"][0]["newText"], ";");
}

#[test]
fn a_client_that_claims_nothing_gets_the_plainest_forms() {
    let mut client = claiming(json!({}), &format!("{ZOO}data Twice = A | A;"));
    let hover = client.ask("hover", MAIN, "elk.¦name");
    let plain = json!({ "kind": "plaintext", "value": "elk.name : String\n\nIn F∧:\nString" });
    assert_eq!(hover["contents"], plain);

    let outline = client.request("textDocument/documentSymbol", client.document(MAIN));
    assert_eq!(each(&outline, "name")[..5], ["Heavy", "Size", "Small", "Large", "heavier"]);
    assert_eq!((&outline[2]["containerName"], &outline[2]["kind"]), (&json!("Size"), &json!(9)));
    assert_eq!(
        outline[2]["location"],
        json!({ "uri": client.uri(MAIN), "range": range(2, 12, 17) })
    );

    let repeated = &client.diagnostics(MAIN)[0];
    assert!(repeated["relatedInformation"].is_null());
    assert!(repeated["message"].as_str().unwrap().contains("main.fsub:8:14: "), "{repeated}");
    assert!(client.requests.is_empty());
}

#[test]
fn columns_are_counted_as_the_client_prefers() {
    for (encoding, column) in [("utf-8", 12), ("utf-16", 9), ("utf-32", 8)] {
        let general = json!({ "positionEncodings": ["utf-7", encoding, "utf-16"] });
        let mut client = claiming(json!({ "general": general }), "x = 1;\n/* 😀é*/ nope;");
        assert_eq!(client.offer["positionEncoding"], encoding);
        assert_eq!(client.diagnostics(MAIN)[0]["range"], range(1, column, column + 4));
        client.change(MAIN, json!([{ "range": range(1, column, column + 4), "text": "x" }]));
        let hover = client.ask_at("hover", MAIN, 1, column as usize);
        assert_eq!(hover["range"], range(1, column, column + 1));
    }
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let workspace = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut client = claiming(json!({ "workspace": workspace }), "");
    client.diagnostics(MAIN);
    let registration = &client.requests[0]["params"]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
}

#[test]
fn an_import_that_changes_on_disk_is_never_served_stale() {
    let mut client = with("import \"outer\";\nsize;");
    assert_eq!(client.diagnostics(MAIN)[0]["code"], "import");
    client.write("outer.fsub", "import \"inner\";");
    // These are as long as each other, and may well get the same time stamp.
    for (value, ty) in [("1234", "Nat"), ("true", "Bool"), ("unit", "Unit")] {
        client.write("inner.fsub", &format!("size = {value};"));
        let hover = client.ask("hover", MAIN, "¦size").to_string();
        assert!(hover.contains(&format!("size : {ty}")), "{hover}");
        assert!(client.diagnostics(MAIN).is_empty());
    }
    std::fs::remove_file(client.folder.path().join("inner.fsub")).unwrap();
    assert_eq!(client.receive()["params"]["diagnostics"][0]["code"], "import");
}

#[test]
fn a_file_that_appears_beside_the_librarys_names_is_noticed() {
    let mut client = with("import \"std/mine\";");
    assert_eq!(client.diagnostics(MAIN)[0]["code"], "import");
    client.write("std/mine.fsub", "");
    assert!(client.diagnostics(MAIN).is_empty());
}

#[test]
fn lone_surrogates_keep_the_text_in_step() {
    let mut client = with("\"\"; nope;");
    edit(&mut client, range(0, 1, 1), br"\ud83d\\ud83d");
    assert_eq!(client.diagnostics(MAIN).last().unwrap()["range"], range(0, 11, 15));
    edit(&mut client, range(0, 2, 8), b"\xED\xA0\xBD");
    assert_eq!(client.diagnostics(MAIN)[0]["range"], range(0, 6, 10));

    // Half of the letter 𝑥 is replaced, which makes it 𝑦.
    client.open(MAIN, "𝑦 = 1;\n𝑥;");
    assert_eq!(client.diagnostics(MAIN).len(), 1);
    edit(&mut client, range(1, 1, 2), br"\udc66");
    assert!(client.diagnostics(MAIN).is_empty());
}

#[test]
fn a_uri_comes_back_as_the_client_spelled_it() {
    let (mut client, name) = (Client::start(), "[é] 100% #1/a.fsub");
    client.write("[é] 100% #1/b.fsub", "far = 1;");
    client.open(name, "import \"b\"; near = far; near; nope;");
    assert_eq!(each(&json!(client.diagnostics(name)), "code"), ["unknown-name"]);
    assert_eq!(client.ask("definition", name, "¦near;")["uri"], client.uri(name));
    let mut params = client.cursor(name, "¦near;");
    params["newName"] = "close".into();
    assert!(client.request("textDocument/rename", params)["changes"][client.uri(name)].is_array());
}

#[test]
fn malformed_messages_get_the_errors_of_json_rpc() {
    let mut client = with("1;");
    client.diagnostics(MAIN);
    for (body, id, code) in [
        ("{{{", json!(null), -32700),
        ("", json!(null), -32700),
        ("[]", json!(null), -32600),
        (r#"{"id": 7}"#, json!(7), -32600),
        (r#"{"id": "a", "method": 1}"#, json!("a"), -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, json!(null), -32600),
        (r#"{"jsonrpc": "1.0", "id": 7, "method": "shutdown"}"#, json!(7), -32600),
        (r#"{"id": 9876543210, "method": "nope\ud800"}"#, json!(9876543210_u64), -32601),
        (r#"{"id": 7, "method": "textDocument/rename", "params": 1}"#, json!(7), -32602),
    ] {
        client.send_body(body.as_bytes());
        let reply = client.receive();
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{body}");
    }
    client.send_raw(b"Content-Type: text\r\n\r\n{}");
    assert_eq!(client.receive()["error"]["code"], -32700);
    assert!(client.diagnostics(MAIN).is_empty());
}

#[cfg(unix)]
#[test]
fn an_import_of_a_pipe_or_a_device_is_an_error() {
    use std::process::Command;

    let (mut client, text) =
        (Client::start(), "import \"pipe.fsub\";\nimport \"/dev/null\";\nx = 1;");
    let folder = client.folder.path().to_owned();
    assert!(Command::new("mkfifo").arg(folder.join("pipe.fsub")).status().unwrap().success());
    client.open(MAIN, text);
    let found = json!(client.diagnostics(MAIN));
    assert_eq!(found.to_string().matches("it is a pipe or a device").count(), 2, "{found}");
    let mut params = client.cursor(MAIN, "¦x =");
    params["context"] = json!({ "includeDeclaration": true });
    assert_eq!(client.request("textDocument/references", params)[0]["range"], range(2, 0, 1));

    client.write(MAIN, text);
    let check =
        Command::new(env!("CARGO_BIN_EXE_fsub")).arg("check").arg(folder.join(MAIN)).output();
    assert_eq!(check.unwrap().status.code(), Some(1));
}
