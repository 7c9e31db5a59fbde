//! Computes the language server's responses. Each response is a pure function of a [`Document`]
//! and, for a name that modules share, of its neighbours: the other modules in the same folder. The
//! program is never run.

mod colours;
mod completion;
mod diagnostics;
mod document;
mod hover;
mod navigation;
mod outline;
mod positions;
mod rename;
mod signature;

use lsp_types::TextEdit;

pub(crate) use colours::{legend, semantic_tokens};
pub(crate) use completion::completions;
pub(crate) use diagnostics::{diagnostics, quick_fixes};
pub(crate) use document::Document;
pub(crate) use hover::{hover, inlay_hints};
pub(crate) use navigation::{definitions, highlights, is_name_shared, references};
pub(crate) use outline::symbols;
pub(crate) use rename::{prepare_rename, rename};
pub(crate) use signature::{ParameterLabels, signature_help};

use super::format;

/// Returns the edits that format the document, or `None` if it cannot be formatted, which is
/// usually because of a syntax error.
pub(crate) fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    let edits = format::edits(document.source(), document.options()).ok()?;
    edits.iter().map(|edit| document.text_edit(edit)).collect()
}
