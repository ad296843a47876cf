//! Hover, in Markdown or as plain text.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::workspace::Workspace;
use crate::analysis;

pub fn hover(workspace: &mut Workspace, request: HoverParams) -> Option<Hover> {
    let cursor = request.text_document_position_params;
    let in_markdown = workspace.client.markdown_hover;
    let analysis = workspace.analysis(&cursor.text_document.uri)?;
    let point = analysis.point(cursor.position);
    let found = analysis::hover(analysis, point)?;

    let code = |text: String| if in_markdown { format!("```fsub\n{text}\n```") } else { text };
    let mut value = code(found.heading);
    if let Some(encoded) = found.encoding {
        value += &format!("\n\nIn F∧:\n{}", code(encoded));
    }
    if let Some(comment) = found.comment {
        value += &format!("\n\n{comment}");
    }
    let kind = if in_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = HoverContents::Markup(MarkupContent { kind, value });
    Some(Hover { contents, range: Some(analysis.range(found.span)) })
}
