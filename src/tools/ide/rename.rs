//! Renames a symbol. The rename is applied to a copy of the document, and is rejected unless every
//! name in the copy resolves as it did before. This needs no rules for any particular language.

use lsp_types::{Position, Range, WorkspaceEdit};
use rustc_hash::FxHashSet;

use super::Document;
use super::navigation::Symbol;
use crate::diagnostics::{Edit, quoted};
use crate::lang::index::Linkage;
use crate::source::Span;

/// The reason why a rename is rejected, as a message for the user.
type RenameError = String;

/// Returns the range of the name that a rename at `position` would change.
pub(crate) fn prepare_rename(
    document: &Document,
    position: Position,
) -> Result<Range, RenameError> {
    renamable(document, position).map(|(_, span)| document.range(span))
}

/// Returns the symbol at `position` and the span of its name, if the symbol can be renamed.
fn renamable(document: &Document, position: Position) -> Result<(Symbol<'_>, Span), RenameError> {
    let (reference, definition) =
        document.name_at(position).ok_or("there is no known name here")?;
    let name = quoted(&definition.name);
    if definition.is_built_in() {
        Err(format!("{name} is built in"))
    } else if definition.linkage == Linkage::Entry {
        Err(format!("{name} is the program's entry point"))
    } else {
        Ok((Symbol { document, id: reference.definition }, reference.span))
    }
}

#[allow(clippy::mutable_key_type, reason = "the protocol's own map; a `Uri` hashes only its text")]
pub(crate) fn rename(
    document: &Document,
    position: Position,
    new_name: &str,
    neighbours: &[&Document],
) -> Result<WorkspaceEdit, RenameError> {
    let (own, _) = renamable(document, position)?;
    let symbols = own.with_linked(neighbours);
    if new_name != own.definition().name {
        check_modules(own, &symbols, new_name, neighbours)?;
    }
    let mut changes = std::collections::HashMap::new();
    for symbol in symbols {
        let document = symbol.document;
        let edits: Vec<Edit> =
            symbol.references().map(|reference| Edit::replace(reference.span, new_name)).collect();
        check_edits(symbol, &edits, new_name).map_err(|error| {
            if document.uri == own.document.uri {
                error
            } else {
                format!("in {}, {error}", document.source().name())
            }
        })?;
        changes.insert(
            document.uri.clone(),
            edits.iter().filter_map(|edit| document.text_edit(edit)).collect(),
        );
    }
    Ok(WorkspaceEdit::new(changes))
}

/// Checks that the rename is safe across modules. It is not known which files are linked into one
/// program, so any ambiguous case is rejected.
fn check_modules(
    own: Symbol,
    linked: &[Symbol],
    new_name: &str,
    neighbours: &[&Document],
) -> Result<(), RenameError> {
    let name = quoted(&own.definition().name);
    let everyone = [own].into_iter().chain(own.namesakes(neighbours));
    match everyone.filter(|symbol| !symbol.is_imported()).count() {
        0 => return Err(format!("{name} is not defined in any file in this folder")),
        2.. if linked.len() > 1 => {
            return Err(format!("several files in this folder define {name}"));
        }
        _ => {}
    }
    match neighbours.iter().find(|other| Symbol::shared(other, new_name).is_some()) {
        Some(other) => Err(format!(
            "{} would clash with the same name in {}",
            quoted(new_name),
            other.source().name()
        )),
        None => Ok(()),
    }
}

/// Applies `edits` to a copy of the document, and checks that the program's meaning is unchanged.
fn check_edits(symbol: Symbol, edits: &[Edit], new_name: &str) -> Result<(), RenameError> {
    let before = symbol.document;
    let after = &before.edited(edits).map_err(|error| error.to_string())?;
    let name = quoted(new_name);
    let growth = new_name.len() as i64 - symbol.definition().name.len() as i64;
    let moved = |offset: u32| {
        let earlier = edits.partition_point(|edit| edit.span.start < offset);
        (i64::from(offset) + earlier as i64 * growth) as u32
    };

    // The lexer must read the new name as a single identifier.
    let is_name = |edit: &Edit| {
        let span = Span::from(0..new_name.len()).shifted(moved(edit.span.start));
        let lexeme = after.lexemes_before(span.start + 1).last();
        lexeme.is_some_and(|lexeme| lexeme.span == span && lexeme.highlight.is_name())
    };
    if !edits.first().is_some_and(is_name) {
        return Err(format!("{name} cannot be a name in {}", before.options().language));
    }

    // Each name must resolve to the same definition, and no unresolved name may become resolved.
    let old: FxHashSet<Resolution> =
        resolutions(before).map(|(at, to, linkage)| (moved(at), to.map(moved), linkage)).collect();
    let new: FxHashSet<Resolution> = resolutions(after).collect();
    if let Some(offset) = old.symmetric_difference(&new).map(|&(at, ..)| at).min() {
        let line = after.source().line_number(offset);
        return Err(format!("{name} would clash with another name, or capture it, on line {line}"));
    }

    // A scope may forbid two equal names even if no use of them would resolve differently.
    let errors = |document: &Document| {
        document.diagnostics().shown.iter().filter(|each| each.is_error()).count()
    };
    if errors(after) > errors(before) {
        return Err(format!("{name} would clash with a name that is already defined"));
    }
    Ok(())
}

/// The offset of a name, the offset of its definition, and the linkage of that definition.
type Resolution = (u32, Option<u32>, Linkage);

fn resolutions(document: &Document) -> impl Iterator<Item = Resolution> {
    let index = document.index();
    index.references().map(|reference| {
        let definition = &index.definitions[reference.definition];
        (reference.span.start, definition.place.map(|place| place.start), definition.linkage)
    })
}
