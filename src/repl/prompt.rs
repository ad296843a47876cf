//! The line editor: history, completion and colours.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io;

use fsub_frontend::syntax::{TokenKind, words_of_forms};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::{History, MemHistory};
use rustyline::validate::Validator;
use rustyline::{ColorMode, CompletionType, Config, Editor, Helper};

use super::entry::{COMMANDS, Command, Entry};
use super::history::HistoryFile;
use super::reader::{Line, Lines, State};
use super::{Session, readings};
use crate::editing::{Context, tokens};
use crate::input::{Files, library};

const FIRST_PROMPT: &str = "fsub> ";
const FURTHER_PROMPT: &str = "  ... ";
const HISTORY_LENGTH: usize = 2000;

pub struct Prompt<'a, 't> {
    editor: Editor<LineHelper<'a, 't>, MemHistory>,
    file: Option<HistoryFile>,
}

impl<'a, 't> Prompt<'a, 't> {
    pub fn new(session: &'a RefCell<Session<'t>>) -> io::Result<Self> {
        let in_color = session.borrow().in_color;
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(if in_color { ColorMode::Forced } else { ColorMode::Disabled })
            .max_history_size(HISTORY_LENGTH)
            .map_err(io::Error::other)?;
        let config = config.build();
        let file = HistoryFile::usual();
        let mut history = MemHistory::with_config(&config);
        for entry in file.iter().flat_map(HistoryFile::entries) {
            history.add_owned(entry).map_err(io::Error::other)?;
        }
        let mut editor = Editor::with_history(config, history).map_err(io::Error::other)?;
        editor.set_helper(Some(LineHelper {
            session,
            pending: String::new(),
            state: State::Unfinished,
        }));
        Ok(Prompt { editor, file })
    }
}

impl Lines for Prompt<'_, '_> {
    fn line(&mut self, pending: &str, state: State) -> io::Result<Line> {
        if let Some(helper) = self.editor.helper_mut() {
            helper.state = state;
            helper.pending = pending.lines().flat_map(|line| [line, "\n"]).collect();
        }
        fsub_runtime::make_terminal_blocking();
        let line =
            self.editor.readline(if pending.is_empty() { FIRST_PROMPT } else { FURTHER_PROMPT });
        // An interrupt from before the line was entered is not meant for it.
        fsub_runtime::take_interrupt();
        match line {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            // The terminal sent something that is not UTF-8.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Line::Cancelled)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    fn is_interactive(&self) -> bool {
        true
    }

    fn remember(&mut self, entry: &str) {
        if let (Ok(true), Some(file)) = (self.editor.add_history_entry(entry), &self.file) {
            // The REPL works without a lasting history, so a failure is passed over.
            let _ = file.append(entry);
        }
    }
}

struct LineHelper<'a, 't> {
    session: &'a RefCell<Session<'t>>,
    /// The earlier lines of the entry, each with its line end.
    pending: String,
    state: State,
}

impl LineHelper<'_, '_> {
    /// The length of the word that ends all `sources`, and the words that it could become in any.
    fn continuations(&self, sources: &[String]) -> (usize, BTreeSet<String>) {
        let session = self.session.borrow();
        let mut context = Context {
            tables: &session.compiler.tables,
            environment: &session.compiler.environment,
            loader: &mut Files,
            name: "<entry>",
            unicode: session.unicode,
        };
        let (mut length, mut words) = (0, BTreeSet::new());
        for source in sources {
            let completion = context.complete(source, source.len());
            length = source.len() - completion.start;
            words.extend(completion.candidates.into_iter().map(|candidate| candidate.name));
        }
        (length, words)
    }
}

impl Completer for LineHelper<'_, '_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |word: String| Pair { display: word.clone(), replacement: word };
        let typed = &line[..cursor];
        if !self.pending.is_empty() && typed.trim().is_empty() {
            return Ok((cursor, vec![pair("  ".to_owned())]));
        }
        let entry = format!("{}{typed}", self.pending);
        let (length, mut words) = match Entry::of(&entry) {
            Entry::Source => self.continuations(std::slice::from_ref(&entry)),
            _ if !entry.trim_start().contains(char::is_whitespace) => {
                (entry.trim_start().len(), COMMANDS.iter().map(|row| row.1.to_owned()).collect())
            }
            Entry::Command(Command::Load, _) => {
                return FilenameCompleter::new().complete_path(line, cursor);
            }
            Entry::Command(Command::Doc, name) => {
                self.continuations(&[name.to_owned(), format!("_ : {name}")])
            }
            Entry::Command(Command::Browse, path) => {
                (path.len(), library::paths().into_iter().map(String::from).collect())
            }
            Entry::Command(command, argument) => {
                self.continuations(&readings::all(command, argument))
            }
            Entry::Unknown(_) => (0, BTreeSet::new()),
        };
        let Some(start) = cursor.checked_sub(length) else { return Ok((cursor, Vec::new())) };
        words.retain(|word| word.starts_with(&typed[start..]));
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl Highlighter for LineHelper<'_, '_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut painted, mut done) = (String::new(), 0);
        for (kind, bytes) in tokens(line) {
            let word = &line[bytes.clone()];
            if let Some(color) = color(kind, word) {
                painted += &format!("{}\x1b[{color}m{word}\x1b[0m", &line[done..bytes.start]);
                done = bytes.end;
            }
        }
        (painted + &line[done..]).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        format!("\x1b[1m{prompt}\x1b[0m").into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    fn highlight_char(&self, _: &str, _: usize, change: CmdKind) -> bool {
        change == CmdKind::Other
    }
}

/// The ANSI colour of a token.
#[expect(clippy::wildcard_enum_match_arm, reason = "most tokens are told by their text")]
fn color(kind: TokenKind, word: &str) -> Option<u8> {
    const GREEN: u8 = 32;
    const YELLOW: u8 = 33;
    const MAGENTA: u8 = 35;
    const CYAN: u8 = 36;
    match kind {
        TokenKind::Text | TokenKind::UnclosedText | TokenKind::Character => Some(GREEN),
        TokenKind::Integer | TokenKind::Decimal => Some(YELLOW),
        TokenKind::Lambda | TokenKind::All | TokenKind::Some | TokenKind::Directive => {
            Some(MAGENTA)
        }
        _ if word.starts_with(char::is_uppercase) => Some(CYAN),
        _ => words_of_forms().any(|own| own == word).then_some(MAGENTA),
    }
}

/// Says why the REPL is waiting, until a key is pressed. Unlike a `String`, it cannot be accepted
/// as input.
struct Waiting(&'static str);

impl Hint for Waiting {
    fn display(&self) -> &str {
        self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for LineHelper<'_, '_> {
    type Hint = Waiting;

    fn hint(&self, line: &str, _: usize, _: &rustyline::Context) -> Option<Waiting> {
        let why = match self.state {
            State::Unfinished => "(unfinished: go on, or press Ctrl-C to drop it)",
            State::Extensible | State::Ended => "(go on, or press Enter to run it)",
        };
        (line.is_empty() && !self.pending.is_empty()).then_some(Waiting(why))
    }
}

impl Validator for LineHelper<'_, '_> {}

impl Helper for LineHelper<'_, '_> {}
