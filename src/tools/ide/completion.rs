//! Code completion: the names and keywords that can be typed at the cursor.

use indexmap::IndexMap;
use lsp_types::{CompletionItem, CompletionItemKind, Documentation, Position};
use rustc_hash::FxBuildHasher;

use super::Document;
use super::hover::{description, markdown};
use crate::lang::index::{Definition, Kind};
use crate::lang::syntax::lexemes::{Highlight, Lexeme};

/// Returns all the completions at `position`. The editor filters them by what the user has typed.
pub(crate) fn completions(document: &Document, position: Position) -> Vec<CompletionItem> {
    let offset = document.offset(position);
    let text = document.text();
    let mut before = document.lexemes_before(offset);
    if before.last().is_some_and(|last| is_in_comment_or_string(last, offset, text)) {
        return Vec::new();
    }
    let mut word_start = offset;
    if let [earlier @ .., word] = before
        && word.span.end >= offset
        && (word.highlight.is_name() || word.highlight == Highlight::Keyword)
    {
        word_start = word.span.start;
        before = earlier;
    }
    let wants_member = before.last().is_some_and(|last| last.span.of(text) == b".");

    // A name in an inner scope shadows the same name in an outer scope, and is listed first.
    let all = &document.index().definitions;
    let is_offered = |definition: &&Definition| {
        let is_being_typed = definition.place.is_some_and(|place| place.start == word_start);
        definition.is_visible_at(word_start)
            && !is_being_typed
            && (definition.kind == Kind::Member) == wants_member
    };
    let mut visible: Vec<&Definition> = all.iter().filter(is_offered).collect();
    visible.sort_by_key(|definition| {
        (definition.is_built_in(), std::cmp::Reverse(definition.scope.start))
    });
    let mut items: IndexMap<&str, CompletionItem, FxBuildHasher> = IndexMap::default();
    for definition in visible {
        items.entry(&definition.name).or_insert_with(|| item(document, definition));
    }
    let is_built_in = |word: &&str| {
        all.iter().take_while(|each| each.is_built_in()).any(|each| each.name == *word)
    };
    for word in document
        .options()
        .reader()
        .keywords()
        .into_iter()
        .filter(|word| !wants_member && !is_built_in(word))
    {
        let kind = Some(CompletionItemKind::KEYWORD);
        items.entry(word).or_insert(CompletionItem {
            label: word.into(),
            kind,
            ..Default::default()
        });
    }
    let ranked = |(rank, item)| CompletionItem { sort_text: Some(format!("{rank:06}")), ..item };
    items.into_values().enumerate().map(ranked).collect()
}

/// Returns whether `offset` is inside `lexeme`, and `lexeme` is a comment or a string. The comment
/// or string may be unclosed.
fn is_in_comment_or_string(lexeme: &Lexeme, offset: u32, text: &[u8]) -> bool {
    let is_inside = offset < lexeme.span.end;
    let is_on_its_line =
        || is_inside || !text[lexeme.span.end as usize..offset as usize].contains(&b'\n');
    match (lexeme.highlight, lexeme.span.of(text)) {
        (Highlight::String, _) | (Highlight::Comment, [b'/', b'*', ..]) => is_inside,
        (Highlight::Comment, _) | (Highlight::Invalid, [b'"', ..] | [b'/', b'*', ..]) => {
            is_on_its_line()
        }
        _ => false,
    }
}

fn item(document: &Document, definition: &Definition) -> CompletionItem {
    let kind = match definition.kind {
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Variable | Kind::Parameter => CompletionItemKind::VARIABLE,
        Kind::Member => CompletionItemKind::PROPERTY,
        Kind::Label => CompletionItemKind::REFERENCE,
    };
    CompletionItem {
        label: definition.name.clone(),
        kind: Some(kind),
        detail: definition.header.as_ref().map(|header| header.text.clone()),
        documentation: description(document, definition)
            .map(markdown)
            .map(Documentation::MarkupContent),
        ..Default::default()
    }
}
