//! Resolves symbols across modules. Each declaration is matched with its definition, which may be
//! in another source file, in an object file or in the runtime library, and their types are
//! compared.

mod messages;
mod symbols;

use rustc_hash::FxHashMap;

use super::interface::Interface;
use super::library::{self, LibraryFunction};
use super::target::Architecture;
use super::typed::{File, Symbol, SymbolIndex};
use crate::diagnostics::{Diagnostics, Speller};
use crate::source::Source;
use messages::{conflict, defined_twice, library_type_mismatch, missing, no_entry, wrong_entry};
use symbols::{DeclaredIn, LinkSymbol, link_symbols};

/// The prefix of public names in object files, which prevents clashes with the C library.
pub(crate) const SYMBOL_PREFIX: &str = "udf_";
pub(crate) const ENTRY_NAME: &str = "udf";
/// The symbol that the course's library calls to start a program.
pub(crate) const I386_ENTRY_SYMBOL: &str = "_main";
const ENTRY_TYPE: &str = "int()";

/// What the UDF sources are compiled into.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Program,
    /// A module that will be linked with others later.
    Module,
    /// A program if any input defines a public `udf`, or an object file defines `main`. Otherwise,
    /// a module.
    Either,
}

/// The settings for linking the sources.
pub(crate) struct Linking<'a> {
    /// Each object file's name and interface.
    pub objects: &'a [(String, Interface)],
    pub unit: Unit,
    pub architecture: Architecture,
}

/// The definition that a file's symbol resolves to.
#[derive(Clone, Copy)]
pub(crate) enum LinkTarget {
    Source {
        file: usize,
        symbol: SymbolIndex,
    },
    Library(&'static LibraryFunction),
    /// A definition in an object file, or one that is left for the system linker to find.
    External,
}

pub(crate) struct LinkedProgram {
    /// The definition of each symbol, indexed by file and then by symbol.
    pub targets: Vec<Vec<LinkTarget>>,
    /// The file and the symbol of the public `udf` function, if a source file defines it.
    pub entry: Option<(usize, SymbolIndex)>,
    /// Whether the public names must be exported, because other code will be linked in.
    pub exports: bool,
    pub interface: Interface,
}

pub(crate) fn link<'a>(
    files: &'a [File<'a>],
    sources: &[Source],
    linking: &Linking<'a>,
    diagnostics: &mut Diagnostics,
) -> LinkedProgram {
    let link_symbols = link_symbols(files, linking);
    let definitions = definitions(&link_symbols, diagnostics);

    // The program starts at `udf`, unless an object file defines its own `main`.
    let entry = definitions.get(ENTRY_NAME).copied();
    let has_foreign_main = linking.objects.iter().any(|(_, interface)| interface.has_main);
    match entry {
        Some(entry) if entry.type_text.as_ref().is_some_and(|text| text != ENTRY_TYPE) => {
            diagnostics.error(|| wrong_entry(entry))
        }
        None if linking.unit == Unit::Program && !has_foreign_main => {
            diagnostics.error(|| no_entry(files))
        }
        _ => {}
    }
    let allows_undefined = match linking.unit {
        Unit::Program => false,
        Unit::Module => true,
        Unit::Either => entry.is_none() && !has_foreign_main,
    };

    // Each symbol initially resolves to itself. The loop below updates those that are only
    // declared.
    let own_targets = |(file, data): (usize, &File)| {
        (0..data.symbols.len()).map(|symbol| LinkTarget::Source { file, symbol }).collect()
    };
    let mut targets: Vec<Vec<LinkTarget>> = files.iter().enumerate().map(own_targets).collect();
    let mut resolver = Resolver {
        files,
        definitions,
        first_declarations: FxHashMap::default(),
        allows_undefined,
        architecture: linking.architecture,
        speller: Speller::default(),
    };
    for declaration in link_symbols.iter().filter(|symbol| !symbol.is_definition) {
        resolver.check(declaration, diagnostics);
        if let DeclaredIn::Source { file, index, symbol } = declaration.place {
            targets[file][index] = resolver.target_of(symbol);
        }
    }

    let entry = match entry.map(|entry| entry.place) {
        Some(DeclaredIn::Source { file, index, .. }) => Some((file, index)),
        _ => None,
    };
    let needed = link_symbols.iter().filter(|symbol| symbol.is_definition || symbol.is_used());
    let entries = needed.filter_map(|symbol| symbol.interface_entry(sources)).collect();
    LinkedProgram {
        targets,
        entry,
        exports: allows_undefined || !linking.objects.is_empty(),
        interface: Interface { entries, has_main: entry.is_some() },
    }
}

