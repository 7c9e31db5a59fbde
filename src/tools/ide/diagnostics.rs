//! Converts the diagnostics of `advcalc check` to LSP diagnostics, and their edits to quick fixes.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticRelatedInformation,
    DiagnosticSeverity, DiagnosticTag, NumberOrString, Range, WorkspaceEdit,
};

use super::Document;
use crate::Diagnostic;
use crate::diagnostics::{Code, count_of};

const SOURCE_NAME: &str = "advcalc";

pub(crate) fn diagnostics(document: &Document) -> Vec<lsp_types::Diagnostic> {
    let diagnostics = document.diagnostics();
    let mut all: Vec<_> =
        diagnostics.shown.iter().map(|diagnostic| to_lsp(diagnostic, document)).collect();
    if let Some(last) = all.last().filter(|_| diagnostics.omitted > 0) {
        all.push(lsp_types::Diagnostic {
            range: last.range,
            severity: Some(DiagnosticSeverity::INFORMATION),
            source: Some(SOURCE_NAME.into()),
            message: format!("{} not shown", count_of(diagnostics.omitted, "more diagnostic")),
            ..Default::default()
        });
    }
    all
}

/// Converts a diagnostic to its LSP form. An editor shows no source snippet, so the text of the
/// primary label is appended to the message.
fn to_lsp(diagnostic: &Diagnostic, document: &Document) -> lsp_types::Diagnostic {
    let mut labels = diagnostic.labels();
    let first = labels.next();
    let mut lines = vec![diagnostic.message().to_owned()];
    lines.extend(first.map(|(_, text)| text.to_owned()).into_iter().chain(diagnostic.remarks()));
    let related: Vec<_> = labels
        .map(|(place, text)| DiagnosticRelatedInformation {
            location: document.location(place.span),
            message: text.into(),
        })
        .collect();
    let is_unused =
        [Code::UnusedVariable, Code::UnusedShadow].map(Code::name).contains(&diagnostic.code());
    lsp_types::Diagnostic {
        range: range_of(diagnostic, document),
        severity: Some(if diagnostic.is_error() {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: Some(NumberOrString::String(diagnostic.code().into())),
        source: Some(SOURCE_NAME.into()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        tags: is_unused.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

fn range_of(diagnostic: &Diagnostic, document: &Document) -> Range {
    document.range(diagnostic.spans().next().unwrap_or_default())
}

/// Returns a quick fix for each diagnostic that has edits, and that points at the lines of `asked`
/// or would change them.
pub(crate) fn quick_fixes(document: &Document, asked: Range) -> Vec<CodeActionOrCommand> {
    let is_near =
        |range: Range| range.start.line <= asked.end.line && asked.start.line <= range.end.line;
    let fix = |diagnostic: &Diagnostic| {
        let edits: Vec<_> = diagnostic
            .edits()
            .iter()
            .map(|edit| document.text_edit(edit))
            .collect::<Option<_>>()?;
        let is_wanted =
            is_near(range_of(diagnostic, document)) || edits.iter().any(|edit| is_near(edit.range));
        let title = diagnostic.advice().filter(|_| is_wanted && !edits.is_empty())?;
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: title.into(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![to_lsp(diagnostic, document)]),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into())),
            is_preferred: Some(true),
            ..Default::default()
        }))
    };
    document.diagnostics().shown.iter().filter_map(fix).collect()
}
