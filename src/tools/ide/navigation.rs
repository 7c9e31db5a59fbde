//! Where a name is defined and used, in its own file and in the modules beside it.

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Position, ReferenceContext};

use super::Document;
use crate::lang::index::{Definition, DefinitionId, Linkage, Mention, Role};

/// What a name means in one document.
#[derive(Clone, Copy)]
pub(super) struct Symbol<'a> {
    pub document: &'a Document,
    pub id: DefinitionId,
}

impl<'a> Symbol<'a> {
    pub fn at(document: &'a Document, position: Position) -> Option<Self> {
        Some(Self { document, id: document.name_at(position)?.0.definition })
    }

    /// What a document exports or imports under this name.
    pub fn shared(document: &'a Document, name: &str) -> Option<Self> {
        // Most files need not be checked to know that they have no such name.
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

    pub fn mentions(self) -> impl Iterator<Item = Mention> {
        self.document.index().mentions().filter(move |mention| mention.definition == self.id)
    }

    /// The neighbours' symbols of the same name, if it is shared at all.
    pub fn namesakes(self, neighbours: &[&'a Document]) -> Vec<Self> {
        let neighbours = if is_shared(self.definition()) { neighbours } else { &[] };
        neighbours.iter().filter_map(|other| Self::shared(other, &self.definition().name)).collect()
    }

    /// It and its namesakes, except that two definitions cannot be in one program.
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

/// Whether other modules may know the name at a position. Only then are they worth reading.
pub(crate) fn is_name_shared(document: &Document, position: Position) -> bool {
    document.name_at(position).is_some_and(|(_, definition)| is_shared(definition))
}

/// A name that is only declared here leads to each neighbour that defines it, or else to that
/// declaration.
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
        let mentions = symbol
            .mentions()
            .filter(|mention| context.include_declaration || mention.role == Role::Use);
        locations.extend(mentions.map(|mention| symbol.document.location(mention.span)));
    }
    locations
}

pub(crate) fn highlights(document: &Document, position: Position) -> Vec<DocumentHighlight> {
    let mentions = Symbol::at(document, position).into_iter().flat_map(Symbol::mentions);
    let kind = Some(DocumentHighlightKind::TEXT);
    mentions
        .map(|mention| DocumentHighlight { range: document.range(mention.span), kind })
        .collect()
}
