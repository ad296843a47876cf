//! Formatting, as edits of the white space alone. So the cursor stays where it was, and so does
//! whatever the editor holds that is no Unicode.

use std::ops::Range;

use fsub_frontend::format::format_source;
use lsp_types::{DocumentFormattingParams, TextEdit};

use super::lines::Lines;
use super::workspace::Workspace;

/// A document with a syntax error gets no edits; its diagnostics say why.
pub fn edits(
    workspace: &mut Workspace,
    request: DocumentFormattingParams,
) -> Option<Vec<TextEdit>> {
    let document = workspace.document(&request.text_document.uri)?;
    let formatted = format_source(&document.name, &document.text).ok()?;
    let (lines, line_end) =
        (Lines::new(&document.text, workspace.client.encoding), document.line_end());
    let pairs = gaps(&document.text).zip(gaps(&formatted).map(|gap| &formatted[gap]));
    let changed = pairs.filter(|(old, new)| document.text[old.clone()] != **new);
    Some(
        changed
            .map(|(old, new)| TextEdit::new(lines.range(old), new.replace('\n', line_end)))
            .collect(),
    )
}

/// The white space, perhaps none, before each other character and at the end.
fn gaps(text: &str) -> impl Iterator<Item = Range<usize>> {
    let others = text.char_indices().filter(|(_, character)| !character.is_whitespace());
    let others = others.map(|(offset, character)| offset..offset + character.len_utf8());
    let mut start = 0;
    others
        .chain([text.len()..text.len()])
        .map(move |other| std::mem::replace(&mut start, other.end)..other.start)
}
