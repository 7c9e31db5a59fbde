//! Writes to standard output and to output files. A regular file is replaced atomically, so a
//! failure never leaves half of one.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{CWD, RenameFlags, renameat_with};

use super::input::is_standard_stream;
use super::{CommandResult, Failure};
use crate::interruption::SignalGuard;
use crate::runtime::Descriptor;
use crate::{Error, Format, Program};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    Data,
    /// Text that can be generated again, and so need not survive a power failure.
    Listing,
    Executable,
}

pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    Descriptor::output().write_all(bytes.as_ref()).map_err(Failure::standard_output)
}

/// Prints text that accompanies an exit status. A closed pipe is ignored, so that the command still
/// exits with that status.
pub(super) fn print_verdict(text: String) -> Result<(), Failure> {
    match print(text) {
        Err(Failure::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}

/// Returns whether an input is `-`, a pipe, a device or an open descriptor such as `/dev/stdin`. An
/// output cannot be placed beside such an input, and the input cannot be rewritten.
pub(super) fn is_stream(input: &Path) -> bool {
    is_standard_stream(input)
        || input.metadata().is_ok_and(|data| !data.is_file() && !data.is_dir())
        || is_descriptor(&follow_links(input))
}

/// Returns the path given with `-o`. The default is the first input's path with `extension`, or `-`
/// (standard output) if that input is a stream. Fails if the output would overwrite an input.
pub(super) fn destination(
    asked: Option<PathBuf>,
    inputs: &[PathBuf],
    extension: &str,
) -> Result<PathBuf, Failure> {
    let path = asked.unwrap_or_else(|| {
        if is_stream(&inputs[0]) { "-".into() } else { inputs[0].with_extension(extension) }
    });
    // Two names may lead to one file, so files are told apart by their device and inode.
    let identity = |path: &Path| {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|data| (data.dev(), data.ino()))
    };
    let input_identity = |input: &PathBuf| {
        identity(if is_standard_stream(input) { Path::new("/dev/stdin") } else { input })
    };
    match identity(&path).filter(|_| !is_standard_stream(&path)) {
        Some(output) if inputs.iter().any(|input| input_identity(input) == Some(output)) => {
            Err(Failure::Usage(format!(
                "the output would overwrite the input {}; choose another name with -o",
                path.display()
            )))
        }
        _ => Ok(path),
    }
}

pub(super) fn write_program(program: &Program, format: Format, path: &Path) -> CommandResult {
    write(path, FileKind::Listing, |output| program.emit(format, output)).map(|()| 0)
}

pub(super) fn write_bytes(path: &Path, kind: FileKind, bytes: &[u8]) -> Result<(), Failure> {
    write(path, kind, |output| output.write_all(bytes).map_err(Error::Output))
}

pub(super) fn write(
    path: &Path,
    kind: FileKind,
    produce: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Failure> {
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return Ok(produce(&mut Descriptor::output())?);
    }
    let failed = |error: io::Error| Failure::write(path, &error);
    let fill = |file: &mut File| {
        produce(file).map_err(|error| {
            if let Error::Output(error) = error { failed(error) } else { error.into() }
        })
    };
    let existing = match fs::metadata(path) {
        Ok(existing) => Some(existing),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        // Any other error, such as a loop of symbolic links, means that something is there which
        // must not be replaced.
        Err(error) => return Err(failed(error)),
    };
    let target = follow_links(path);
    // Devices, pipes and open descriptors cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|data| !data.is_file()) || is_descriptor(&target) {
        return fill(&mut File::options().append(true).open(path).map_err(failed)?);
    }
    // The output is written beside the target and then renamed, so that a failure leaves the old
    // file intact.
    let mode = Permissions::from_mode(if kind == FileKind::Executable { 0o777 } else { 0o666 });
    let signals = SignalGuard::new();
    let temporary =
        tempfile::Builder::new().prefix(".advcalc").make_in(folder_of(&target), |path| {
            std::os::unix::fs::OpenOptionsExt::mode(
                File::options().write(true).create_new(true),
                mode.mode(),
            )
            .open(path)
        });
    let mut temporary = temporary.map_err(failed)?;
    signals.remove_on_signal(temporary.path());
    if kind != FileKind::Executable
        && let Some(existing) = existing
    {
        temporary.as_file().set_permissions(existing.permissions()).map_err(failed)?;
    }
    fill(temporary.as_file_mut())?;
    // ext4 flushes a file to disk before a rename lets it replace another. For a long listing, that
    // flush takes a sixth of the time. Exchanging the two files is also atomic but does not flush,
    // and dropping `temporary` then removes the old file.
    if kind == FileKind::Listing
        && renameat_with(CWD, temporary.path(), CWD, &target, RenameFlags::EXCHANGE).is_ok()
    {
        return Ok(());
    }
    temporary.persist(&target).map(drop).map_err(|error| failed(error.error))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Returns whether `path` is in a process's folder of file descriptors, such as `/proc/self/fd` or
/// `/dev/fd`.
fn is_descriptor(path: &Path) -> bool {
    let folder = fs::canonicalize(folder_of(path));
    folder.is_ok_and(|folder| folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Returns the end of a chain of symbolic links, so that writing replaces the file that a link
/// points to and not the link.
fn follow_links(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let next = |path: &PathBuf| {
        Some(path.parent()?.join(fs::read_link(path).ok().filter(|_| !is_descriptor(path))?))
    };
    std::iter::successors(Some(path.to_owned()), next)
        .take(MAX_LINKS + 1)
        .last()
        .unwrap_or_default()
}
