//! Finds the compiler under test, and the tools that run the code which it generates.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::Language;
use crate::cli::arguments::JudgeArguments;
use crate::cli::output::{FileKind, write_bytes};
use crate::cli::{Failure, input};
use crate::driver::i386::{self, LibraryMode};
use crate::driver::{find_on_path, is_executable};
use crate::judge::contract::{CompilerCommand, LlvmRunner, Runner};

/// Returns the command. Relative paths in it start at `folder`.
pub(super) fn command(
    typed: &[OsString],
    folder: &Path,
    language: Language,
) -> Result<CompilerCommand, Failure> {
    let [program, arguments @ ..] = typed else {
        return Err(Failure::Usage("give the command that runs your compiler".into()));
    };
    Ok(CompilerCommand::new(located(Path::new(program), folder)?, arguments, folder, language))
}

fn located(program: &Path, folder: &Path) -> Result<PathBuf, Failure> {
    let cannot_run =
        |reason: &str| Failure::Io(format!("cannot run {}: {reason}", program.display()));
    let path = if program.as_os_str().as_bytes().contains(&b'/') {
        folder.join(program)
    } else {
        let hint = if folder.join(program).is_file() {
            "; write ./ before the name of a file in this folder"
        } else {
            ""
        };
        find_on_path(program).ok_or_else(|| cannot_run(&format!("it is not on the PATH{hint}")))?
    };
    if !is_executable(&path) {
        return Err(cannot_run(if path.exists() {
            "it is not an executable file"
        } else {
            "there is no such file"
        }));
    }
    std::path::absolute(&path).map_err(|error| Failure::read(&path, &error))
}

pub(super) fn runner(language: Language, arguments: &JudgeArguments) -> Result<Runner, Failure> {
    match language {
        Language::AdvCalc => Ok(Runner::Nothing),
        Language::Ifj20 => std::env::current_exe()
            .map(Runner::Interpreter)
            .map_err(|error| Failure::read(Path::new("advcalc"), &error)),
        Language::Udf => i386_runner(arguments.rts.as_deref()),
        _ => {
            let names =
                ["lli".into()].into_iter().chain((14..=30).map(|version| format!("lli-{version}")));
            let found = names
                .into_iter()
                .find_map(find_on_path)
                .and_then(|path| std::path::absolute(path).ok());
            if arguments.lli && found.is_none() {
                return Err(Failure::Io(
                    "LLVM's `lli` is not on the PATH (install the package llvm)".into(),
                ));
            }
            Ok(Runner::Llvm(LlvmRunner::new(found, arguments.lli)))
        }
    }
}

fn i386_runner(rts: Option<&Path>) -> Result<Runner, Failure> {
    i386::check_tools()?;
    if let Some(folder) = rts {
        let library = folder.join(i386::LIBRARY_NAME);
        input::read(&library)?;
        let library =
            std::path::absolute(&library).map_err(|error| Failure::read(&library, &error))?;
        return Ok(Runner::I386 { library, own_folder: None });
    }
    let folder =
        tempfile::tempdir().map_err(|error| Failure::write(&std::env::temp_dir(), &error))?;
    let library = folder.path().join(i386::LIBRARY_NAME);
    write_bytes(&library, FileKind::Data, &i386::library(LibraryMode::Ordinary)?)?;
    Ok(Runner::I386 { library, own_folder: Some(folder) })
}
