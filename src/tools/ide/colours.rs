//! Semantic tokens for highlighting. A name is classified by its definition, and any other token by
//! its lexical kind.

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend,
};

use super::Document;
use crate::lang::index::{Definition, Kind, Reference, ReferenceKind};
use crate::lang::syntax::lexemes::{Highlight, Lexeme};

/// The token types. They are all predefined by the protocol, so every theme has colours for them.
const TYPES: [SemanticTokenType; 9] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
    SemanticTokenType::OPERATOR,
];

/// The token modifiers, in the order of their bits.
const MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: MODIFIERS.into() }
}

pub(crate) fn semantic_tokens(document: &Document) -> SemanticTokens {
    let mut data = Vec::new();
    let mut previous = Position::default();
    let mut references = document.index().references().peekable();
    for lexeme in document.lexemes() {
        while references.next_if(|reference| reference.span.start < lexeme.span.start).is_some() {}
        let (kind, token_modifiers_bitset) =
            match references.next_if(|reference| reference.span == lexeme.span) {
                Some(reference) => {
                    of_name(reference, &document.index().definitions[reference.definition])
                }
                None if let Some(kind) = of_lexeme(lexeme, document.text()) => (kind, 0),
                None => continue,
            };
        let token_type = TYPES.iter().position(|each| *each == kind).unwrap_or(0) as u32;
        // Not every editor supports a token that spans several lines.
        for part in document.positions().by_line(lexeme.span) {
            let Range { start, end } = document.range(part);
            let delta_line = start.line - previous.line;
            let delta_start =
                start.character - if delta_line == 0 { previous.character } else { 0 };
            let length = end.character - start.character;
            data.push(SemanticToken {
                delta_line,
                delta_start,
                length,
                token_type,
                token_modifiers_bitset,
            });
            previous = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// Returns the token type and the modifier bits of a name.
fn of_name(reference: Reference, definition: &Definition) -> (SemanticTokenType, u32) {
    let kind = match definition.kind {
        Kind::Function | Kind::Label => SemanticTokenType::FUNCTION,
        Kind::Variable => SemanticTokenType::VARIABLE,
        Kind::Parameter => SemanticTokenType::PARAMETER,
        Kind::Member => SemanticTokenType::PROPERTY,
    };
    (
        kind,
        u32::from(reference.role == ReferenceKind::Declaration)
            | u32::from(definition.is_built_in()) << 1,
    )
}

fn of_lexeme(lexeme: &Lexeme, text: &[u8]) -> Option<SemanticTokenType> {
    Some(match (lexeme.highlight, lexeme.span.of(text)) {
        (Highlight::Keyword, _) => SemanticTokenType::KEYWORD,
        (Highlight::Function, _) => SemanticTokenType::FUNCTION,
        (Highlight::Name, _) => SemanticTokenType::VARIABLE,
        (Highlight::Number, _) => SemanticTokenType::NUMBER,
        // An unclosed string or comment is an invalid token, but is still coloured as usual.
        (Highlight::String, _) | (Highlight::Invalid, [b'"', ..]) => SemanticTokenType::STRING,
        (Highlight::Comment, _) | (Highlight::Invalid, [b'/', b'*', ..]) => {
            SemanticTokenType::COMMENT
        }
        (Highlight::Plain, [first, ..]) if !b"()[]{},;.\n".contains(first) => {
            SemanticTokenType::OPERATOR
        }
        _ => return None,
    })
}
