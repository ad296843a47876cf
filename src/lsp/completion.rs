//! Completion, in the protocol's terms.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse, TextEdit,
};

use super::capabilities::Capabilities;
use super::lines::{Lines, offset};
use super::workspace::Workspace;
use crate::editing::{Candidate, Role};

pub fn complete(
    workspace: &mut Workspace,
    request: CompletionParams,
) -> Option<CompletionResponse> {
    let (cursor, client) = (request.text_document_position, workspace.client);
    let (mut completion, text) = workspace.complete(&cursor.text_document.uri, cursor.position)?;
    // The dot of `lambda x.` is no request for every name in scope.
    if request.context.is_some_and(|context| context.trigger_character.as_deref() == Some(".")) {
        completion.candidates.retain(|candidate| candidate.role == Role::Field);
    }
    let end = offset(text, cursor.position, client.encoding);
    let word = Lines::new(text, client.encoding).range(completion.start..end);
    let item = |Candidate { name, role, ty }| CompletionItem {
        kind: Some(kind(role, client)),
        detail: ty,
        text_edit: Some(TextEdit::new(word, name.clone()).into()),
        label: name,
        ..Default::default()
    };
    Some(CompletionResponse::Array(completion.candidates.into_iter().map(item).collect()))
}

fn kind(role: Role, client: Capabilities) -> CompletionItemKind {
    match role {
        Role::Variable => CompletionItemKind::VARIABLE,
        Role::Constructor if client.later_completion_kinds => CompletionItemKind::ENUM_MEMBER,
        Role::Constructor => CompletionItemKind::CONSTRUCTOR,
        Role::Type => CompletionItemKind::CLASS,
        Role::Field => CompletionItemKind::FIELD,
        Role::Keyword => CompletionItemKind::KEYWORD,
        Role::Module => CompletionItemKind::MODULE,
    }
}
