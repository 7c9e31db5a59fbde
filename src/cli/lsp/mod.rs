//! The command `lsp`: the language server's main loop, from `initialize` to `exit`. `tools/ide`
//! computes the responses.

mod requests;
mod transport;
mod uris;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::TryRecvError;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use serde_json::{Value, json};

use super::arguments::ServerArguments;
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::tools::ide::ParameterLabels;
use requests::{Answer, error_response};
use transport::Incoming;
use uris::OriginalUris;
use workspace::Workspace;

#[derive(Clone, Copy)]
enum Phase {
    Starting,
    Serving(ParameterLabels),
    ShutDown,
}

struct Server {
    phase: Phase,
    workspace: Workspace,
    original_uris: OriginalUris,
}

pub(super) fn run(arguments: &ServerArguments, reporter: &Reporter) -> CommandResult {
    let workspace = Workspace::new(arguments.options(reporter)?);
    let mut server =
        Server { phase: Phase::Starting, workspace, original_uris: OriginalUris::default() };
    let inbox = transport::listen()?;
    loop {
        // Diagnostics are held back while messages are waiting, so that a burst of edits is checked
        // once. `respond` also publishes them before each response.
        let incoming = match inbox.try_recv() {
            Err(TryRecvError::Empty) => {
                server.publish()?;
                inbox.recv().ok()
            }
            waiting => waiting.ok(),
        };
        match incoming {
            Some(Incoming::Message(Message::Notification(last))) if last.method == Exit::METHOD => {
                break;
            }
            Some(Incoming::Message(Message::Notification(notification))) => {
                server.handle_notification(notification)
            }
            Some(Incoming::Message(Message::Request(request))) => server.respond(request)?,
            Some(Incoming::Message(Message::Response(_))) => {}
            Some(Incoming::Unreadable(reason)) => transport::send_parse_error(&reason)?,
            None => break,
        }
    }
    server.publish()?;
    // The protocol requires the status 1 if `exit` was not preceded by `shutdown`.
    Ok(if matches!(server.phase, Phase::ShutDown) { 0 } else { 1 })
}

impl Server {
    /// Handles a notification. An unknown or malformed one is ignored, because a notification has
    /// no response in which to report an error.
    fn handle_notification(&mut self, Notification { method, mut params }: Notification) {
        if !matches!(self.phase, Phase::Serving(_)) {
            return;
        }
        self.original_uris.escape(&mut params);
        let workspace = &mut self.workspace;
        let _ = match &*method {
            DidOpenTextDocument::METHOD => {
                serde_json::from_value(params).map(|opened| workspace.open(opened))
            }
            DidChangeTextDocument::METHOD => {
                serde_json::from_value(params).map(|changes| workspace.change(changes))
            }
            DidCloseTextDocument::METHOD => {
                serde_json::from_value(params).map(|closed| workspace.close(closed))
            }
            _ => Ok(()),
        };
    }

    fn publish(&mut self) -> Result<(), Failure> {
        while let Some(uri) = self.workspace.next_unpublished() {
            if let Some(mut diagnostics) =
                catching_panics(|| json!(self.workspace.diagnostics(uri)))
            {
                self.original_uris.restore(&mut diagnostics);
                transport::send(
                    Notification::new(PublishDiagnostics::METHOD.into(), diagnostics).into(),
                )?;
            }
        }
        Ok(())
    }

    fn respond(&mut self, Request { id, method, mut params }: Request) -> Result<(), Failure> {
        self.publish()?;
        self.original_uris.escape(&mut params);
        let answer = catching_panics(|| self.answer(&method, params));
        let mut response_result = answer.unwrap_or_else(|| {
            Err(error_response(ErrorCode::InternalError, "this is a bug in advcalc"))
        });
        response_result.iter_mut().for_each(|result| self.original_uris.restore(result));
        transport::send(Response { id, response_result }.into())
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Answer {
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving(requests::parameter_labels(&parameters));
                let server = json!({ "name": "advcalc", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": server }))
            }
            (Phase::Starting, _) => {
                Err(error_response(ErrorCode::ServerNotInitialized, "send `initialize` first"))
            }
            (Phase::ShutDown, _) => {
                Err(error_response(ErrorCode::InvalidRequest, "the server has shut down"))
            }
            (_, Initialize::METHOD) => {
                Err(error_response(ErrorCode::InvalidRequest, "the server has started already"))
            }
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving(labels), _) => {
                requests::answer(&self.workspace, method, parameters, labels)
            }
        }
    }
}

/// Returns `None` if `work` panics. No input should cause a panic, but if one does, only that
/// request fails and the server keeps running.
fn catching_panics<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
