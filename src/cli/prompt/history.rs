//! Loads and saves the prompt's history.

use std::env::var_os;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History};

use crate::diagnostics::printable;

pub(super) const MAX_ENTRIES: usize = 10_000;

/// The path of the history file, or `None` if no history is kept.
pub(super) struct HistoryFile(Option<PathBuf>);

fn location() -> Option<PathBuf> {
    if let Some(chosen) = var_os("ADVCALC_HISTORY") {
        return (!chosen.is_empty()).then(|| chosen.into());
    }
    let absolute = |name| var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(
        absolute("XDG_STATE_HOME")
            .or_else(|| Some(absolute("HOME")?.join(".local/state")))?
            .join("advcalc/history"),
    )
}

impl HistoryFile {
    pub fn load(history: &mut FileHistory) -> Self {
        let mut file = Self(location());
        match file.0.as_deref().map(|path| history.load(path)) {
            Some(Err(ReadlineError::Io(error))) if error.kind() == ErrorKind::NotFound => {}
            // Saving is switched off, because it could overwrite the entries that were not read.
            Some(Err(error)) => file.give_up(&error),
            _ => {}
        }
        file
    }

    /// Appends the new entries to the file. The prompt calls this after each line, so that nothing
    /// is lost if the terminal is closed.
    pub fn save(&mut self, history: &mut FileHistory) {
        let Some(path) = &self.0 else { return };
        let made_folder =
            path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(ReadlineError::Io);
        if let Err(error) = made_folder.and_then(|()| history.append(path)) {
            self.give_up(&error);
        }
    }

    fn give_up(&mut self, error: &ReadlineError) {
        let path = self.0.take().unwrap_or_default();
        let _ = writeln!(
            io::stderr(),
            "warning: history is not saved in {}: {error}",
            printable(&path.display().to_string())
        );
    }
}
