//! The command that runs the user's compiler, and its quoting for a shell. In the command, the
//! placeholder `{in}` stands for the source file, and `{out}` for the generated file.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use crate::Language;

const SOURCE_PLACEHOLDER: &str = "{in}";
const CODE_PLACEHOLDER: &str = "{out}";

#[derive(Clone)]
pub(crate) struct CompilerCommand {
    /// The program and its arguments. Paths are absolute, and placeholders are not yet replaced.
    words: Vec<OsString>,
    /// The name of the source file. `code_name` names the generated file. Neither has a folder.
    pub source_name: &'static str,
    pub code_name: &'static str,
}

impl CompilerCommand {
    /// Makes a command whose arguments may name files relative to `folder`.
    pub fn new(
        program: PathBuf,
        arguments: &[OsString],
        folder: &Path,
        language: Language,
    ) -> Self {
        let (source_name, code_name) = match language {
            Language::AdvCalc => ("file.calc", "file.out"),
            Language::Ifj20 => ("file.go", "file.ifjcode"),
            Language::Udf => ("file.udf", "file.asm"),
            _ => ("file.adv", "file.ll"),
        };
        let mut words = vec![program.into()];
        words.extend(arguments.iter().map(|argument| made_absolute(argument, folder)));
        let command = Self { words, source_name, code_name };
        let takes_file = matches!(language, Language::AdvCalcPlusPlus | Language::Udf);
        if takes_file { command.with_source_argument().unwrap_or(command) } else { command }
    }

    fn has(&self, placeholder: &str) -> bool {
        self.words
            .iter()
            .any(|word| memchr::memmem::find(word.as_bytes(), placeholder.as_bytes()).is_some())
    }

    pub fn names_source(&self) -> bool {
        self.has(SOURCE_PLACEHOLDER)
    }

    pub fn names_code(&self) -> bool {
        self.has(CODE_PLACEHOLDER)
    }

    /// Returns the command with `{in}` appended, or `None` if it already contains `{in}`.
    pub fn with_source_argument(&self) -> Option<Self> {
        self.with(SOURCE_PLACEHOLDER)
    }

    pub fn with_output_file_argument(&self) -> Option<Self> {
        self.with(CODE_PLACEHOLDER)
    }

    /// Returns the command with a setting such as `NAME=value` in its environment.
    pub fn with_variable(&self, setting: &str) -> Self {
        // `env` would take a path that contains `=` for another setting.
        let shell = ["/bin/sh", "-c", r#"export "$0"; exec "$@""#, setting].map(OsString::from);
        Self { words: [&shell[..], &self.words].concat(), ..*self }
    }

    fn with(&self, placeholder: &str) -> Option<Self> {
        let words = [&self.words[..], &[placeholder.into()]].concat();
        (!self.has(placeholder)).then_some(Self { words, ..*self })
    }

    /// Returns the program and its arguments, with the placeholders replaced by the file names.
    pub fn words(&self) -> Vec<OsString> {
        let fill = |word: &OsString| match word.to_str() {
            Some(text) => text
                .replace(SOURCE_PLACEHOLDER, self.source_name)
                .replace(CODE_PLACEHOLDER, self.code_name)
                .into(),
            None => word.clone(),
        };
        self.words.iter().map(fill).collect()
    }

    /// Returns the folders of the files that the command names, such as a compiler or its script.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        let files =
            self.words.iter().map(Path::new).filter(|path| path.is_absolute() && path.is_file());
        files.filter_map(Path::parent)
    }
}

/// Makes an argument absolute if it names a file, or names a folder and contains `.` or `/`. Each
/// run takes place in a new folder, where the script in `python3 compiler.py` would otherwise not
/// be found.
fn made_absolute(argument: &OsStr, folder: &Path) -> OsString {
    let path = &folder.join(argument);
    let is_folder = path.is_dir() && argument.as_bytes().iter().any(|byte| b"./".contains(byte));
    let whole = std::path::absolute(path).ok().filter(|_| path.is_file() || is_folder);
    whole.map_or(argument.to_owned(), PathBuf::into_os_string)
}

/// Quotes and joins the words, as they would be typed in a shell.
pub(crate) fn for_shell(words: &[impl AsRef<OsStr>]) -> String {
    let quoted = |word: &OsStr| {
        let bytes = word.to_owned().into_vec();
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"+,-./:=@_".contains(byte);
        let text = String::from_utf8_lossy(&bytes);
        if !bytes.is_empty() && bytes.iter().all(is_plain) {
            text.into()
        } else {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
    };
    words.iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// Returns a shell command that prints exactly these bytes.
pub(crate) fn printf_command(bytes: &[u8]) -> String {
    let escaped = |(index, &byte): (usize, &u8)| match byte {
        b'\n' => r"\n".into(),
        b'\\' => r"\\".into(),
        b'%' => "%%".into(),
        // A leading minus would start an option.
        b' '..=b'~' if byte != b'\'' && (index, byte) != (0, b'-') => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    format!("printf '{}'", bytes.iter().enumerate().map(escaped).collect::<String>())
}
