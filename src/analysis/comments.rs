//! The comment that documents a name.

use fsub_frontend::source::{Sources, Span};

/// The `//` lines just above the command that declares a name, or above a constructor's own line.
pub fn comment(sources: &Sources, binder: Span) -> Option<String> {
    let (file, bytes) = sources.resolve(binder)?;
    comment_after(sources.text(file)[..bytes.start].rsplit('\n'))
}

/// As [`comment`], from the text before the binder, whose lines come last first.
pub fn comment_after<'a>(mut before: impl Iterator<Item = &'a str>) -> Option<String> {
    let start = before.next()?;
    let words: Vec<_> = start.split_whitespace().collect();
    let is_declared = match words[..] {
        [] => start.is_empty(),
        ["|" | "="] => true,
        _ => words.iter().all(|word| ["private", "opaque", "def", "data"].contains(word)),
    };
    let lines = before.map_while(|line| line.trim_start().strip_prefix("//"));
    let mut lines: Vec<_> = lines.map(str::trim).collect();
    lines.reverse();
    (is_declared && !lines.is_empty()).then(|| lines.join("\n"))
}
