//! The REPL as a Linux process, with a terminal.

#[path = "../scratch/interrupts.rs"]
mod interrupts;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use tempfile::{TempDir, tempdir};

use super::FSUB;

#[test]
fn ctrl_c_stops_a_program_or_drops_an_entry_and_ctrl_d_leaves() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(&home);
    terminal.enter("x = 41\r", "x : Nat");
    terminal.enter("def spin (n: Nat) : Nat = spin n\r", "spin : Nat -> Nat");
    terminal.press("x = (println (\"spin\" ++ \"ning\"); spin 0)\r", "spinning");
    terminal.enter("\x03", "error[interrupted]");
    terminal.press("x = (println (\"read\" ++ \"ing\"); readLine unit)\r", "reading");
    terminal.enter("\x03", "error[interrupted]");
    terminal.press("x = (1 +\r", "  ... ");
    terminal.press("\x03", "fsub> ");
    terminal.enter("x + 1\r", "42 : Nat");
    terminal.leave();
}

#[test]
fn the_terminal_completes_edits_and_remembers() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(&home);
    terminal.enter("animal = {weight = 7}\r", "animal : {weight:Nat}");
    terminal.enter("(lambda längd:Nat. län\t + ani\t.w\t) 1\r", "8 : Nat");
    terminal.enter(":ty\t animal\r", "\n{weight:Nat}");
    terminal.enter(":wedge Flo\t -> Str\t\r", "\nFloat -> String");
    terminal.enter("2\x0110 *\r", "20 : Nat");
    // Lines that arrive at once, as from a paste.
    terminal.enter("case 1 of\r| 0 => 10\r| _ => 11\r\r", "11 : Nat");
    terminal.leave();

    let mut terminal = Terminal::open(&home);
    terminal.enter("\x1b[A\r", "11 : Nat");
    terminal.leave();
}

#[test]
fn the_prompt_says_what_it_is_waiting_for() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(&home);
    terminal.press("case 1 of\r", "  ... (unfinished");
    terminal.press("| _ => 11\r", "  ... (go on, or press Enter");
    // The right arrow would accept an ordinary hint.
    terminal.enter("\x1b[C\r", "11 : Nat");
    terminal.enter(":doc printl\t\r", "println : String -> Unit");
    terminal.leave();
}

#[test]
fn a_damaged_history_is_recalled_and_added_to() {
    let home = tempdir().unwrap();
    let (path, before) = (home.path().join("fsub/history"), b"#V2\n1\n\"\xFF\"\n(6 *\\n7)");
    fs::create_dir(home.path().join("fsub")).and_then(|()| fs::write(&path, before)).unwrap();
    let mut terminal = Terminal::open(&home);
    terminal.enter("\x1b[A\r", "42 : Nat");
    terminal.enter("2 + 3\r", "5 : Nat");
    terminal.leave();
    assert_eq!(fs::read(path).unwrap(), [before, &b"\n2 + 3\n"[..]].concat());
}

/// The system allows a process some 65,000 mappings.
#[test]
fn entries_share_their_memory_mappings() {
    let mut command = Command::new(FSUB);
    let mut child =
        command.arg("repl").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let entries: String = (0..1000).map(|n| format!("f{n} = lambda _:Unit. \"{n}\"\n")).collect();
    writeln!(child.stdin.as_ref().unwrap(), "{entries}f3 unit ++ f999 unit").unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(replies.nth(1000).unwrap().unwrap(), "\"3999\" : String");
    let mappings = fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(mappings.lines().count() < 200, "{mappings}");
}

#[test]
fn reload_sees_changes_in_the_file_and_its_imports() {
    let home = tempdir().unwrap();
    let write = |name, text| fs::write(home.path().join(name), text).unwrap();
    write("base.fsub", "base = 1;");
    write("main.fsub", "import \"base\"; total = base + 10; total;");
    let mut terminal = Terminal::open(&home);
    terminal.enter("mine = 100\r", "mine : Nat");
    terminal.enter(":load mai\t\r", "11 : Nat");
    write("base.fsub", "base = 2;");
    terminal.enter(":reload\r", "12 : Nat");
    write("base.fsub", "base = true;");
    terminal.enter(":r\r", "error[");
    terminal.enter("mine + total + base\r", "114 : Nat");
    terminal.leave();
}

/// Plain `fsub` on a pseudo-terminal, which util-linux's `script` provides.
struct Terminal {
    child: Child,
    chunks: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Terminal {
    /// Only a test that has already failed waits this long.
    const PATIENCE: Duration = Duration::from_secs(120);

    fn open(home: &TempDir) -> Terminal {
        interrupts::stop_ignoring();
        let mut child = Command::new("script")
            .args(["--quiet", "--return", "--command", "exec \"$FSUB\"", "/dev/null"])
            .envs([("FSUB", FSUB), ("SHELL", "/bin/sh"), ("TERM", "xterm"), ("NO_COLOR", "1")])
            .env("XDG_STATE_HOME", home.path())
            .current_dir(home)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("`script` is installed");
        let (mut output, (sender, chunks)) = (child.stdout.take().unwrap(), mpsc::channel());
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = output.read(&mut buffer) {
                let _ = sender.send(buffer[..length].to_vec());
            }
        });
        let mut terminal = Terminal { child, chunks, unread: Vec::new() };
        terminal.wait_for("fsub> ");
        terminal
    }

    /// Types `keys`, and waits for `reply` and then for the prompt.
    fn enter(&mut self, keys: &str, reply: &str) {
        self.press(keys, reply);
        self.wait_for("fsub> ");
    }

    fn press(&mut self, keys: &str, reply: &str) {
        self.child.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        self.wait_for(reply);
    }

    fn wait_for(&mut self, text: &str) {
        loop {
            let found = self.unread.windows(text.len()).position(|part| part == text.as_bytes());
            if let Some(start) = found {
                return drop(self.unread.drain(..start + text.len()));
            }
            let Ok(chunk) = self.chunks.recv_timeout(Self::PATIENCE) else {
                panic!("no {text:?} in {:?}", String::from_utf8_lossy(&self.unread));
            };
            self.unread.extend(chunk);
        }
    }

    fn leave(mut self) {
        self.press("\x04", "\n");
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
