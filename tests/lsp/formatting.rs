//! Formatting.

use serde_json::{Value, json};

use super::{MAIN, range, with};

fn edits(text: &str) -> Value {
    let mut client = with(text);
    let mut params = client.document(MAIN);
    params["options"] = json!({ "tabSize": 8, "insertSpaces": false });
    client.request("textDocument/formatting", params)
}

#[test]
fn only_the_white_space_that_changes_is_edited() {
    let edit = |range: Value, text: &str| json!({ "range": range, "newText": text });
    assert_eq!(
        edits("x = 1;\r\n{\"😀\",x};  x;"),
        json!([
            edit(range(1, 6, 6), " "),
            edit(range(1, 9, 11), "\r\n"),
            edit(range(1, 13, 13), "\r\n")
        ])
    );
    assert_eq!(edits("x = 1;\n"), json!([]));
}

#[test]
fn a_document_with_a_syntax_error_is_left_alone() {
    assert_eq!(edits("x   = (1;"), Value::Null);
}
