//! The fixes that come with diagnostics, as code actions.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionResponse, Command,
};

use super::capabilities::APPLY_FIX;
use super::workspace::Workspace;
use super::{diagnostics, edits};
use crate::analysis::problems;

pub fn offer(workspace: &mut Workspace, request: CodeActionParams) -> Option<CodeActionResponse> {
    let (client, asked) = (workspace.client, request.range);
    let is_wanted = request.context.only.is_none_or(|kinds| {
        kinds.contains(&CodeActionKind::QUICKFIX) || kinds.contains(&CodeActionKind::EMPTY)
    });
    if !is_wanted || !(client.code_action_literals || client.applies_edits) {
        return Some(Vec::new());
    }

    let analysis = &*workspace.analysis(&request.text_document.uri)?;
    let mut fixes = Vec::new();
    for problem in problems(analysis).filter(|problem| problem.imported_file.is_none()) {
        // Whole lines count, since a cursor cannot be put on what is missing.
        let range = analysis.range(problem.span);
        if range.start.line <= asked.end.line && asked.start.line <= range.end.line {
            for fix in &problem.diagnostic.fixes {
                let Some(location) = analysis.location(fix.span) else { continue };
                fixes.push((
                    fix.clone(),
                    location,
                    diagnostics::convert(analysis, client, &problem),
                ));
            }
        }
    }

    let actions = fixes.into_iter().map(|(fix, location, diagnostic)| {
        let edit = edits::workspace_edit(workspace, [(location, fix.replacement)]);
        if !client.code_action_literals {
            let arguments = Some(vec![serde_json::json!(edit)]);
            return Command::new(fix.title, APPLY_FIX.to_owned(), arguments).into();
        }
        CodeActionOrCommand::CodeAction(CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic]),
            edit: Some(edit),
            ..Default::default()
        })
    });
    Some(actions.collect())
}
