//! Overwrites a file that the user wrote, for `fmt`.
//!
//! Renaming a new file over the old one, as is done for outputs, would break its hard links and
//! lose its owner and attributes. So the file is overwritten in place, while a backup keeps its old
//! contents.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

use tempfile::NamedTempFile;

use super::Failure;
use super::output::folder_of;
use crate::interruption::SignalGuard;

/// Replaces the file's contents with `new`. After a failure the file contains `old` again, or else
/// the error message says where the backup is.
pub(super) fn rewrite(path: &Path, old: &[u8], new: &[u8]) -> Result<(), Failure> {
    let failed = |error: io::Error| Failure::write(path, &error);
    // The mode is tested too, because the system lets root write to any file.
    if path.metadata().map_err(failed)?.permissions().readonly() {
        return Err(failed(io::Error::other("it is read-only")));
    }
    let file = File::options().write(true).open(path).map_err(failed)?;
    let _signals = SignalGuard::new();
    let mut backup = back_up(path, old).map_err(failed)?;
    let Err(error) = overwrite(&file, new) else { return Ok(()) };
    if overwrite(&file, old).is_ok() {
        return Err(failed(error));
    }
    backup.disable_cleanup(true);
    let advice = format!("{error}; its old contents are saved in {}", backup.path().display());
    Err(failed(io::Error::other(advice)))
}

/// Writes a backup beside the file, where the user would find it after a crash. If that folder is
/// not writable, the backup goes to the temporary folder.
fn back_up(path: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix("advcalc-backup-");
    let mut backup = builder.tempfile_in(folder_of(path)).or_else(|_| builder.tempfile())?;
    backup.as_file_mut().write_all(contents)?;
    backup.as_file().sync_data()?;
    Ok(backup)
}

/// Writes first and truncates afterwards, so that the file keeps the disk space that restoring its
/// old contents would need.
fn overwrite(file: &File, contents: &[u8]) -> io::Result<()> {
    file.write_all_at(contents, 0)?;
    file.set_len(contents.len() as u64)?;
    file.sync_data()
}
