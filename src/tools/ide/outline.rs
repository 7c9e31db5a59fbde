//! The document outline: the file's definitions, with each function's variables nested inside it.

use lsp_types::{DocumentSymbol, SymbolKind};

use super::Document;
use crate::lang::index::{Definition, Kind, TO_THE_END};

pub(crate) fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    let mut definitions: Vec<&Definition> = document.index().definitions.iter().collect();
    definitions.sort_by_key(|definition| definition.place.map(|place| place.start));
    let mut symbols: Vec<DocumentSymbol> = Vec::new();
    for definition in definitions {
        let Some(symbol) = symbol(document, definition) else { continue };
        if definition.scope.end == TO_THE_END {
            symbols.push(symbol);
        } else if let Some(function) =
            symbols.last_mut().filter(|last| symbol.range.end <= last.range.end)
        {
            function.children.get_or_insert_default().push(symbol);
        }
    }
    symbols
}

/// Returns the outline entry for `definition`, or `None` if its name does not appear in the text.
fn symbol(document: &Document, definition: &Definition) -> Option<DocumentSymbol> {
    let place =
        definition.place.filter(|place| place.of(document.text()) == definition.name.as_bytes())?;
    #[allow(deprecated, reason = "the field `deprecated` has to be given")]
    Some(DocumentSymbol {
        name: definition.name.clone(),
        detail: definition.header.as_ref().map(|header| header.text.clone()),
        kind: match definition.kind {
            Kind::Function | Kind::Label => SymbolKind::FUNCTION,
            Kind::Variable | Kind::Parameter | Kind::Member => SymbolKind::VARIABLE,
        },
        range: document.range(definition.extent),
        selection_range: document.range(place),
        children: None,
        tags: None,
        deprecated: None,
    })
}
