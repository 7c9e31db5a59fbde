//! Builds the diagnostics for link errors.

use super::symbols::{DeclaredIn, LinkSymbol};
use super::{ENTRY_NAME, ENTRY_TYPE};
use crate::diagnostics::{Code, Diagnostic, Edit, Speller, quoted};
use crate::lang::udf::library::{self, LibraryFunction};
use crate::lang::udf::typed::{File, Symbol};
use crate::source::Location;

pub(super) fn defined_twice(second: &LinkSymbol, first: &LinkSymbol) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code::Redefinition, format!("{} is defined twice", quoted(second.name)));
    first
        .add_location(second.add_location(diagnostic, "defined again"), "first defined")
        .help("keep one definition, and declare it `forward` elsewhere")
}

pub(super) fn conflict(declaration: &LinkSymbol, other: &LinkSymbol) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("{} is declared with two types", quoted(declaration.name)),
    );
    other
        .add_location(
            declaration.add_location(diagnostic, &declaration.describe()),
            &other.describe(),
        )
        .help("make the declarations agree")
}

pub(super) fn library_type_mismatch(
    declaration: &LinkSymbol,
    function: &LibraryFunction,
) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("the library function `{}` has a different type", function.name),
    );
    declaration
        .add_location(diagnostic, &declaration.describe())
        .help(format!("write `{}`", function.header()))
}

pub(super) fn wrong_entry(entry: &LinkSymbol) -> Diagnostic {
    entry
        .add_location(
            Diagnostic::new(Code::EntryPoint, "`udf` must have no parameters and return `int`"),
            &entry.describe(),
        )
        .help("write `public int udf() {`")
}

/// Returns the first definition whose name satisfies `is_wanted`. Only the first 10,000 symbols are
/// searched, so that reporting many errors in a huge program stays fast.
fn definition<'a>(
    files: &'a [File],
    is_wanted: impl Fn(&str) -> bool,
) -> Option<(Location, &'a Symbol<'a>)> {
    let symbols = files
        .iter()
        .enumerate()
        .flat_map(|(file, data)| data.symbols.iter().map(move |symbol| (file, symbol)));
    let (file, symbol) = symbols
        .take(10_000)
        .find(|(_, symbol)| is_wanted(symbol.name.text) && symbol.definition.is_some())?;
    Some((Location { file, span: symbol.name.span }, symbol))
}

pub(super) fn no_entry(files: &[File]) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code::EntryPoint, "the program has no entry point `public int udf()`");
    let is_similar =
        |name: &str| [ENTRY_NAME, "main"].iter().any(|entry| entry.eq_ignore_ascii_case(name));
    let Some((place, meant)) =
        definition(files, |name| name == ENTRY_NAME).or(definition(files, is_similar))
    else {
        return diagnostic.help(
            "add that function, or also pass the file that defines it; \
             `advcalc build -c` compiles a library module",
        );
    };
    let mut diagnostic = if meant.name.text == ENTRY_NAME {
        diagnostic.label_at(place, "this definition is private").help("write `public` before it")
    } else {
        diagnostic
            .label_at(place, "a UDF program starts at `udf`, not here")
            .help("write its header as `public int udf()`")
    };
    if meant.type_text() == ENTRY_TYPE && meant.first_use.is_none() {
        if !meant.is_public {
            diagnostic.add_edit(Edit::insert(meant.type_start, "public "));
        }
        if meant.name.text != ENTRY_NAME {
            diagnostic.add_edit(Edit::replace(place.span, ENTRY_NAME));
        }
    }
    diagnostic
}

pub(super) fn missing<'a>(
    declaration: &LinkSymbol,
    files: &[File],
    speller: &Speller,
    defined: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(
        Code::MissingSymbol,
        format!("{} is used, but not defined", quoted(declaration.name)),
    );
    if let DeclaredIn::Source { file, symbol: &Symbol { first_use: Some(span), .. }, .. } =
        declaration.place
    {
        diagnostic = diagnostic.label_at(Location { file, span }, "used here");
    }
    diagnostic = declaration.add_location(diagnostic, "declared");
    match definition(files, |name| name == declaration.name) {
        Some((private, _)) => diagnostic
            .label_at(private, "this definition is private")
            .help("write `public` before the definition"),
        None => {
            let library = library::LIBRARY.iter().map(|function| function.name);
            // The name appears in several places, so no single edit would fix it.
            diagnostic.help(match speller.closest(declaration.name, defined.chain(library)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "define it, or add the module that defines it to the command line".into(),
            })
        }
    }
}
