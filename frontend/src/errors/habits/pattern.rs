//! Patterns of tokens, written as text.
//!
//! | Item | Matches |
//! | --- | --- |
//! | `fun`, `fun¦fn` | A token with that text, or with one of those |
//! | `NAME`, `TYPE`, `NUMBER`, `TEXT`, `TILDE`, `ANY` | A lower-case name; a capitalised word; a literal; `~`; any token |
//! | `¬item` | A token that `item` does not match |
//! | `START`, `END`, `LINE`, `~` | No token: the command starts here; it ends; a line starts; no space lies here |
//! | `..` | Any tokens within the same brackets and before any `;` |
//! | `...` | Any tokens |
//! | `‸` | No token: the place of the error |

use crate::source::{Sources, Span};
use crate::syntax::{Dialect, Token, TokenKind, tokenize};

/// How many tokens a gap may skip.
const LONGEST_GAP: usize = 200;

/// The tokens of one command. A position lies before the token with that index.
pub struct Tokens<'a> {
    sources: &'a Sources,
    tokens: Vec<Token>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forwards,
    Backwards,
}

impl<'a> Tokens<'a> {
    pub fn new(sources: &'a Sources, command: Span) -> Self {
        let mut tokens = tokenize(sources.snippet(command), command.start, Dialect::Fsub);
        tokens.pop();
        Tokens { sources, tokens }
    }

    /// The position of the first token that starts at `offset` or later.
    pub fn position_of(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }

    /// The span of `count` tokens from `position` on. Of none, it is the end of the token before.
    pub fn span(&self, position: usize, count: usize) -> Span {
        let end = self.tokens[..position].last().map_or(0, |token| token.span.end);
        let spans = self.tokens[position..].iter().take(count).map(|token| token.span);
        spans.reduce(Span::to).unwrap_or(Span { start: end, end })
    }

    pub fn text(&self, position: usize) -> &'a str {
        self.sources.snippet(self.span(position, 1))
    }

    pub fn matches(&self, position: usize, pattern: &str) -> bool {
        let (before, after) = pattern.split_once('‸').expect("a pattern marks the error");
        let before: Vec<&str> = before.split_whitespace().rev().collect();
        let after: Vec<&str> = after.split_whitespace().collect();
        self.has(position, &after, Direction::Forwards)
            && self.has(position, &before, Direction::Backwards)
    }

    fn has(&self, position: usize, items: &[&str], direction: Direction) -> bool {
        let [item, rest @ ..] = items else { return true };
        let holds = match *item {
            ".." | "..." => return self.has_after_gap(position, rest, direction, *item == ".."),
            "START" => position == 0,
            "END" => self.tokens.get(position).is_none_or(|it| it.kind == TokenKind::Semicolon),
            "LINE" => self.gap(position).ends_with('\n'),
            "~" => (1..self.tokens.len()).contains(&position) && self.gap(position).is_empty(),
            _ => {
                let Some((token, next)) = self.step(position, direction) else { return false };
                return self.is(token, item) && self.has(next, rest, direction);
            }
        };
        holds && self.has(position, rest, direction)
    }

    fn has_after_gap(
        &self,
        mut position: usize,
        rest: &[&str],
        direction: Direction,
        is_level: bool,
    ) -> bool {
        let mut open = 0;
        for _ in 0..LONGEST_GAP {
            if open == 0 && self.has(position, rest, direction) {
                return true;
            }
            let Some((token, next)) = self.step(position, direction) else { break };
            if is_level {
                open +=
                    token.kind.nesting() * if direction == Direction::Forwards { 1 } else { -1 };
                if open < 0 || (open == 0 && token.kind == TokenKind::Semicolon) {
                    break;
                }
            }
            position = next;
        }
        false
    }

    /// The next token in `direction`, and the position beyond it.
    fn step(&self, position: usize, direction: Direction) -> Option<(Token, usize)> {
        match direction {
            Direction::Forwards => Some((*self.tokens.get(position)?, position + 1)),
            Direction::Backwards => position.checked_sub(1).map(|it| (self.tokens[it], it)),
        }
    }

    /// The text between two tokens.
    fn gap(&self, position: usize) -> &str {
        let Some(next) = self.tokens.get(position).filter(|_| position > 0) else { return "" };
        self.sources
            .snippet(Span { start: self.tokens[position - 1].span.end, end: next.span.start })
    }

    fn is(&self, token: Token, item: &str) -> bool {
        if let Some(negated) = item.strip_prefix('¬') {
            return !self.is(token, negated);
        }
        let text = self.sources.snippet(token.span);
        item.split('¦').any(|choice| match choice {
            "NAME" => matches!(token.kind, TokenKind::Lower | TokenKind::Underscore),
            "TYPE" => text.starts_with(char::is_uppercase),
            "NUMBER" => matches!(token.kind, TokenKind::Integer | TokenKind::Decimal),
            "TEXT" => token.kind == TokenKind::Text,
            "ANY" => true,
            "TILDE" => text.starts_with('~'),
            "lambda" => token.kind == TokenKind::Lambda,
            // The lexer may have taken more than the character that starts no token.
            _ => text == choice || (token.kind == TokenKind::Stray && text.starts_with(choice)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(text: &str, pattern: &str) -> bool {
        let mut sources = Sources::default();
        let file = sources.add("", &text.replace('‸', "")).unwrap();
        let tokens = Tokens::new(&sources, sources.span(file));
        let offset = sources.span(file).start + text.find('‸').unwrap() as u32;
        tokens.matches(tokens.position_of(offset), pattern)
    }

    #[test]
    fn a_gap_stays_within_its_brackets() {
        assert!(matches("fun (a; b) c ‸-> 1", "START fun¦fn .. ‸ -> NUMBER END"));
        assert!(!matches("fun (a ‸-> 1)", "fun .. ‸") && matches("fun (a ‸-> 1)", "fun ... ‸"));
        assert!(!matches("(a; b ‸c)", "a .. ‸"));
    }

    #[test]
    fn spaces_and_lines_count_only_where_asked() {
        assert!(matches("1‸_000", "NUMBER ~ ‸ NAME") && !matches("1 ‸_000", "NUMBER ~ ‸ NAME"));
        assert!(matches("a\n‸b", "‸ LINE ¬a") && !matches("a\n ‸b", "‸ LINE"));
    }
}
