//! Going from a name to its binder, and from an import to its file.

use fsub_frontend::source::Span;
use fsub_frontend::syntax::TokenKind;
use lsp_types::{GotoDefinitionParams, GotoDefinitionResponse, Location, Range};

use super::analysis::Analysis;
use super::workspace::Workspace;

pub fn find(
    workspace: &mut Workspace,
    request: GotoDefinitionParams,
) -> Option<GotoDefinitionResponse> {
    let cursor = request.text_document_position_params;
    let analysis = workspace.analysis(&cursor.text_document.uri)?;
    let token = analysis.token_at(analysis.point(cursor.position))?;
    let location = if matches!(token.kind, TokenKind::Import | TokenKind::Text) {
        imported_file(analysis, token.span)
    } else {
        analysis.location(*analysis.index.references.get(&token.span)?)
    };
    location.map(GotoDefinitionResponse::Scalar)
}

fn imported_file(analysis: &Analysis, token: Span) -> Option<Location> {
    let (_, path) = analysis.import_commands().find(|(command, _)| command.contains(token))?;
    let mut own = analysis.imports.iter().filter(|import| import.importer == analysis.file);
    let key = &own.find(|import| import.path == path)?.key;
    let read =
        analysis.imports.iter().find(|import| import.key == *key && import.file.is_some())?;
    Some(Location::new(analysis.uri_of(read)?, Range::default()))
}
