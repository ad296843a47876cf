//! The protocol: the life of a session, and which code answers which message.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;

use lsp_server::ErrorCode;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, Initialized, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{
    ApplyWorkspaceEdit, CodeActionRequest, Completion, DocumentSymbolRequest, ExecuteCommand,
    Formatting, GotoDefinition, HoverRequest, Initialize, InlayHintRequest, PrepareRenameRequest,
    References, RegisterCapability, Rename, Request, Shutdown,
};
use lsp_types::{ExecuteCommandParams, InitializeResult, ServerInfo, Uri};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::capabilities::{APPLY_FIX, Capabilities};
use super::document::News;
use super::spellings::Spellings;
use super::transport::{self, Failure, Message};
use super::workspace::Workspace;
use super::{
    completion, definition, fixes, formatting, hints, hover, log, references, rename, symbols, uri,
};
use crate::pipeline::Compiler;

pub struct Server {
    phase: Phase,
    workspace: Workspace,
    spellings: Spellings,
    /// How many requests the server has made. It needs none of their answers.
    requests: u64,
    /// Those that are still to be sent.
    unsent: Vec<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

type Answer = Result<Value, Failure>;

impl Server {
    pub fn new(compiler: Compiler, unicode: bool) -> Server {
        let (spellings, requests, unsent) = Default::default();
        let workspace = Workspace::new(compiler, unicode);
        Server { phase: Phase::Starting, workspace, spellings, requests, unsent }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub fn receive(&mut self, message: Message) -> io::Result<()> {
        let response = match message {
            Message::Request { id, method, mut params } => {
                self.spellings.admit(&mut params);
                self.publish()?;
                let answer = catch_panic(|| self.answer(&method, params)).unwrap_or_else(|| {
                    Err(Failure(ErrorCode::InternalError, "a fault in fsub".to_owned()))
                });
                Some(transport::response(id, answer))
            }
            Message::Notification { method, mut params, body } if self.phase == Phase::Serving => {
                self.spellings.admit(&mut params);
                let heeded = self.heed(&method, &params, &body);
                heeded.unwrap_or_else(|error| log(format_args!("{method}: {error}")));
                None
            }
            Message::Malformed { id, failure } => Some(transport::response(id, Err(failure))),
            Message::Notification { .. } | Message::Response => None,
        };
        let requests = std::mem::take(&mut self.unsent);
        requests.into_iter().chain(response).try_for_each(|message| self.send(message))
    }

    /// Sends the diagnostics of every document that has changed, or whose imports have.
    pub fn publish(&mut self) -> io::Result<()> {
        if self.phase == Phase::Serving {
            self.workspace.refresh();
        }
        while let Some(uri) = self.workspace.take_unpublished() {
            if let Some(news) = catch_panic(|| self.workspace.diagnostics(uri)) {
                self.send(json!({ "method": PublishDiagnostics::METHOD, "params": news }))?;
            }
        }
        Ok(())
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, reason| Err(Failure(code, format!("{method}: {reason}")));
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) if !params.is_object() => {
                refuse(ErrorCode::InvalidParams, "the parameters must be an object")
            }
            (Phase::Starting, Initialize::METHOD) => Ok(self.initialize(&params)),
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
            (_, CodeActionRequest::METHOD) => self.ask::<CodeActionRequest>(params, fixes::offer),
            (_, DocumentSymbolRequest::METHOD) => {
                self.ask::<DocumentSymbolRequest>(params, symbols::outline)
            }
            (_, Formatting::METHOD) => self.ask::<Formatting>(params, formatting::edits),
            (_, References::METHOD) => self.attempt::<References>(params, references::find),
            (_, Rename::METHOD) => self.attempt::<Rename>(params, rename::rename),
            (_, PrepareRenameRequest::METHOD) => {
                self.attempt::<PrepareRenameRequest>(params, rename::prepare)
            }
            (_, ExecuteCommand::METHOD) => {
                let ExecuteCommandParams { command, arguments, .. } = decode(params)?;
                let (APPLY_FIX, [edit]) = (command.as_str(), &arguments[..]) else {
                    return refuse(ErrorCode::InvalidParams, "there is no such command");
                };
                self.request(ApplyWorkspaceEdit::METHOD, json!({ "edit": edit }));
                Ok(Value::Null)
            }
            _ => refuse(ErrorCode::MethodNotFound, "not supported"),
        }
    }

