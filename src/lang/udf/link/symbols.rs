//! Collects the public names of all source files and object files in one representation.

use super::Linking;
use crate::diagnostics::{Diagnostic, quoted};
use crate::lang::udf::interface::Entry;
use crate::lang::udf::typed::{File, Symbol, SymbolIndex};
use crate::source::{Location, Source};

/// One declaration or definition of a public name.
pub(super) struct LinkSymbol<'a> {
    pub name: &'a str,
    pub is_definition: bool,
    pub type_text: Option<String>,
    pub place: DeclaredIn<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum DeclaredIn<'a> {
    Source { file: usize, index: SymbolIndex, symbol: &'a Symbol<'a> },
    Object { file: &'a str, entry: &'a Entry },
}

pub(super) fn link_symbols<'a>(
    files: &'a [File<'a>],
    linking: &Linking<'a>,
) -> Vec<LinkSymbol<'a>> {
    let mut link_symbols = Vec::new();
    for (file, interface) in linking.objects {
        link_symbols.extend(interface.entries.iter().map(|entry| LinkSymbol {
            name: &entry.name,
            is_definition: entry.is_definition,
            type_text: entry.type_text.clone(),
            place: DeclaredIn::Object { file, entry },
        }));
    }
    for (file, data) in files.iter().enumerate() {
        // A private definition is not visible to other files.
        let visible = data
            .symbols
            .iter()
            .enumerate()
            .filter(|(_, symbol)| symbol.is_public || symbol.definition.is_none());
        link_symbols.extend(visible.map(|(index, symbol)| LinkSymbol {
            name: symbol.name.text,
            is_definition: symbol.definition.is_some(),
            type_text: symbol.ty.map(|_| symbol.type_text()),
            place: DeclaredIn::Source { file, index, symbol },
        }));
    }
    link_symbols
}

impl LinkSymbol<'_> {
    pub fn is_weak(&self) -> bool {
        matches!(self.place, DeclaredIn::Object { entry, .. } if entry.is_weak)
    }

    pub fn is_used(&self) -> bool {
        !matches!(self.place, DeclaredIn::Source { symbol, .. } if symbol.first_use.is_none())
    }

    /// Returns the entry for the object interface, or `None` if the symbol is from an object file.
    pub fn interface_entry(&self, sources: &[Source]) -> Option<Entry> {
        let DeclaredIn::Source { file, symbol, .. } = self.place else { return None };
        let origin = format!(
            "{}:{}",
            sources[file].name(),
            sources[file].line_number(symbol.name.span.start)
        );
        Some(Entry {
            name: self.name.into(),
            is_definition: self.is_definition,
            is_weak: false,
            type_text: self.type_text.clone(),
            origin: Some(origin),
        })
    }

    /// Adds a label at this declaration, or a note if it is in an object file and has no source.
    pub fn add_location(&self, diagnostic: Diagnostic, what: &str) -> Diagnostic {
        match self.place {
            DeclaredIn::Source { file, symbol, .. } => diagnostic
                .label_at(Location { file, span: symbol.name.span }, format!("{what} here")),
            DeclaredIn::Object { file, entry } => diagnostic.note(format!(
                "{what} in {file}{}",
                entry
                    .origin
                    .as_ref()
                    .map(|origin| format!(", compiled from {origin}"))
                    .unwrap_or_default()
            )),
        }
    }

    pub fn describe(&self) -> String {
        format!(
            "{} as {}",
            if self.is_definition { "defined" } else { "declared" },
            quoted(self.type_text.as_deref().unwrap_or_default())
        )
    }
}
