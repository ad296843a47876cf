//! A client that speaks to `fsub lsp` as an editor does.

use std::collections::HashMap;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Client {
    /// Holds the documents, and the server's cache.
    pub folder: TempDir,
    server: Child,
    replies: BufReader<ChildStdout>,
    texts: HashMap<String, String>,
    diagnostics: HashMap<String, Vec<Value>>,
}

impl Client {
    pub fn start() -> Client {
        let mut client = Client::uninitialised();
        client.request("initialize", json!({ "capabilities": {} }));
        client.notify("initialized", json!({}));
        client
    }

    pub fn uninitialised() -> Client {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_fsub"))
            .arg("lsp")
            .env("XDG_CACHE_HOME", folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        Client { folder, server, replies, texts: HashMap::new(), diagnostics: HashMap::new() }
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path().canonicalize().unwrap().display())
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let item =
            json!({ "uri": self.uri(name), "languageId": "fsub", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn change(&mut self, name: &str, changes: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    /// The parameters that name a document.
    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// The latest diagnostics. The server sends any that are due before its next answer.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("textDocument/documentSymbol", self.document(name));
        self.diagnostics[&self.uri(name)].clone()
    }

    /// Asks about the place in a document, as it was opened, where `place` has a `¦`.
    pub fn ask(&mut self, method: &str, name: &str, place: &str) -> Value {
        let text = &self.texts[name];
        let start = text.find(&place.replace('¦', "")).expect(place);
        let before = &text[..start + place.find('¦').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.ask_at(method, name, before.matches('\n').count(), column)
    }

    pub fn ask_at(&mut self, method: &str, name: &str, line: usize, column: usize) -> Value {
        let mut params = self.document(name);
        params["position"] = json!({ "line": line, "character": column });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.exchange(method, params.clone());
        assert!(response.error.is_none(), "{method} {params}: {:?}", response.error);
        response.result.unwrap_or_default()
    }

    pub fn exchange(&mut self, method: &str, params: Value) -> Response {
        self.send(Request::new(1.into(), method.to_owned(), params).into());
        loop {
            match Message::read(&mut self.replies).unwrap().expect("the server is running") {
                Message::Response(response) => return response,
                Message::Notification(Notification { params, .. }) => {
                    let (uri, all) = (params["uri"].as_str(), params["diagnostics"].as_array());
                    self.diagnostics.insert(uri.unwrap().to_owned(), all.unwrap().clone());
                }
                Message::Request(request) => panic!("unexpected {request:?}"),
            }
        }
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params).into());
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn send_raw(&mut self, text: &str) {
        self.server.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Sends `exit`, and returns the status. The server's input stays open meanwhile.
    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        let _input = self.server.stdin.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    /// Waiting closes the server's input, which must end it.
    fn drop(&mut self) {
        let _ = self.server.wait();
    }
}
