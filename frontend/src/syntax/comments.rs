//! Finding the comments that the lexer has skipped.

use super::lexer::comment_length;

#[derive(Clone, Copy, Debug)]
pub struct Comment<'a> {
    /// Without white space at its end.
    pub text: &'a str,
    /// The line ends between it and the token or the comment before it.
    pub line_ends_before: usize,
}

impl Comment<'_> {
    /// Whether nothing can follow it on its line.
    pub fn ends_line(self) -> bool {
        !self.text.starts_with("/*")
    }
}

/// The comments in the text between two tokens, and the number of line ends after the last. A `#!`
/// line counts as one.
pub fn comments(mut gap: &str) -> (Vec<Comment<'_>>, usize) {
    let mut found = Vec::new();
    loop {
        let (space, rest) = gap.split_at(gap.find(['/', '#']).unwrap_or(gap.len()));
        let line_ends_before = space.matches('\n').count();
        if rest.is_empty() {
            return (found, line_ends_before);
        }
        let length = match rest.strip_prefix("/*") {
            Some(inside) => comment_length(inside).map(|length| length + "/*".len()),
            None => rest.find('\n'),
        };
        let (text, after) = rest.split_at(length.unwrap_or(rest.len()));
        found.push(Comment { text: text.trim_end(), line_ends_before });
        gap = after;
    }
}
