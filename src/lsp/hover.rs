//! Hover, in Markdown.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::workspace::Workspace;
use crate::analysis;

pub fn hover(workspace: &mut Workspace, request: HoverParams) -> Option<Hover> {
    let cursor = request.text_document_position_params;
    let analysis = workspace.analysis(&cursor.text_document.uri)?;
    let point = analysis.point(cursor.position);
    let found = analysis::hover(analysis, point)?;

    let mut value = format!("```fsub\n{}\n```", found.heading);
    if let Some(encoded) = found.encoding {
        value += &format!("\n\nIn F∧:\n```fsub\n{encoded}\n```");
    }
    if let Some(comment) = found.comment {
        value += &format!("\n\n{comment}");
    }
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(analysis.range(found.span)) })
}
