//! Maps each request of the protocol to a query in `tools/ide`.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting,
    GotoDefinition, HoverRequest, InlayHintRequest, PrepareRenameRequest, References, Rename,
    Request, SemanticTokensFullRequest, SignatureHelpRequest,
};
use lsp_types::{CodeActionKind, PrepareRenameResponse, TextDocumentSyncKind, Uri};
use serde_json::{Value, json};

use super::workspace::Workspace;
use crate::tools::ide::{self, Document, ParameterLabels};

pub(super) type Answer = Result<Value, ResponseError>;

pub(super) fn error_response(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

pub(super) fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        // Sending the whole text on each change costs little, and keeps the server and the editor
        // in sync.
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL },
        "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX] },
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": { "legend": ide::legend(), "full": true },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
    })
}

/// Reads the only client capability that the server uses. The others are not parsed, so that a
/// malformed one cannot keep the server from starting.
pub(super) fn parameter_labels(initialize: &Value) -> ParameterLabels {
    let signatures =
        &initialize["capabilities"]["textDocument"]["signatureHelp"]["signatureInformation"];
    if signatures["parameterInformation"]["labelOffsetSupport"] == true {
        ParameterLabels::Offsets
    } else {
        ParameterLabels::Texts
    }
}

/// A request about one document.
struct DocumentRequest<'a> {
    workspace: &'a Workspace,
    parameters: Value,
}

pub(super) fn answer(
    workspace: &Workspace,
    method: &str,
    parameters: Value,
    labels: ParameterLabels,
) -> Answer {
    let request = DocumentRequest { workspace, parameters };
    match method {
        HoverRequest::METHOD => request.answer::<HoverRequest>(|document, asked| {
            Ok(ide::hover(document, asked.text_document_position_params.position))
        }),
        InlayHintRequest::METHOD => request.answer::<InlayHintRequest>(|document, asked| {
            Ok(Some(ide::inlay_hints(document, asked.range)))
        }),
        Completion::METHOD => request.answer::<Completion>(|document, asked| {
            Ok(Some(ide::completions(document, asked.text_document_position.position).into()))
        }),
        SignatureHelpRequest::METHOD => {
            request.answer::<SignatureHelpRequest>(|document, asked| {
                Ok(ide::signature_help(
                    document,
                    asked.text_document_position_params.position,
                    labels,
                ))
            })
        }
        CodeActionRequest::METHOD => request.answer::<CodeActionRequest>(|document, asked| {
            let wants_fixes =
                asked.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
            Ok(wants_fixes.then(|| ide::quick_fixes(document, asked.range)))
        }),
        GotoDefinition::METHOD => request.answer::<GotoDefinition>(|document, asked| {
            let position = asked.text_document_position_params.position;
            let found = workspace.with_neighbours(document, position, |neighbours| {
                ide::definitions(document, position, neighbours)
            });
            Ok((!found.is_empty()).then(|| found.into()))
        }),
        References::METHOD => request.answer::<References>(|document, asked| {
            let position = asked.text_document_position.position;
            Ok(Some(workspace.with_neighbours(document, position, |neighbours| {
                ide::references(document, position, neighbours, asked.context)
            })))
        }),
        DocumentHighlightRequest::METHOD => {
            request.answer::<DocumentHighlightRequest>(|document, asked| {
                Ok(Some(ide::highlights(document, asked.text_document_position_params.position)))
            })
        }
        PrepareRenameRequest::METHOD => {
            request.answer::<PrepareRenameRequest>(|document, asked| {
                ide::prepare_rename(document, asked.position)
                    .map(PrepareRenameResponse::Range)
                    .map(Some)
            })
        }
        Rename::METHOD => request.answer::<Rename>(|document, asked| {
            let position = asked.text_document_position.position;
            workspace.with_neighbours(document, position, |neighbours| {
                ide::rename(document, position, &asked.new_name, neighbours).map(Some)
            })
        }),
        DocumentSymbolRequest::METHOD => request
            .answer::<DocumentSymbolRequest>(|document, _| Ok(Some(ide::symbols(document).into()))),
        SemanticTokensFullRequest::METHOD => {
            request.answer::<SemanticTokensFullRequest>(|document, _| {
                Ok(Some(ide::semantic_tokens(document).into()))
            })
        }
        Formatting::METHOD => {
            request.answer::<Formatting>(|document, _| Ok(ide::formatting(document)))
        }
        _ => Err(error_response(
            ErrorCode::MethodNotFound,
            format!("advcalc does not know {method}"),
        )),
    }
}

impl DocumentRequest<'_> {
    /// Runs a query on the request's document. The result is null if the document is not open.
    fn answer<Kind: Request>(
        self,
        query: impl FnOnce(&Document, Kind::Params) -> Result<Kind::Result, String>,
    ) -> Answer {
        let invalid =
            |error: serde_json::Error| error_response(ErrorCode::InvalidParams, error.to_string());
        let uri: Uri = serde_json::from_value(self.parameters["textDocument"]["uri"].clone())
            .map_err(invalid)?;
        let asked = serde_json::from_value(self.parameters).map_err(invalid)?;
        let Some(document) = self.workspace.document(&uri) else { return Ok(Value::Null) };
        let result = query(document, asked)
            .map_err(|reason| error_response(ErrorCode::RequestFailed, reason))?;
        Ok(json!(result))
    }
}
