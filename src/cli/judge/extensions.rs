//! Determines which extensions a student's IFJ20 compiler supports.

use std::path::Path;

use crate::Language;
use crate::cli::arguments::CaseFlags;
use crate::cli::{Failure, input};
use crate::diagnostics::quoted;
use crate::lang::ifj20::{Extension, Extensions};

/// The file in which a team lists its extensions.
const EXTENSIONS_FILE: &str = "rozsireni";

/// Returns the extensions, and a description of where they came from. They come from
/// `--extensions`, or else from the first `rozsireni` file in `folders` or in the current folder.
pub(super) fn declared<'a>(
    flags: &CaseFlags,
    folders: impl Iterator<Item = &'a Path>,
) -> Result<(Extensions, String), Failure> {
    let language = flags.lang.into();
    if let Some(extensions) = flags.extensions.for_language(language)? {
        return Ok((extensions, "from --extensions".into()));
    }
    let mut files = folders.chain([Path::new("")]).map(|folder| folder.join(EXTENSIONS_FILE));
    let Some(file) = files.find(|file| language == Language::Ifj20 && file.is_file()) else {
        return Ok((Extensions::NONE, format!("there is no file `{EXTENSIONS_FILE}`")));
    };
    let source = input::read_source(&file)?;
    let mut extensions = Extensions::NONE;
    let mut origin = format!("from {}", file.display());
    let text = String::from_utf8_lossy(source.text());
    for word in text.split([' ', '\t', '\r', '\n', ',']).filter(|word| !word.is_empty()) {
        match Extension::named(word) {
            Some(extension) => extensions = extensions.with(extension),
            None => origin += &format!("; {} is not a known extension", quoted(word)),
        }
    }
    Ok((extensions, origin))
}
