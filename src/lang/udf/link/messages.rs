//! The wording of the linker's errors.

use super::mention::{Mention, MentionPlace};
use super::{ENTRY_NAME, ENTRY_TYPE};
use crate::diagnostics::{Code, Diagnostic, Edit, Speller, quoted};
use crate::lang::udf::library::{self, LibraryFunction};
use crate::lang::udf::typed::{File, Symbol};
use crate::source::Location;

pub(super) fn defined_twice(second: &Mention, first: &Mention) -> Diagnostic {
    let report =
        Diagnostic::new(Code::Redefinition, format!("{} is defined twice", quoted(second.name)));
    first
        .point_out(second.point_out(report, "defined again"), "first defined")
        .help("keep one definition, and declare it `forward` elsewhere")
}

pub(super) fn conflict(declaration: &Mention, other: &Mention) -> Diagnostic {
    let report = Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("{} is declared with two types", quoted(declaration.name)),
    );
    other
        .point_out(declaration.point_out(report, &declaration.with_type()), &other.with_type())
        .help("make the declarations agree")
}

pub(super) fn unlike_library(declaration: &Mention, function: &LibraryFunction) -> Diagnostic {
    let report = Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("the runtime's `{}` has another type", function.name),
    );
    declaration
        .point_out(report, &declaration.with_type())
        .help(format!("write `{}`", function.header()))
}

pub(super) fn wrong_entry(entry: &Mention) -> Diagnostic {
    entry
        .point_out(
            Diagnostic::new(Code::EntryPoint, "`udf` must take nothing and return `int`"),
            &entry.with_type(),
        )
        .help("write `public int udf() {`")
}

/// The first definition whose name passes the test. Only the first symbols are searched, so that
/// many faults in a huge program stay cheap.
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
    let report =
        Diagnostic::new(Code::EntryPoint, "the program has no `public int udf()` to start at");
    let is_alike =
        |name: &str| [ENTRY_NAME, "main"].iter().any(|entry| entry.eq_ignore_ascii_case(name));
    let Some((place, meant)) =
        definition(files, |name| name == ENTRY_NAME).or(definition(files, is_alike))
    else {
        return report.help(
            "add that function, or name the file that has it too; \
             `advcalc build -c` compiles a library module",
        );
    };
    let mut report = if meant.name.text == ENTRY_NAME {
        report.label_at(place, "this one is private").help("write `public` before it")
    } else {
        report
            .label_at(place, "a UDF program starts at `udf`, not here")
            .help("write its header as `public int udf()`")
    };
    if meant.type_text() == ENTRY_TYPE && meant.first_use.is_none() {
        if !meant.is_public {
            report.add_edit(Edit::insert(meant.type_start, "public "));
        }
        if meant.name.text != ENTRY_NAME {
            report.add_edit(Edit::replace(place.span, ENTRY_NAME));
        }
    }
    report
}

pub(super) fn missing<'a>(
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
    match definition(files, |name| name == mention.name) {
        Some((private, _)) => report
            .label_at(private, "this definition is private")
            .help("write `public` before the definition"),
        None => {
            let library = library::LIBRARY.iter().map(|function| function.name);
            // The name stands in several places, so no one edit would do.
            report.help(match speller.closest(mention.name, defined.chain(library)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "define it, or name the module that does on the command line".into(),
            })
        }
    }
}
