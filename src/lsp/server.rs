//! The protocol: the life of a session, and which code answers which message.

use std::io;
use std::panic::{self, AssertUnwindSafe};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{
    Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest, Initialize, InlayHintRequest,
    Request as _, Shutdown,
};
use lsp_types::{
    CompletionOptions, InitializeResult, OneOf, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, from_value};

use super::workspace::Workspace;
use super::{completion, definition, hints, hover, log, symbols};
use crate::pipeline::Compiler;

pub struct Server {
    phase: Phase,
    workspace: Workspace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl Server {
    pub fn new(compiler: Compiler, unicode: bool) -> Server {
        Server { phase: Phase::Starting, workspace: Workspace::new(compiler, unicode) }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub fn answer(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.publish()?;
        let answer = catch_panic(|| self.dispatch(&method, params))
            .unwrap_or_else(|| Err((ErrorCode::InternalError, "a fault in fsub".to_owned())));
        send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, reason| Err((code, format!("{method}: {reason}")));
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving;
                encode(introduction())
            }
            (Phase::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "initialize first"),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, Initialize::METHOD) => refuse(ErrorCode::InvalidRequest, "already done"),
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => self.ask::<HoverRequest>(params, hover::hover),
            (_, GotoDefinition::METHOD) => self.ask::<GotoDefinition>(params, definition::find),
            (_, Completion::METHOD) => self.ask::<Completion>(params, completion::complete),
            (_, InlayHintRequest::METHOD) => self.ask::<InlayHintRequest>(params, hints::hints),
            (_, DocumentSymbolRequest::METHOD) => {
                self.ask::<DocumentSymbolRequest>(params, symbols::outline)
            }
            _ => refuse(ErrorCode::MethodNotFound, "not supported"),
        }
    }

    fn ask<R: lsp_types::request::Request>(
        &mut self,
        params: Value,
        handler: fn(&mut Workspace, R::Params) -> R::Result,
    ) -> Answer {
        let params =
            from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        encode(handler(&mut self.workspace, params))
    }

    pub fn handle_notification(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Serving {
            return;
        }
        let workspace = &mut self.workspace;
        let heeded = match method.as_str() {
            DidOpenTextDocument::METHOD => from_value(params).map(|news| workspace.open(news)),
            DidChangeTextDocument::METHOD => from_value(params).map(|news| workspace.change(news)),
            DidCloseTextDocument::METHOD => from_value(params).map(|news| workspace.close(news)),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                return workspace.files_changed();
            }
            _ => Ok(()),
        };
        heeded.unwrap_or_else(|error| log(format_args!("{method}: {error}")));
    }

    /// Sends the diagnostics of every document that has changed.
    pub fn publish(&mut self) -> io::Result<()> {
        while let Some(uri) = self.workspace.take_unpublished() {
            if let Some(news) = catch_panic(|| self.workspace.diagnostics(uri)) {
                send(Notification::new(PublishDiagnostics::METHOD.to_owned(), news))?;
            }
        }
        Ok(())
    }
}

fn introduction() -> InitializeResult {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let trigger_characters = Some(vec![".".to_owned(), "#".to_owned()]);
    let capabilities = ServerCapabilities {
        text_document_sync: Some(synchronisation.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "fsub".into(), version }),
    }
}

/// A fault in the compiler should cost one answer, and not the editor's whole session.
fn catch_panic<R>(work: impl FnOnce() -> R) -> Option<R> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

fn encode(result: impl serde::Serialize) -> Answer {
    serde_json::to_value(result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::BufWriter::new(fsub_runtime::Outlet::Output))
}
