//! The command `fmt`: finds the files, and rewrites or compares them. `tools/format` decides the
//! layout.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use similar::TextDiff;
use walkdir::{DirEntry, WalkDir};

use super::arguments::FormatArguments;
use super::input::{is_standard_stream, read, source_of};
use super::job::Job;
use super::output::{is_stream, print, print_verdict};
use super::reporter::Reporter;
use super::rewrite::rewrite;
use super::{CommandResult, Failure};
use crate::diagnostics::{Edit, printable};
use crate::lang::udf::Unit;
use crate::runtime::Descriptor;
use crate::tools::format::{self, FormatError};
use crate::{Language, Options, Source};

/// The exit status when `--check` finds an unformatted file, or when a file cannot be formatted.
const UNFORMATTED_STATUS: u8 = 1;

/// Formats each file independently of the others, and returns the highest exit status.
pub(super) fn run(arguments: &FormatArguments, reporter: &Reporter) -> CommandResult {
    let mut highest_status = 0;
    for argument in &arguments.files {
        for file in files_at(argument, arguments.lang.map(Language::from)) {
            let outcome = file.and_then(|path| format_file(&path, arguments, reporter));
            highest_status = highest_status.max(outcome.unwrap_or_else(Failure::report));
        }
    }
    Ok(highest_status)
}

/// Returns the file that an argument names, or the source files in the folder that it names.
fn files_at(argument: &Path, language: Option<Language>) -> Vec<Result<PathBuf, Failure>> {
    if is_standard_stream(argument) || !argument.is_dir() {
        return vec![Ok(argument.to_owned())];
    }
    // Hidden folders such as `.git` are skipped because they are not the user's own sources, and
    // symbolic links because they may lead anywhere.
    let is_visible = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let is_source = |entry: &DirEntry| {
        let found = Language::of_known_extension(entry.path());
        entry.file_type().is_file() && found.is_some() && (language.is_none() || found == language)
    };
    let walk = WalkDir::new(argument).min_depth(1).sort_by_file_name();
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) => files.extend(is_source(&entry).then(|| Ok(entry.into_path()))),
            Err(error) => files.push(Err(Failure::walk(argument, error))),
        }
    }
    if files.is_empty() {
        let wanted = language.map_or("a known language".into(), |language| language.to_string());
        let message =
            format!("{} contains no file whose extension belongs to {wanted}", argument.display());
        files.push(Err(Failure::Usage(message)));
    }
    files
}

fn format_file(path: &Path, arguments: &FormatArguments, reporter: &Reporter) -> CommandResult {
    let contents = read(path)?;
    let source = source_of(path, contents.clone())?;
    let named = arguments.lang.map(Language::from).or_else(|| Language::of_known_extension(path));
    let options = Options::new(named.unwrap_or_else(|| Language::of_file(path, &source)));
    let edits = match format::edits(&source, &options) {
        Ok(edits) => edits,
        Err(error @ FormatError::SyntaxError) => {
            let options = Options { unit: Unit::Module, ..options };
            let mut job = Job::new(vec![source], options, reporter);
            job.is_language_guessed = named.is_none();
            job.mentions_explain = false;
            job.compile()?;
            // With `--message-format json`, standard error must contain only the diagnostics.
            return if reporter.is_human_readable() {
                not_formatted(&job.sources[0], error)
            } else {
                Ok(UNFORMATTED_STATUS)
            };
        }
        Err(error) => return not_formatted(&source, error),
    };
    if source.encode(source.text().into()) != contents {
        return not_formatted(&source, "it is not valid UTF-16");
    }
    let formatted = Edit::apply_all(&edits, source.text());
    match (arguments.check, edits.is_empty()) {
        (true, true) => Ok(0),
        (true, false) => print_verdict(diff(&source, &formatted)).map(|()| UNFORMATTED_STATUS),
        _ if is_stream(path) => print(source.encode(formatted)).map(|()| 0),
        (false, true) => Ok(0),
        (false, false) => rewrite(path, &contents, &source.encode(formatted)).map(|()| 0),
    }
}

fn not_formatted(source: &Source, reason: impl std::fmt::Display) -> CommandResult {
    let name = printable(source.name());
    let _ = writeln!(Descriptor::errors(), "error: {name} was not formatted: {reason}");
    Ok(UNFORMATTED_STATUS)
}

/// Returns a unified diff of the decoded text. For a terminal, control characters are replaced.
fn diff(source: &Source, formatted: &[u8]) -> String {
    let [old, new] = [source.text(), formatted].map(String::from_utf8_lossy);
    // Finding the shortest diff takes quadratic time, so after a second a longer diff is accepted.
    let lines = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&*old, &*new);
    let diff = lines.unified_diff().header(source.name(), source.name()).to_string();
    if io::stdout().is_terminal() {
        diff.lines().map(|line| printable(line) + "\n").collect()
    } else {
        diff
    }
}