    fn ask<R: Request>(
        &mut self,
        params: Value,
        handler: fn(&mut Workspace, R::Params) -> R::Result,
    ) -> Answer {
        self.attempt::<R>(params, |workspace, params| Ok(handler(workspace, params)))
    }

    /// As [`Server::ask`], where the handler may give a reason to refuse.
    fn attempt<R: Request>(
        &mut self,
        params: Value,
        handler: impl FnOnce(&mut Workspace, R::Params) -> Result<R::Result, String>,
    ) -> Answer {
        let result = handler(&mut self.workspace, decode(params)?);
        result.map(|it| json!(it)).map_err(|reason| Failure(ErrorCode::RequestFailed, reason))
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Serving;
        let Workspace { client, folders, .. } = &mut self.workspace;
        *client = Capabilities::of_client(&params["capabilities"]);
        folders.extend(listed_folders(&params["workspaceFolders"]));
        if folders.is_empty() {
            let oldest = || params["rootPath"].as_str().map(PathBuf::from);
            folders.extend(folder(&params["rootUri"]).or_else(oldest));
        }
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "fsub".into(), version });
        json!(InitializeResult { capabilities: client.of_server(), server_info })
    }

    /// News of saved and watched files needs nothing here: it wakes the server, which then publishes.
    fn heed(&mut self, method: &str, params: &Value, body: &[u8]) -> serde_json::Result<()> {
        let document = || Uri::deserialize(&params["textDocument"]["uri"]);
        let (workspace, news) = (&mut self.workspace, || News::of_notification(body));
        match method {
            Initialized::METHOD if workspace.client.watches_files => self.watch_files(),
            DidOpenTextDocument::METHOD => workspace.open(&document()?, news()?),
            DidChangeTextDocument::METHOD => workspace.change(&document()?, news()?),
            DidCloseTextDocument::METHOD => workspace.close(&document()?),
            DidChangeWorkspaceFolders::METHOD => {
                for folder in listed_folders(&params["event"]["removed"]) {
                    workspace.folders.remove(&folder);
                }
                workspace.folders.extend(listed_folders(&params["event"]["added"]));
            }
            _ => {}
        }
        Ok(())
    }

    fn watch_files(&mut self) {
        let registration = json!({
            "id": "sources",
            "method": DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": [{ "globPattern": "**/*.{fsub,f}" }] },
        });
        self.request(RegisterCapability::METHOD, json!({ "registrations": [registration] }));
    }

    fn request(&mut self, method: &str, params: Value) {
        self.requests += 1;
        self.unsent.push(json!({ "id": self.requests, "method": method, "params": params }));
    }

    fn send(&self, mut message: Value) -> io::Result<()> {
        self.spellings.restore(&mut message);
        transport::write(&mut io::BufWriter::new(fsub_runtime::Outlet::Output), message)
    }
}

fn listed_folders(list: &Value) -> impl Iterator<Item = PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|item| folder(&item["uri"]))
}

fn folder(uri: &Value) -> Option<PathBuf> {
    Some(uri::file_name(&Uri::deserialize(uri).ok()?).into())
}

fn decode<Params: DeserializeOwned>(params: Value) -> Result<Params, Failure> {
    serde_json::from_value(params).map_err(|it| Failure(ErrorCode::InvalidParams, it.to_string()))
}

/// A fault in the compiler should cost one answer, and not the editor's whole session.
fn catch_panic<R>(work: impl FnOnce() -> R) -> Option<R> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}
