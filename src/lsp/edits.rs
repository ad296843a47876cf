//! Changes to several documents, in the form that the client takes.

use std::collections::BTreeMap;

use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
    TextEdit, Uri, WorkspaceEdit,
};

use super::workspace::Workspace;

/// The edit that puts each text at its location.
#[expect(clippy::mutable_key_type, reason = "a `Uri` is compared by its text, which never changes")]
pub fn workspace_edit(
    workspace: &Workspace,
    changes: impl IntoIterator<Item = (Location, String)>,
) -> WorkspaceEdit {
    let mut by_document = BTreeMap::<Uri, Vec<TextEdit>>::new();
    for (Location { uri, range }, text) in changes {
        by_document.entry(uri).or_default().push(TextEdit::new(range, text));
    }
    if !workspace.client.versioned_edits {
        return WorkspaceEdit::new(by_document.into_iter().collect());
    }
    // With its version, an edit is not applied to a document that has changed meanwhile.
    let versioned = |(uri, edits): (Uri, Vec<TextEdit>)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier {
            version: workspace.version(&uri),
            uri,
        },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let edits = DocumentChanges::Edits(by_document.into_iter().map(versioned).collect());
    WorkspaceEdit { document_changes: Some(edits), ..Default::default() }
}
