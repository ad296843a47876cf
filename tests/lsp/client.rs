//! A client that speaks to `fsub lsp` as an editor does.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, iter, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a test that has already failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    /// Holds the documents, and the server's cache.
    pub folder: TempDir,
    /// The server's capabilities.
    pub offer: Value,
    /// Those that the server has made.
    pub requests: Vec<Value>,
    server: Child,
    replies: Receiver<Value>,
    texts: HashMap<String, String>,
    diagnostics: HashMap<String, Vec<Value>>,
}

impl Client {
    /// With what a current editor can do.
    pub fn start() -> Client {
        Client::claiming(json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "rename": { "prepareSupport": true },
        } }))
    }

    pub fn claiming(capabilities: Value) -> Client {
        let mut client = Client::uninitialised();
        let params = json!({ "capabilities": capabilities, "rootUri": client.uri("") });
        client.offer = client.request("initialize", params)["capabilities"].take();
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
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || {
            iter::from_fn(|| read(&mut output)).for_each(|it| drop(sender.send(it)))
        });
        let (offer, requests, texts, diagnostics) = Default::default();
        Client { folder, offer, requests, server, replies, texts, diagnostics }
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path().canonicalize().unwrap().display())
    }

    /// Puts a file on disk, and tells the server nothing.
    pub fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }

    /// As it was opened, or else as it is on disk.
    pub fn text(&self, name: &str) -> String {
        let on_disk = || fs::read_to_string(self.folder.path().join(name)).unwrap();
        self.texts.get(name).cloned().unwrap_or_else(on_disk)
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

    /// The parameters for the place in a document, as it was opened, where `place` has a `¦`.
    pub fn cursor(&self, name: &str, place: &str) -> Value {
        let text = &self.texts[name];
        let start = text.find(&place.replace('¦', "")).expect(place);
        let before = &text[..start + place.find('¦').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.cursor_at(name, before.matches('\n').count(), column)
    }

    fn cursor_at(&self, name: &str, line: usize, column: usize) -> Value {
        let mut params = self.document(name);
        params["position"] = json!({ "line": line, "character": column });
        params
    }

    /// The latest diagnostics. The server sends any that are due before its next answer.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("textDocument/documentSymbol", self.document(name));
        self.diagnostics[&self.uri(name)].clone()
    }

    pub fn ask(&mut self, method: &str, name: &str, place: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.cursor(name, place))
    }

    pub fn ask_at(&mut self, method: &str, name: &str, line: usize, column: usize) -> Value {
        self.request(&format!("textDocument/{method}"), self.cursor_at(name, line, column))
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.exchange(method, params.clone());
        assert!(response["error"].is_null(), "{method} {params}: {response}");
        response["result"].take()
    }

    /// Sends a request, and returns the whole of its response.
    pub fn exchange(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "id": 1, "method": method, "params": params }));
        iter::repeat_with(|| self.receive()).find(|message| message["method"].is_null()).unwrap()
    }

    /// Waits for the next message of any kind.
    pub fn receive(&mut self) -> Value {
        let message = self.replies.recv_timeout(PATIENCE).expect("the server answers");
        if let Some(all) = message["params"]["diagnostics"].as_array() {
            let uri = message["params"]["uri"].as_str().unwrap();
            self.diagnostics.insert(uri.to_owned(), all.clone());
        } else if message["method"].is_string() {
            self.send(json!({ "id": message["id"], "result": null }));
            self.requests.push(message.clone());
        }
        message
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_raw(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Sends `exit`, and returns the status. The server's input stays open meanwhile.
    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        let _input = self.server.stdin.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    /// Waiting closes the server's input, which must end it, unless it has hung.
    fn drop(&mut self) {
        if thread::panicking() {
            let _ = self.server.kill();
        }
        let _ = self.server.wait();
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut headers = output.by_ref().lines().map_while(Result::ok);
    let length = headers.next()?.strip_prefix("Content-Length: ")?.parse().ok()?;
    headers.find(String::is_empty)?;
    serde_json::from_reader(output.take(length)).ok()
}
