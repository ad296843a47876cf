//! Headless Chromium, with real mouse and key events. It speaks its DevTools protocol over pipes,
//! as JSON messages that each end in a zero byte.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

const NAMES: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: &str = "--headless --remote-debugging-pipe --window-size=1600,1000 --disable-gpu \
    --disable-quic --no-first-run --disable-background-networking --disable-component-update \
    --disable-sync";
const PROBES: &str = include_str!("probes.js");

pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    _profile: tempfile::TempDir,
}

impl Browser {
    /// `None` if Chromium is not installed, except in continuous integration, which must have it.
    pub fn open(page: &Path) -> Option<Browser> {
        let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap()).collect();
        let mut candidates = folders.iter().flat_map(|folder| NAMES.map(|name| folder.join(name)));
        let Some(program) = candidates.find(|candidate| candidate.is_file()) else {
            assert!(!env::var("CI").is_ok_and(|value| value == "true"), "Chromium is missing");
            eprintln!("skipped: Chromium is not installed");
            return None;
        };
        let mut browser = Browser::start(&program);
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let request = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", request)["sessionId"].take());
        browser.call("Runtime.enable", json!({}));
        browser.call("Page.enable", json!({}));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({ "source": PROBES }));
        browser.load("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
        Some(browser)
    }

    fn start(program: &Path) -> Browser {
        let profile = tempfile::tempdir().unwrap();
        // Chromium will not start as root with its sandbox.
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 >/dev/null 2>&1"#])
            .arg(program)
            .args(FLAGS.split(' ').chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        Browser { process, replies, session: None, calls: 0, _profile: profile }
    }

    pub fn reload(&mut self) {
        self.load("Page.reload", json!({}));
    }

    /// The value of a JavaScript expression, which may use `probes.js`, once the page is at rest.
    pub fn ask(&mut self, expression: &str) -> Value {
        let expression = format!("settled().then(() => {expression})");
        let request =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true });
        let mut reply = self.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].take()
    }

    /// Moves the mouse onto the start of the first `text` in the element `selector`.
    pub fn hover(&mut self, selector: &str, text: &str) {
        self.mouse(selector, text, &["mouseMoved"]);
    }

    pub fn click(&mut self, selector: &str, text: &str) {
        self.mouse(selector, text, &["mouseMoved", "mousePressed", "mouseReleased"]);
    }

    /// Presses each of the keys, which are named and separated by spaces.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let text = if key.len() == 1 { key } else { "" };
            for kind in ["keyDown", "keyUp"] {
                let event = json!({ "type": kind, "key": key, "text": text });
                self.call("Input.dispatchKeyEvent", event);
            }
        }
    }

    fn mouse(&mut self, selector: &str, text: &str, kinds: &[&str]) {
        let at = self.ask(&format!("locate({}, {})", json!(selector), json!(text)));
        for &kind in kinds {
            let button = if kind == "mouseMoved" { "none" } else { "left" };
            let event =
                json!({ "type": kind, "x": at[0], "y": at[1], "button": button, "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    fn load(&mut self, method: &str, parameters: Value) {
        self.send(method, parameters);
        while self.receive()["method"] != "Page.loadEventFired" {}
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.send(method, parameters);
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                return message["result"].take();
            }
        }
    }

    fn send(&mut self, method: &str, parameters: Value) {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes()).unwrap();
    }

    /// An error in the page fails the test, whenever it happens.
    fn receive(&mut self) -> Value {
        let mut bytes = Vec::new();
        self.replies.read_until(0, &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "Chromium has ended");
        let message: Value = serde_json::from_slice(&bytes).unwrap();
        let is_fault =
            message["method"] == "Runtime.exceptionThrown" || message["error"].is_object();
        assert!(!is_fault, "{message}");
        message
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Waiting closes its input, at which Chromium ends.
        let _ = self.process.wait();
    }
}
