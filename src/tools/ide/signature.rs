//! Signature help for the function whose arguments are being typed. The call is usually incomplete
//! and does not parse, so it is found by scanning the tokens backwards.

use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, Position, SignatureHelp,
    SignatureInformation,
};

use super::Document;
use super::hover::{description, markdown};
use crate::lang::index::{Definition, Header, Kind, ReferenceKind};
use crate::lang::syntax::lexemes::Highlight;

/// The way in which the editor wants a parameter to be identified within the signature.
#[derive(Clone, Copy)]
pub(crate) enum ParameterLabels {
    Offsets,
    Texts,
}

pub(crate) fn signature_help(
    document: &Document,
    position: Position,
    labels: ParameterLabels,
) -> Option<SignatureHelp> {
    let (callee, commas) = open_call(document, document.offset(position))?;
    let Header { text, parameters } = callee.header.as_ref()?;
    // The last parameter may take any number of arguments.
    let takes_many = parameters.last().is_some_and(|last| text[last.clone()].ends_with('…'));
    let active = if takes_many { commas.min(parameters.len() - 1) } else { commas };
    let units = |end: usize| text[..end].encode_utf16().count() as u32;
    let parameter = |range: &std::ops::Range<usize>| {
        let label = match labels {
            ParameterLabels::Offsets => {
                ParameterLabel::LabelOffsets([units(range.start), units(range.end)])
            }
            ParameterLabels::Texts => ParameterLabel::Simple(text[range.clone()].into()),
        };
        ParameterInformation { label, documentation: None }
    };
    let signature = SignatureInformation {
        label: text.clone(),
        documentation: description(document, callee)
            .map(markdown)
            .map(Documentation::MarkupContent),
        parameters: Some(parameters.iter().map(parameter).collect()),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(active as u32),
    })
}

/// Returns the callee of the innermost call that is open at `offset`, and the number of complete
/// arguments.
fn open_call(document: &Document, offset: u32) -> Option<(&Definition, usize)> {
    let before = document.lexemes_before(offset).iter().rev();
    let mut tokens = before.filter(|lexeme| lexeme.highlight != Highlight::Comment).peekable();
    let mut closed = 0usize;
    let mut commas = 0;
    while let Some(token) = tokens.next() {
        match token.span.of(document.text()) {
            b";" | b"{" | b"}" | b"\n" => break,
            b")" | b"]" => closed += 1,
            b"(" | b"[" if closed > 0 => closed -= 1,
            b"," if closed == 0 => commas += 1,
            b"[" => commas = 0,
            b"(" => {
                let previous = tokens.peek()?.span;
                match document
                    .index()
                    .reference_at(previous.start)
                    .filter(|name| name.span == previous)
                {
                    Some(name) if name.role == ReferenceKind::Declaration => break,
                    Some(name) => {
                        let callee = &document.index().definitions[name.definition];
                        return matches!(callee.kind, Kind::Function | Kind::Member)
                            .then_some((callee, commas));
                    }
                    None => commas = 0,
                }
            }
            _ => {}
        }
    }
    None
}
