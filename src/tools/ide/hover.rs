//! Shows types and values, in hover text and in inlay hints.

use lsp_types::{
    Hover, HoverContents, InlayHint, InlayHintKind, InlayHintLabel, MarkupContent, MarkupKind,
    Position, Range,
};

use super::Document;
use crate::lang::index::{Definition, Detail, Expression, Hint, HintKind, ReferenceKind};
use crate::lang::syntax::lexemes::Highlight;
use crate::source::Span;

/// Returns the hover text for the name at `position`, or else for the smallest enclosing
/// expression.
pub(crate) fn hover(document: &Document, position: Position) -> Option<Hover> {
    let offset = document.offset(position);
    let name = document.name_at(position);
    let is_on_name = name.is_some_and(|(reference, _)| offset < reference.span.end);
    // A cursor just after a name refers to that name, unless it is on a token of an expression.
    let (span, paragraphs) =
        if !is_on_name && let Some(expression) = expression_at(document, offset) {
            (expression.span, about_expression(expression))
        } else {
            let (reference, definition) = name?;
            (reference.span, about_name(document, reference.span, definition))
        };
    let contents = HoverContents::Markup(markdown(paragraphs.join("\n\n")));
    Some(Hover { contents, range: Some(document.range(span)) })
}

fn expression_at(document: &Document, offset: u32) -> Option<&Expression> {
    let token = document.lexemes_before(offset + 1).last()?;
    let is_on_token = offset < token.span.end && token.highlight != Highlight::Comment;
    let around = document
        .index()
        .expressions
        .iter()
        .filter(|each| (each.span.start..each.span.end).contains(&offset));
    around.min_by_key(|each| each.span.end - each.span.start).filter(|_| is_on_token)
}

fn about_expression(expression: &Expression) -> Vec<String> {
    match &expression.detail {
        Some(Detail::Value(value)) => {
            vec![code(&format!("{}\n{}", expression.type_text, value.in_all_bases()))]
        }
        Some(Detail::Shape(shape)) => vec![code(&expression.type_text), shape.clone()],
        None => vec![code(&expression.type_text)],
    }
}

fn about_name(document: &Document, span: Span, definition: &Definition) -> Vec<String> {
    let mut text = header_text(document, definition);
    // The `x` of `x += 1` is indexed with both its old and its new value. The new one is last.
    let here = document.index().expressions.iter().rfind(|expression| expression.span == span);
    // A calculator's variable may have another type here than it had at its definition.
    if let Some(Expression { detail: Some(Detail::Value(value)), type_text, .. }) = here {
        text = format!("{}: {type_text}\n{}", definition.name, value.in_all_bases());
    }
    [code(&text)].into_iter().chain(description(document, definition)).collect()
}

/// Returns the declaration with its types, or its source line if an error leaves a type unknown.
fn header_text(document: &Document, definition: &Definition) -> String {
    const MAX_LENGTH: usize = 200;
    if let Some(header) = &definition.header {
        return header.text.clone();
    }
    let line = document.positions().line_around(definition.extent.start).of(document.text());
    String::from_utf8_lossy(line.trim_ascii()).chars().take(MAX_LENGTH).collect()
}

/// Returns the documentation of `definition`: its `description` field, and the comments on the
/// lines directly above its declaration.
pub(super) fn description(document: &Document, definition: &Definition) -> Option<String> {
    let comments =
        definition.place.map(|place| comments_above(document, place)).unwrap_or_default();
    let paragraphs = definition
        .description
        .iter()
        .cloned()
        .chain((!comments.is_empty()).then(|| comments.join("\n")));
    paragraphs.reduce(|text, paragraph| format!("{text}\n\n{paragraph}"))
}

/// Returns the comments directly above the declaration at `place`, without their delimiters.
fn comments_above(document: &Document, place: Span) -> Vec<String> {
    let positions = document.positions();
    let mut line = positions.line_around(place.start);
    let mut comments = Vec::new();
    // The comments describe only the first name that the line declares.
    let first = document
        .index()
        .references_from(line.start)
        .find(|each| each.role == ReferenceKind::Declaration);
    if first.is_some_and(|first| first.span != place) {
        return comments;
    }
    let earlier = document.lexemes_before(line.start).iter().rev();
    for lexeme in earlier.filter(|lexeme| lexeme.span.of(document.text()) != b"\n") {
        let is_above =
            positions.position(lexeme.span.end).line + 1 == positions.position(line.start).line;
        line = positions.line_around(lexeme.span.start);
        let code_before = Span { start: line.start, end: lexeme.span.start }.of(document.text());
        if lexeme.highlight != Highlight::Comment
            || !is_above
            || !code_before.trim_ascii().is_empty()
        {
            break;
        }
        let text = String::from_utf8_lossy(lexeme.span.of(document.text()));
        let inside =
            text.strip_suffix("*/").unwrap_or(&text).trim_start_matches(['/', '*', '%', '#']);
        comments.push(inside.trim().to_owned());
    }
    comments.reverse();
    comments
}

fn code(text: &str) -> String {
    format!("```\n{text}\n```")
}

pub(super) fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

pub(crate) fn inlay_hints(document: &Document, asked: Range) -> Vec<InlayHint> {
    let offsets = document.offset(asked.start)..=document.offset(asked.end);
    let inlay_hint = |hint: &Hint| InlayHint {
        position: document.positions().position(hint.offset),
        label: InlayHintLabel::String(hint.text.clone()),
        kind: (hint.kind != HintKind::Value).then_some(InlayHintKind::TYPE),
        padding_left: Some(hint.kind == HintKind::Value),
        padding_right: Some(hint.kind == HintKind::Result),
        text_edits: None,
        tooltip: None,
        data: None,
    };
    let hints = document.index().hints.iter().filter(|hint| offsets.contains(&hint.offset));
    let mut inlay_hints: Vec<_> = hints.map(inlay_hint).collect();
    inlay_hints.sort_by_key(|hint| hint.position);
    inlay_hints
}
