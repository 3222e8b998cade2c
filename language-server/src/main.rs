//! A language server for the language of `examples/interpreter`. It speaks over standard input and
//! output, and gives diagnostics, quick fixes, completion and semantic tokens.

mod document;
mod features;
#[allow(dead_code, reason = "the server runs none of the interpreter's actions")]
#[path = "../../examples/interpreter/names.rs"]
mod names;
#[allow(dead_code, reason = "the server runs none of the interpreter's actions")]
#[path = "../../examples/interpreter/syntax.rs"]
mod syntax;

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{CodeActionRequest, Completion, Request as _, SemanticTokensFullRequest};
use lsp_types::{
    CodeActionParams, CompletionOptions, CompletionParams, DidChangeTextDocumentParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, PublishDiagnosticsParams,
    SemanticTokens, SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions,
    SemanticTokensParams, ServerCapabilities, TextDocumentSyncKind, Uri,
};
use serde_json::{Value, from_value, to_value};
use std::collections::HashMap;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(to_value(capabilities())?)?;
    let mut server = Server::default();
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => connection.sender.send(server.respond(request).into())?,
            Message::Notification(notification) => match server.take_note(notification) {
                Ok(None) => {}
                Ok(Some(params)) => {
                    connection.sender.send(
                        Notification::new(PublishDiagnostics::METHOD.into(), params).into(),
                    )?;
                }
                Err(error) => eprintln!("a notification is malformed: {error}"),
            },
            Message::Response(_) => {}
        }
    }
    // The thread that writes ends only once the connection is gone.
    drop(connection);
    Ok(threads.join()?)
}

fn capabilities() -> ServerCapabilities {
    let semantic_tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: features::TOKEN_TYPES.into(),
            token_modifiers: Vec::new(),
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    };
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        code_action_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        ..ServerCapabilities::default()
    }
}

#[derive(Default)]
struct Server {
    /// The open documents, by the text of their URI.
    documents: HashMap<String, Document>,
}

impl Server {
    /// Returns the new diagnostics of the document that has changed, if one has.
    fn take_note(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<Option<PublishDiagnosticsParams>> {
        let (uri, text) = match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let params: DidOpenTextDocumentParams = from_value(params)?;
                (params.text_document.uri, Some(params.text_document.text))
            }
            DidChangeTextDocument::METHOD => {
                let mut params: DidChangeTextDocumentParams = from_value(params)?;
                let change = params.content_changes.pop().ok_or("it holds no change")?;
                (params.text_document.uri, Some(change.text))
            }
            DidCloseTextDocument::METHOD => {
                (from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri, None)
            }
            _ => return Ok(None),
        };
        let mut diagnostics = Vec::new();
        if let Some(document) = text.map(Document::new) {
            diagnostics = features::diagnostics(&document, &uri);
            self.documents.insert(uri.as_str().into(), document);
        } else {
            self.documents.remove(uri.as_str());
        }
        Ok(Some(PublishDiagnosticsParams::new(uri, diagnostics, None)))
    }

    fn respond(&self, Request { id, method, params }: Request) -> Response {
        match self.answer(&method, params) {
            Ok(Some(answer)) => Response::new_ok(id, answer),
            Ok(None) => Response::new_err(
                id,
                ErrorCode::MethodNotFound as i32,
                format!("`{method}` is not supported"),
            ),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    /// `None` if the method is unknown.
    fn answer(&self, method: &str, params: Value) -> Result<Option<Value>> {
        let answer = match method {
            CodeActionRequest::METHOD => {
                let CodeActionParams { text_document, range, .. } = from_value(params)?;
                let uri = &text_document.uri;
                to_value(features::quick_fixes(self.document(uri)?, uri, range))
            }
            Completion::METHOD => {
                let place = from_value::<CompletionParams>(params)?.text_document_position;
                to_value(features::completions(
                    self.document(&place.text_document.uri)?,
                    place.position,
                ))
            }
            SemanticTokensFullRequest::METHOD => {
                let uri = from_value::<SemanticTokensParams>(params)?.text_document.uri;
                let data = features::semantic_tokens(self.document(&uri)?);
                to_value(SemanticTokens { result_id: None, data })
            }
            _ => return Ok(None),
        };
        Ok(Some(answer?))
    }

    fn document(&self, uri: &Uri) -> Result<&Document> {
        Ok(self.documents.get(uri.as_str()).ok_or("this document is not open")?)
    }
}
