//! Where one entry ends and the next begins.
//!
//! An entry goes on while it is unfinished, and ends at a `;`. One that is whole without a `;` ends
//! too, unless more of it is likely to follow, such as a further arm of a `case`. Then the next
//! line decides.

use std::io;

use fsub_frontend::syntax::TokenKind;

use super::entry::Entry;
use super::readings;
use crate::editing::{Fault, Fragment, tokens};

/// A source of lines.
pub trait Lines {
    /// `pending` is what the entry has so far. Pasted or recalled text counts as one line.
    fn line(&mut self, pending: &str, state: State) -> io::Result<Line>;

    /// Whether a person is waiting for the answer.
    fn is_interactive(&self) -> bool {
        false
    }

    fn remember(&mut self, _entry: &str) {}
}

pub enum Line {
    Text(String),
    /// The entry is to be dropped.
    Cancelled,
    End,
}

pub struct Reader<'a> {
    lines: Box<dyn Lines + 'a>,
    /// What ended the last entry without being part of it.
    held: Option<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Unfinished,
    /// Whole, but the next line may add to it.
    Extensible,
    Ended,
}

impl<'a> Reader<'a> {
    pub fn new(lines: Box<dyn Lines + 'a>) -> Self {
        Reader { lines, held: None }
    }

    /// The next entry, or `None` at the end of the input.
    pub fn entry(&mut self) -> io::Result<Option<String>> {
        let (mut entry, mut state) = (String::new(), State::Unfinished);
        while state != State::Ended {
            match self.held.take().map_or_else(|| self.lines.line(&entry, state), Ok)? {
                Line::Cancelled => (entry, state) = (String::new(), State::Unfinished),
                Line::End if entry.is_empty() => return Ok(None),
                Line::End if self.lines.is_interactive() => break,
                Line::Text(line) if entry.is_empty() && matches!(line.trim(), "" | ";") => {}
                Line::Text(line) if entry.is_empty() || continues(&entry, state, &line) => {
                    let is_first = entry.is_empty();
                    entry.extend([if is_first { "" } else { "\n" }, &line]);
                    state = self.state(&entry, &line, is_first);
                }
                other @ (Line::Text(_) | Line::End) => {
                    self.held = Some(other);
                    break;
                }
            }
        }
        self.lines.remember(&entry);
        Ok(Some(entry))
    }

    fn state(&self, entry: &str, line: &str, is_first: bool) -> State {
        // This spares a long entry from being parsed again at every line.
        if !is_first && !self.lines.is_interactive() && demands_more(line) {
            return State::Unfinished;
        }
        let reading = match Entry::of(entry) {
            Entry::Source => Some(entry.to_owned()),
            Entry::Command(command, argument) if !argument.is_empty() => {
                readings::best(command, argument).pop()
            }
            Entry::Command(..) | Entry::Unknown(_) => None,
        };
        let Some(source) = reading.as_deref() else { return State::Ended };
        let is_terminated = tokens(source).next_back().map(|last| last.0);
        let is_terminated = is_terminated == Some(TokenKind::Semicolon);
        if is_inside_text(source) || is_unfinished(source, is_terminated) {
            return State::Unfinished;
        }
        let may_go_on = match self.lines.is_interactive() {
            true => !is_first && has_alternatives(source),
            false => !is_first || has_alternatives(source),
        };
        match !is_terminated && (may_go_on || has_optional_ending(source)) {
            true => State::Extensible,
            false => State::Ended,
        }
    }
}

fn is_unfinished(source: &str, is_terminated: bool) -> bool {
    match Fragment::parse("", source).fault {
        // The `;` may be that of a sequence in parentheses.
        Some(Fault::Malformed) if is_terminated => {
            Fragment::parse("", &format!("{source}\nunit")).fault == Some(Fault::Unfinished)
        }
        fault => fault == Some(Fault::Unfinished),
    }
}

/// Whether no command can end as `line` does, whatever came before it.
fn demands_more(line: &str) -> bool {
    use TokenKind::{Arrow, Comma, Dot, Else, Equals, FatArrow, In, OpenParen, Plus, Then};
    let may_close_something = line.contains('"') || line.contains("*/");
    let last = tokens(line).next_back().map(|last| last.0);
    !may_close_something
        && matches!(
            last,
            Some(Arrow | Comma | Dot | Else | Equals | FatArrow | In | OpenParen | Plus | Then)
        )
}

