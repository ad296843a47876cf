//! From text to tokens. Faults become tokens too, and the parser reports them.

use std::ops::Range;

use logos::Logos;

use super::Dialect;
use super::token::{KEYWORDS, TokenKind};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// The tokens of `text`, which starts at the position `origin`. The last is [`TokenKind::End`].
pub fn tokenize(text: &str, origin: u32, dialect: Dialect) -> Vec<Token> {
    let mut lexer = TokenKind::lexer(text);
    if text.starts_with("#!") {
        lexer.bump(text.find('\n').unwrap_or(text.len()));
    }
    let mut tokens = Vec::with_capacity(text.len() / 2);
    while let Some(found) = lexer.next() {
        let kind = match found {
            Ok(TokenKind::Lower) => TokenKind::of_word(lexer.slice()),
            Ok(TokenKind::Text) => {
                let length = text_length(lexer.remainder());
                let line = || lexer.remainder().find('\n').unwrap_or(lexer.remainder().len());
                lexer.bump(length.unwrap_or_else(line));
                if length.is_some() { TokenKind::Text } else { TokenKind::UnclosedText }
            }
            Ok(TokenKind::Comment) => {
                let length = comment_length(lexer.remainder());
                lexer.bump(length.unwrap_or(lexer.remainder().len()));
                if length.is_some() {
                    continue;
                }
                TokenKind::UnclosedComment
            }
            Ok(kind) => kind,
            Err(()) => TokenKind::Stray,
        };
        let Range { start, end } = lexer.span();
        let span = Span { start: origin + start as u32, end: origin + end as u32 };
        tokens.push(Token { kind, span });
    }
    let end = tokens.last().map_or(origin, |last| last.span.end);
    tokens.push(Token { kind: TokenKind::End, span: Span { start: end, end } });
    mark_kind_arrows(&mut tokens);
    if dialect == Dialect::Tapl {
        release_own_keywords(&mut tokens);
        release_defined_keywords(&mut tokens, |span| {
            &text[(span.start - origin) as usize..(span.end - origin) as usize]
        });
    }
    tokens
}

/// A `=>` before a `*` begins no arm, since no term starts so.
fn mark_kind_arrows(tokens: &mut [Token]) {
    let mut is_before_star = false;
    for token in tokens.iter_mut().rev() {
        if is_before_star && token.kind == TokenKind::FatArrow {
            token.kind = TokenKind::KindArrow;
        }
        is_before_star =
            token.kind == TokenKind::Star || (is_before_star && token.kind == TokenKind::OpenParen);
    }
}

/// `case` and `of` stay keywords in a file with arms, as in TAPL's checkers with variants.
fn release_own_keywords(tokens: &mut [Token]) {
    let has_arms = tokens.iter().any(|token| token.kind == TokenKind::FatArrow);
    for token in tokens {
        let needed = has_arms && matches!(token.kind, TokenKind::Case | TokenKind::Of);
        if token.kind.is_own_keyword() && !needed {
            token.kind = TokenKind::Lower;
        }
    }
}

/// TAPL's smaller checkers have few keywords, so their files define such names as `Nat` and `succ`.
fn release_defined_keywords<'a>(tokens: &mut [Token], slice: impl Fn(Span) -> &'a str) {
    use TokenKind::{Colon, Equals, Lambda, Semicolon};
    let is_defined = |&at: &usize| {
        let before = at.checked_sub(1).map_or(Semicolon, |before| tokens[before].kind);
        matches!((before, tokens[at + 1].kind), (Semicolon, Equals) | (Lambda, Colon))
            && KEYWORDS.contains(&slice(tokens[at].span))
    };
    let mut defined: Vec<_> =
        (0..tokens.len() - 1).filter(is_defined).map(|at| slice(tokens[at].span)).collect();
    defined.sort_unstable();
    defined.dedup();
    for token in tokens.iter_mut().filter(|token| defined.contains(&slice(token.span))) {
        token.kind = TokenKind::of_name(slice(token.span));
    }
}

/// The bytes up to and including the quote that closes a string.
fn text_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate();
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(index + 1),
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    None
}

/// The bytes up to and including the `*/` that closes a comment.
pub(super) fn comment_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let (mut index, mut depth) = (0, 1);
    while depth > 0 {
        match bytes.get(index..index + 2)? {
            b"/*" => (index, depth) = (index + 2, depth + 1),
            b"*/" => (index, depth) = (index + 2, depth - 1),
            _ => index += 1,
        }
    }
    Some(index)
}

/// The string that the text between two quotes stands for, or the bytes of its first bad escape.
pub fn unescape(body: &str) -> Result<String, Range<usize>> {
    let mut value = String::with_capacity(body.len());
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let start = body.len() - escape.len() - 1;
        let first = escape.chars().next().map_or(0, char::len_utf8);
        let (character, length) = escaped_character(escape).ok_or(start..start + 1 + first)?;
        value.push(character);
        rest = &escape[length..];
    }
    value.push_str(rest);
    Ok(value)
}

fn escaped_character(escape: &str) -> Option<(char, usize)> {
    match escape.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        'r' => Some(('\r', 1)),
        plain @ ('\\' | '"' | '\'') => Some((plain, 1)),
        // TAPL's escape of three decimal digits.
        '0'..='9' => Some((char::from(escape.get(..3)?.parse::<u8>().ok()?), 3)),
        'u' => {
            let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 3))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kinds(text: &str) -> Vec<TokenKind> {
        tokenize(text, 1, Dialect::Fsub).iter().map(|token| token.kind).collect()
    }

    #[test]
    fn the_papers_notation_is_the_ascii_one() {
        assert_eq!(kinds("λx ΛX ∀ ∃ ⊤ → ∧ ≤ ⊢"), kinds(r"\x lambda X All Some Top -> /\ <: |-"));
    }

    #[test]
    fn comments_nest() {
        assert_eq!(kinds("/* a /* b */ c */ x // y"), kinds("x"));
        assert_eq!(kinds("/* a /* b */"), [TokenKind::UnclosedComment, TokenKind::End]);
    }

    #[test]
    fn a_token_ends_before_any_symbol() {
        assert_eq!(
            kinds("Nat→X≤Top⊢succ\u{a0}1→_∧2.5→#sub→x.1.else"),
            kinds("Nat -> X <: Top |- succ 1 -> _ /\\ 2.5 -> #sub -> x . 1 . else")
        );
    }

    #[test]
    fn escapes() {
        assert_eq!(unescape(r#"a\n\"\065\u{3bb}"#).as_deref(), Ok("a\n\"Aλ"));
        assert_eq!(unescape(r"ab\é"), Err(2..5));
    }
}
