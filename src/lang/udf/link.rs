//! Matches each declaration with its definition: in another file, in an object, or in the runtime.

use rustc_hash::FxHashMap;

use super::interface::{Entry, Interface};
use super::library::{self, LibraryFunction};
use super::typed::{File, Symbol, SymbolIndex};
use crate::diagnostics::{Code, Diagnostic, Reports, Speller, quoted};
use crate::source::{Location, Source};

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

/// One declaration or definition of a public name.
struct Mention<'a> {
    name: &'a str,
    is_definition: bool,
    type_text: Option<String>,
    place: MentionPlace<'a>,
}

#[derive(Clone, Copy)]
enum MentionPlace<'a> {
    Source { file: usize, index: SymbolIndex, symbol: &'a Symbol<'a> },
    Object { file: &'a str, entry: &'a Entry },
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

fn mentions<'a>(files: &'a [File<'a>], linking: &Linking<'a>) -> Vec<Mention<'a>> {
    let mut mentions = Vec::new();
    for (file, interface) in linking.objects {
        mentions.extend(interface.entries.iter().map(|entry| Mention {
            name: &entry.name,
            is_definition: entry.is_definition,
            type_text: entry.type_text.clone(),
            place: MentionPlace::Object { file, entry },
        }));
    }
    for (file, data) in files.iter().enumerate() {
        let visible = data
            .symbols
            .iter()
            .enumerate()
            .filter(|(_, symbol)| symbol.is_public || symbol.definition.is_none());
        mentions.extend(visible.map(|(index, symbol)| Mention {
            name: symbol.name.text,
            is_definition: symbol.definition.is_some(),
            type_text: symbol.of.map(|_| symbol.type_text()),
            place: MentionPlace::Source { file, index, symbol },
        }));
    }
    mentions
}

impl Mention<'_> {
    fn is_weak(&self) -> bool {
        matches!(self.place, MentionPlace::Object { entry, .. } if entry.is_weak)
    }

    fn is_used(&self) -> bool {
        !matches!(self.place, MentionPlace::Source { symbol, .. } if symbol.first_use.is_none())
    }

    fn entry(&self, sources: &[Source]) -> Option<Entry> {
        let MentionPlace::Source { file, symbol, .. } = self.place else { return None };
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

    /// A label, or a note where there is no source to show.
    fn point_out(&self, report: Diagnostic, what: &str) -> Diagnostic {
        match self.place {
            MentionPlace::Source { file, symbol, .. } => {
                report.label_at(Location { file, span: symbol.name.span }, format!("{what} here"))
            }
            MentionPlace::Object { file, entry } => report.note(format!(
                "{what} in {file}{}",
                entry
                    .origin
                    .as_ref()
                    .map(|origin| format!(", compiled from {origin}"))
                    .unwrap_or_default()
            )),
        }
    }

    fn with_type(&self) -> String {
        format!(
            "{} as {}",
            if self.is_definition { "defined" } else { "declared" },
            quoted(self.type_text.as_deref().unwrap_or_default())
        )
    }
}

fn defined_twice(second: &Mention, first: &Mention) -> Diagnostic {
    let report =
        Diagnostic::new(Code::Redefinition, format!("{} is defined twice", quoted(second.name)));
    first
        .point_out(second.point_out(report, "defined again"), "first defined")
        .help("keep one definition, and declare it `forward` elsewhere")
}

fn conflict(declaration: &Mention, other: &Mention) -> Diagnostic {
    let report = Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("{} is declared with two types", quoted(declaration.name)),
    );
    other
        .point_out(declaration.point_out(report, &declaration.with_type()), &other.with_type())
        .help("make the declarations agree")
}

fn unlike_library(declaration: &Mention, function: &LibraryFunction) -> Diagnostic {
    let report = Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("the runtime's `{}` has another type", function.name),
    );
    declaration
        .point_out(report, &declaration.with_type())
        .help(format!("write `{}`", function.header()))
}

fn wrong_entry(entry: &Mention) -> Diagnostic {
    entry
        .point_out(
            Diagnostic::new(Code::EntryPoint, "`udf` must take nothing and return `int`"),
            &entry.with_type(),
        )
        .help("write `public int udf() {`")
}

/// Where a name is defined without `public`. Only the first symbols are searched, so that many
/// faults in a huge program stay cheap.
fn private_definition(files: &[File], name: &str) -> Option<Location> {
    let symbols = files
        .iter()
        .enumerate()
        .flat_map(|(file, data)| data.symbols.iter().map(move |symbol| (file, symbol)));
    let (file, symbol) = symbols
        .take(10_000)
        .find(|(_, symbol)| symbol.name.text == name && symbol.definition.is_some())?;
    Some(Location { file, span: symbol.name.span })
}

fn no_entry(files: &[File]) -> Diagnostic {
    let report =
        Diagnostic::new(Code::EntryPoint, "the program has no `public int udf()` to start at");
    match private_definition(files, ENTRY_NAME) {
        Some(private) => report.label_at(private, "this one is private").help("write `public` before it"),
        None => report.help("add that function, or name the file that has it too; `advcalc build -c` compiles a library module"),
    }
}

fn missing<'a>(
    mention: &Mention,
    files: &[File],
    speller: &Speller,
    defined: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let mut report = Diagnostic::new(
        Code::MissingSymbol,
        format!("{} is used, but not defined", quoted(mention.name)),
    );
    if let MentionPlace::Source { file, symbol: &Symbol { first_use: Some(span), .. }, .. } =
        mention.place
    {
        report = report.label_at(Location { file, span }, "used here");
    }
    report = mention.point_out(report, "declared");
    match private_definition(files, mention.name) {
        Some(private) => report
            .label_at(private, "this definition is private")
            .help("write `public` before the definition"),
        None => report
            .help("define it, or name the module that does on the command line")
            .maybe_help(speller.suggest(
                mention.name,
                defined.chain(library::LIBRARY.iter().map(|function| function.name)),
            )),
    }
}