/// Whether the last command ends in a list of arms or constructors.
fn has_alternatives(source: &str) -> bool {
    let mut depth = 0;
    let outermost = tokens(source).rev().map(|token| token.0).filter(|kind| {
        depth += kind.nesting();
        depth == 0
    });
    outermost
        .take_while(|&kind| kind != TokenKind::Semicolon)
        .any(|kind| matches!(kind, TokenKind::Case | TokenKind::Data))
}

/// Whether it ends in an `if` without its `else`, or in a package without its `as`.
fn has_optional_ending(source: &str) -> bool {
    let kinds: Vec<_> = tokens(source).map(|token| token.0).collect();
    let has_package = kinds.windows(2).any(|pair| pair == [TokenKind::OpenBrace, TokenKind::Star]);
    (has_package && kinds.last() == Some(&TokenKind::CloseBrace))
        || (kinds.contains(&TokenKind::Then)
            && Fragment::parse("", &format!("{source}\nelse unit")).fault.is_none())
}

/// Whether `source` ends inside a string or a comment.
fn is_inside_text(source: &str) -> bool {
    tokens(source)
        .any(|(kind, _)| matches!(kind, TokenKind::UnclosedText | TokenKind::UnclosedComment))
}

/// Whether `line` belongs to an entry that has begun.
fn continues(entry: &str, state: State, line: &str) -> bool {
    use TokenKind::{As, Bar, CloseBrace, CloseParen, Else, In, Semicolon, Then};
    if state == State::Unfinished {
        let is_command = line.starts_with(':') && matches!(Entry::of(line), Entry::Command(..));
        return !is_command || is_inside_text(entry);
    }
    match tokens(line).next() {
        Some((As | Bar | CloseBrace | CloseParen | Else | In | Semicolon | Then, _)) => true,
        Some(_) => line.starts_with(char::is_whitespace),
        None => !line.trim().is_empty(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Script(std::str::Lines<'static>, bool);

    impl Lines for Script {
        fn line(&mut self, _: &str, _: State) -> io::Result<Line> {
            Ok(self.0.next().map_or(Line::End, |line| Line::Text(line.to_owned())))
        }

        fn is_interactive(&self) -> bool {
            self.1
        }
    }

    /// How many lines each entry has.
    fn lengths(text: &'static str, is_interactive: bool) -> Vec<usize> {
        let mut reader = Reader::new(Box::new(Script(text.lines(), is_interactive)));
        std::iter::from_fn(|| reader.entry().unwrap()).map(|entry| entry.lines().count()).collect()
    }

    #[test]
    fn entries_end_alike_at_a_terminal_and_in_a_pipe() {
        for (text, expected) in [
            ("1\n\n2;\n;\n3", &[1, 1, 1][..]),
            ("let x = 1 in\n\nx\n2", &[3, 1]),
            ("(print \"a\";\nprint \"b\";\n1)\n2", &[3, 1]),
            ("/* a,\nb; */ 1;\n\"c\nd\"\n2", &[2, 2, 1]),
            ("case x of\n| A => 1\n// why\n| B =>\n  2\n3", &[5, 1]),
            ("data T =\n  A\n  | B\n\n  A", &[3, 1]),
            (":wedge Nat ->\nNat\n:explain Nat <:\nTop\n:type\n1", &[2, 2, 1, 1]),
            ("(1 +;\n2", &[1, 1]),
            ("if a then 1\nelse 2\nif a then f 1\n3\nif a then 1 else 2\n 3", &[2, 1, 1, 1, 1]),
            ("{*Nat, 1}\nas {Some X, X}\n2", &[2, 1]),
            ("(1 +\n:quit", &[1, 1]),
            ("\"a\n:quit\n:t\"\n2", &[3, 1]),
            ("1 /* a /* b */\n:quit\n\n:help\n*/;\n2", &[5, 1]),
            (":type \"a\\\"\n:q\n\"\n2", &[3, 1]),
            ("1 + ) \"a\n:quit\n\";\n2", &[3, 1]),
            ("(\"/*\" // \"\n:quit", &[1, 1]),
            (":type lambda x:Nat.\nx\n:load (a\n1", &[2, 1, 1]),
        ] {
            assert_eq!(lengths(text, true), expected, "{text}");
            assert_eq!(lengths(text, false), expected, "{text}");
        }
    }

    #[test]
    fn only_a_pipe_is_read_ahead_for_an_indented_line() {
        assert_eq!(lengths("x =\n  1\n  - 2", false), [3]);
        assert_eq!(lengths("x =\n  1\n  - 2", true), [2, 1]);
        assert_eq!(lengths("data T = A\n  | B;", false), [2]);
    }
}