type ByName<'a> = FxHashMap<&'a str, &'a LinkSymbol<'a>>;

/// Maps each name to its definition, and reports duplicates. A weak definition is used only if
/// there is no other.
fn definitions<'a>(
    link_symbols: &'a [LinkSymbol<'a>],
    diagnostics: &mut Diagnostics,
) -> ByName<'a> {
    let (weak, strong): (Vec<_>, Vec<_>) =
        link_symbols.iter().filter(|symbol| symbol.is_definition).partition(|each| each.is_weak());
    let mut definitions = ByName::default();
    for symbol in strong {
        let first = *definitions.entry(symbol.name).or_insert(symbol);
        if !std::ptr::eq(first, symbol) {
            diagnostics.error(|| defined_twice(symbol, first));
        }
    }
    for symbol in weak {
        definitions.entry(symbol.name).or_insert(symbol);
    }
    definitions
}

struct Resolver<'a> {
    files: &'a [File<'a>],
    definitions: ByName<'a>,
    /// The first declaration of each name that has no definition.
    first_declarations: ByName<'a>,
    /// Whether more code will be linked later, so that a missing definition is not an error yet.
    allows_undefined: bool,
    architecture: Architecture,
    speller: Speller,
}

impl<'a> Resolver<'a> {
    fn check(&mut self, declaration: &'a LinkSymbol<'a>, diagnostics: &mut Diagnostics) {
        let name = declaration.name;
        let definition = self.definitions.get(name).copied();
        let is_missing = definition.is_none() && !self.allows_undefined;

        // If the runtime library supplies the missing definition, only its type must match.
        if is_missing && let Some(function) = library::find(name) {
            if let DeclaredIn::Source { symbol, .. } = declaration.place
                && !function.accepts(symbol)
            {
                diagnostics.error(|| library_type_mismatch(declaration, function));
            }
            return;
        }

        // The 32-bit library exports more names than `library::find` knows, so `ld` decides whether
        // such a name is missing.
        if is_missing && self.architecture == Architecture::I386 && library::may_be_in_rts(name) {
            return;
        }

        // Objects compiled from C have no type information, so they match any type.
        let other = definition
            .unwrap_or_else(|| self.first_declarations.entry(name).or_insert(declaration));
        if let (Some(own_type), Some(other_type)) = (&declaration.type_text, &other.type_text)
            && own_type != other_type
        {
            diagnostics.error(|| conflict(declaration, other));
        } else if is_missing && declaration.is_used() && !declaration.is_weak() {
            let defined = self.definitions.keys().copied();
            diagnostics.error(|| missing(declaration, self.files, &self.speller, defined));
        }
    }

    fn target_of(&self, symbol: &Symbol) -> LinkTarget {
        let name = symbol.name.text;
        match self.definitions.get(name).map(|definition| definition.place) {
            Some(DeclaredIn::Source { file, index, .. }) => {
                LinkTarget::Source { file, symbol: index }
            }
            Some(DeclaredIn::Object { .. }) => LinkTarget::External,
            None => match library::find(name) {
                Some(function) if function.accepts(symbol) => LinkTarget::Library(function),
                _ => LinkTarget::External,
            },
        }
    }
}
