//! Completion, in the protocol's terms.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse, TextEdit,
};

use super::lines::{Lines, offset};
use super::workspace::Workspace;
use crate::editing::{Candidate, Role};

pub fn complete(
    workspace: &mut Workspace,
    request: CompletionParams,
) -> Option<CompletionResponse> {
    let cursor = request.text_document_position;
    let (mut completion, text) = workspace.complete(&cursor.text_document.uri, cursor.position)?;
    // The dot of `lambda x.` is no request for every name in scope.
    if request.context.is_some_and(|context| context.trigger_character.as_deref() == Some(".")) {
        completion.candidates.retain(|candidate| candidate.role == Role::Field);
    }
    let word = Lines::new(text).range(completion.start..offset(text, cursor.position));
    let item = |Candidate { name, role, ty }| CompletionItem {
        kind: Some(kind(role)),
        detail: ty,
        text_edit: Some(TextEdit::new(word, name.clone()).into()),
        label: name,
        ..Default::default()
    };
    Some(CompletionResponse::Array(completion.candidates.into_iter().map(item).collect()))
}

fn kind(role: Role) -> CompletionItemKind {
    match role {
        Role::Variable => CompletionItemKind::VARIABLE,
        Role::Constructor => CompletionItemKind::ENUM_MEMBER,
        Role::Type => CompletionItemKind::CLASS,
        Role::Field => CompletionItemKind::FIELD,
        Role::Keyword => CompletionItemKind::KEYWORD,
        Role::Module => CompletionItemKind::MODULE,
    }
}
