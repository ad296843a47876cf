//! What the client can do, and what the server says that it can do in return.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, ExecuteCommandOptions, OneOf,
    RenameOptions, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde_json::Value;

use super::lines::Encoding;

/// The command that carries a quick fix to a client that takes no edit in a code action.
pub const APPLY_FIX: &str = "fsub.applyFix";

/// The default is a client that claims nothing.
#[derive(Clone, Copy, Default)]
pub struct Capabilities {
    pub encoding: Encoding,
    pub markdown_hover: bool,
    pub nested_symbols: bool,
    /// Whether it knows more kinds of symbol than the protocol first had.
    pub later_symbol_kinds: bool,
    pub later_completion_kinds: bool,
    pub related_information: bool,
    pub code_action_literals: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub prepares_rename: bool,
    pub watches_files: bool,
}

impl Capabilities {
    /// Each is read by itself, so that one in an odd form costs no other.
    pub fn of_client(claims: &Value) -> Capabilities {
        let has = |path| claims.pointer(path).is_some_and(|it| !it.is_null() && it != false);
        let preferences = |path| {
            let listed = claims.pointer(path).and_then(Value::as_array);
            listed.into_iter().flatten().filter_map(Value::as_str)
        };
        let encoding = preferences("/general/positionEncodings").find_map(Encoding::named);
        Capabilities {
            encoding: encoding.unwrap_or_default(),
            markdown_hover: preferences("/textDocument/hover/contentFormat").next()
                == Some("markdown"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            later_symbol_kinds: has("/textDocument/documentSymbol/symbolKind/valueSet"),
            later_completion_kinds: has("/textDocument/completion/completionItemKind/valueSet"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            code_action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }

    /// What the server offers to this client.
    pub fn of_server(self) -> ServerCapabilities {
        let synchronisation = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let trigger_characters = Some(vec![".".to_owned(), "#".to_owned()]);
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX]);
        let fixes_by_command = !self.code_action_literals && self.applies_edits;
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        ServerCapabilities {
            position_encoding: Some(self.encoding.name().into()),
            text_document_sync: Some(synchronisation.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(match self.prepares_rename {
                true => OneOf::Right(rename),
                false => OneOf::Left(true),
            }),
            code_action_provider: Some(match self.code_action_literals {
                true => CodeActionOptions { code_action_kinds, ..Default::default() }.into(),
                false => fixes_by_command.into(),
            }),
            execute_command_provider: fixes_by_command.then(|| ExecuteCommandOptions {
                commands: vec![APPLY_FIX.to_owned()],
                ..Default::default()
            }),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            completion_provider: Some(CompletionOptions {
                trigger_characters,
                ..Default::default()
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}
