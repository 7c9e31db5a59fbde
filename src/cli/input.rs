//! Reads the files named on the command line.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Failure;
use crate::runtime::Descriptor;
use crate::{Language, MAX_SOURCE_BYTES, Source, SourceTooLarge};

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn is_object(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("o"))
}

/// Returns `chosen`, or else the language that all the files share. An empty list means that only
/// object files were named, and those are always UDF.
pub(super) fn language_of(
    files: &[PathBuf],
    chosen: Option<Language>,
) -> Result<Language, Failure> {
    let mut languages = files.iter().map(Language::of_path);
    let first = languages.next().unwrap_or(Language::Udf);
    match (chosen, languages.find(|&other| other != first)) {
        (Some(chosen), _) => Ok(chosen),
        (None, Some(other)) => Err(Failure::Usage(format!(
            "one program cannot mix {first} and {other}; arguments for the program go after `--`"
        ))),
        (None, None) => Ok(first),
    }
}

pub(super) fn read_source(path: &Path) -> Result<Source, Failure> {
    source_of(path, read(path)?)
}

pub(super) fn source_of(path: &Path, contents: Vec<u8>) -> Result<Source, Failure> {
    let name = if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() };
    Source::new(name, contents).map_err(|error| Failure::read(path, &io::Error::other(error)))
}

/// Reads a file, or standard input for `-`. An endless stream is cut off just past the size limit,
/// so that [`source_of`] rejects it.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let limit = MAX_SOURCE_BYTES as u64;
    let mut bytes = Vec::new();
    let mut attempt = || {
        if is_standard_stream(path) {
            return Descriptor::input().take(limit + 1).read_to_end(&mut bytes);
        }
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > limit {
            return Err(io::Error::other(SourceTooLarge));
        }
        bytes.reserve_exact(size as usize + 1);
        file.take(limit + 1).read_to_end(&mut bytes)
    };
    attempt().map_err(|error| Failure::read(path, &error))?;
    Ok(bytes)
}
