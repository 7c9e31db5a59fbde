//! The answers of the language server. Each is a pure function of a [`Document`], and of the modules
//! beside it where a name is shared with them. None runs the program.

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

/// `None` for a text that cannot be formatted. Its reports say why.
pub(crate) fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    let edits = format::edits(document.source(), document.options()).ok()?;
    edits.iter().map(|edit| document.text_edit(edit)).collect()
}
