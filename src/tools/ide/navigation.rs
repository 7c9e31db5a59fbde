//! Finds the definitions and uses of a name, in its own file and in the neighbouring modules.

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Position, ReferenceContext};

use super::Document;
use crate::lang::index::{Definition, DefinitionId, Linkage, Reference, ReferenceKind};

/// A definition or a declaration in one document.
#[derive(Clone, Copy)]
pub(super) struct Symbol<'a> {
    pub document: &'a Document,
    pub id: DefinitionId,
}

impl<'a> Symbol<'a> {
    pub fn at(document: &'a Document, position: Position) -> Option<Self> {
        Some(Self { document, id: document.name_at(position)?.0.definition })
    }

    /// Returns the symbol that `document` exports or imports under `name`.
    pub fn shared(document: &'a Document, name: &str) -> Option<Self> {
        // A text search rules out most files without the cost of indexing them.
        memchr::memmem::find(document.text(), name.as_bytes())?;
        let definitions = &document.index().definitions;
        let id = definitions.iter().position(|each| each.name == name && is_shared(each))?;
        Some(Self { document, id })
    }

    pub fn definition(self) -> &'a Definition {
        &self.document.index().definitions[self.id]
    }

    pub fn is_imported(self) -> bool {
        self.definition().linkage == Linkage::Imported
    }

    pub fn references(self) -> impl Iterator<Item = Reference> {
        self.document.index().references().filter(move |reference| reference.definition == self.id)
    }

    /// Returns the neighbours' symbols that have the same name, if this symbol is exported or
    /// imported.
    pub fn namesakes(self, neighbours: &[&'a Document]) -> Vec<Self> {
        let neighbours = if is_shared(self.definition()) { neighbours } else { &[] };
        neighbours.iter().filter_map(|other| Self::shared(other, &self.definition().name)).collect()
    }

    /// Returns this symbol and the symbols that could be linked with it. If this symbol is a
    /// definition, other definitions are excluded, because two cannot be in the same program.
    pub fn with_linked(self, neighbours: &[&'a Document]) -> Vec<Self> {
        let namesakes = self.namesakes(neighbours).into_iter();
        [self]
            .into_iter()
            .chain(namesakes.filter(|other| self.is_imported() || other.is_imported()))
            .collect()
    }
}

fn is_shared(definition: &Definition) -> bool {
    matches!(definition.linkage, Linkage::Exported | Linkage::Imported)
}

/// Returns whether the name at `position` is exported or imported. The neighbouring modules need to
/// be read only if it is.
pub(crate) fn is_name_shared(document: &Document, position: Position) -> bool {
    document.name_at(position).is_some_and(|(_, definition)| is_shared(definition))
}

/// Returns the definitions of the name at `position`. For a name that this file only declares,
/// returns its definitions in the neighbours, or the declaration if there are none.
pub(crate) fn definitions(
    document: &Document,
    position: Position,
    neighbours: &[&Document],
) -> Vec<Location> {
    let Some(own) = Symbol::at(document, position) else { return Vec::new() };
    let mut defining = own.with_linked(neighbours);
    defining.retain(|symbol| !symbol.is_imported());
    if defining.is_empty() {
        defining.push(own);
    }
    defining
        .iter()
        .filter_map(|symbol| Some(symbol.document.location(symbol.definition().place?)))
        .collect()
}

pub(crate) fn references(
    document: &Document,
    position: Position,
    neighbours: &[&Document],
    context: ReferenceContext,
) -> Vec<Location> {
    let symbols = Symbol::at(document, position).map(|own| own.with_linked(neighbours));
    let mut locations = Vec::new();
    for symbol in symbols.unwrap_or_default() {
        let references = symbol.references().filter(|reference| {
            context.include_declaration || reference.role == ReferenceKind::Use
        });
        locations.extend(references.map(|reference| symbol.document.location(reference.span)));
    }
    locations
}

pub(crate) fn highlights(document: &Document, position: Position) -> Vec<DocumentHighlight> {
    let references = Symbol::at(document, position).into_iter().flat_map(Symbol::references);
    let kind = Some(DocumentHighlightKind::TEXT);
    references
        .map(|reference| DocumentHighlight { range: document.range(reference.span), kind })
        .collect()
}
