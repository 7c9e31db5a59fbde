//! Matches each declaration with its definition: in another file, in an object, or in the runtime.

mod mention;
mod reports;

use rustc_hash::FxHashMap;

use super::interface::Interface;
use super::library::{self, LibraryFunction};
use super::typed::{File, SymbolIndex};
use crate::diagnostics::{Reports, Speller};
use crate::source::Source;
use mention::{Mention, MentionPlace, mentions};
use reports::{conflict, defined_twice, missing, no_entry, unlike_library, wrong_entry};

/// What a public name starts with in object files, so that it cannot meet a name of the C library.
pub(crate) const SYMBOL_PREFIX: &str = "udf_";
const ENTRY_NAME: &str = "udf";
const ENTRY_TYPE: &str = "int()";

/// What UDF sources are to make up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Program,
    /// A part, to be linked with others later.
    Module,
    /// A program if they define `udf`, and otherwise a module.
    Either,
}

/// What the sources will be joined with.
pub(crate) struct Linking<'a> {
    /// Each object file's name and interface.
    pub objects: &'a [(String, Interface)],
    pub unit: Unit,
}

/// What a symbol of a file stands for.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Source { file: usize, symbol: SymbolIndex },
    Library(&'static LibraryFunction),
    External,
}

pub(super) struct Program {
    /// By file and symbol.
    pub targets: Vec<Vec<Target>>,
    pub entry: Option<(usize, SymbolIndex)>,
    /// Other code will be linked in, and must see the public names.
    pub exports: bool,
    pub interface: Interface,
}

pub(super) fn link<'a>(
    files: &'a [File<'a>],
    sources: &[Source],
    linking: &Linking<'a>,
    reports: &mut Reports,
) -> Program {
    let mentions = mentions(files, linking);
    let mut definitions = FxHashMap::<&str, &Mention>::default();
    let (weak, strong): (Vec<_>, Vec<_>) =
        mentions.iter().filter(|mention| mention.is_definition).partition(|each| each.is_weak());
    for mention in strong {
        let first = *definitions.entry(mention.name).or_insert(mention);
        if !std::ptr::eq(first, mention) {
            reports.error(|| defined_twice(mention, first));
        }
    }
    for mention in weak {
        definitions.entry(mention.name).or_insert(mention);
    }
    let entry = definitions.get(ENTRY_NAME).copied();
    let has_foreign_main = linking.objects.iter().any(|(_, interface)| interface.has_main);
    // While more is to be linked later, a missing definition is no fault.
    let is_open = match linking.unit {
        Unit::Program => false,
        Unit::Module => true,
        Unit::Either => entry.is_none() && !has_foreign_main,
    };
    match entry {
        Some(entry) if entry.type_text.as_ref().is_some_and(|text| text != ENTRY_TYPE) => {
            reports.error(|| wrong_entry(entry))
        }
        None if linking.unit == Unit::Program && !has_foreign_main => {
            reports.error(|| no_entry(files))
        }
        _ => {}
    }
    let own_target = |(file, data): (usize, &File)| {
        (0..data.symbols.len()).map(|symbol| Target::Source { file, symbol }).collect()
    };
    let mut targets: Vec<Vec<Target>> = files.iter().enumerate().map(own_target).collect();
    let mut first_declarations = FxHashMap::<&str, &Mention>::default();
    let speller = Speller::default();
    for mention in mentions.iter().filter(|mention| !mention.is_definition) {
        let definition = definitions.get(mention.name).copied();
        let library_function = library::find(mention.name).filter(|_| definition.is_none());
        let other =
            definition.unwrap_or_else(|| first_declarations.entry(mention.name).or_insert(mention));
        match (mention.place, library_function) {
            (MentionPlace::Source { symbol, .. }, Some(function))
                if !function.accepts(symbol) && !is_open =>
            {
                reports.error(|| unlike_library(mention, function))
            }
            (_, Some(_)) if !is_open => {}
            _ if mention
                .type_text
                .as_ref()
                .zip(other.type_text.as_ref())
                .is_some_and(|(own, other)| own != other) =>
            {
                reports.error(|| conflict(mention, other))
            }
            _ if definition.is_none() && !is_open && mention.is_used() && !mention.is_weak() => {
                reports.error(|| missing(mention, files, &speller, definitions.keys().copied()))
            }
            _ => {}
        }
        if let MentionPlace::Source { file, index, symbol } = mention.place {
            targets[file][index] =
                match (definition.map(|definition| definition.place), library_function) {
                    (Some(MentionPlace::Source { file, index, .. }), _) => {
                        Target::Source { file, symbol: index }
                    }
                    (_, Some(function)) if function.accepts(symbol) => Target::Library(function),
                    _ => Target::External,
                };
        }
    }
    let entry = entry.and_then(|entry| {
        if let MentionPlace::Source { file, index, .. } = entry.place {
            Some((file, index))
        } else {
            None
        }
    });
    let entries = mentions
        .iter()
        .filter(|mention| mention.is_definition || mention.is_used())
        .filter_map(|mention| mention.entry(sources))
        .collect();
    Program {
        targets,
        entry,
        exports: is_open || !linking.objects.is_empty(),
        interface: Interface { entries, has_main: entry.is_some() },
    }
}
