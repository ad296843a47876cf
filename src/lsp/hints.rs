//! Inlay hints: the type arguments that inference supplied, where they would have been written.

use fsub_frontend::source::Span;
use fsub_frontend::typed::{Origin, TermKind};
use lsp_types::{InlayHint, InlayHintKind, InlayHintParams};

use super::workspace::Workspace;

/// A longer type is cut short, and shown whole in the hint's tooltip.
const MAX_LABEL: usize = 40;

pub fn hints(workspace: &mut Workspace, request: InlayHintParams) -> Option<Vec<InlayHint>> {
    let analysis = workspace.analysis(&request.text_document.uri)?;
    let visible = analysis.point(request.range.start)..=analysis.point(request.range.end);
    let commands = analysis.checked.program.commands.iter();
    let commands = commands.filter(|command| command.origin == Origin::Main);
    let mut inferred = Vec::new();
    for term in commands.flat_map(|command| command.kind.terms()) {
        term.for_each_subterm(|part| {
            if let TermKind::Instantiate(function, argument) = &*part.kind
                && function.span == part.span
                && visible.contains(&part.span.end)
            {
                inferred.push((part.span.end, *argument));
            }
        });
    }
    // The last argument of a function is its outermost term, and so was met first.
    inferred.reverse();
    inferred.sort_by_key(|&(point, _)| point);
    let hint = |(point, argument)| {
        let whole = analysis.show(argument)?;
        let cut = whole.char_indices().nth(MAX_LABEL).map(|(offset, _)| &whole[..offset]);
        Some(InlayHint {
            position: analysis.range(Span { start: point, end: point }).start,
            label: cut.map_or(format!("[{whole}]"), |start| format!("[{start}…]")).into(),
            kind: Some(InlayHintKind::TYPE),
            tooltip: cut.map(|_| whole.clone().into()),
            padding_left: Some(true),
            padding_right: None,
            text_edits: None,
            data: None,
        })
    };
    Some(inferred.into_iter().filter_map(hint).collect())
}
