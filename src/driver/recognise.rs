//! Detects the language of a source from its text.

use std::path::Path;

use super::Language;
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::calc::Dialect;
use crate::lang::ifj20::Ifj20;
use crate::lang::llvm::Llvm;
use crate::lang::reader::Reader;
use crate::lang::udf::Udf;
use crate::source::{Source, Span};
use crate::vm;

/// The number of bytes that are examined. A program's language is clear well before this limit.
const INSPECTED_BYTES: usize = 256 << 10;

/// A function that finds the first span of a text that is characteristic of one language.
type Detector = fn(&[u8]) -> Option<Span>;

/// The detectable languages, each with its `--lang` value, file extension and detector.
const CANDIDATES: [(Language, &str, &str, Detector); 4] = [
    (Language::Llvm, "llvm", "ll", Llvm::detect_language),
    (Language::Ifj20, "ifj20", "go", Ifj20::detect_language),
    (Language::Udf, "udf", "udf", Udf::detect_language),
    (Language::IfjCode20, "ifjcode20", "ifjcode", vm::detect_language),
];

impl Language {
    /// Returns the language of a file, as the command line chooses it when there is no `--lang`.
    ///
    /// The extension decides, as in [`Self::of_path`], with two additions. A `.ll` file is LLVM IR
    /// unless its text parses as AdvCalc++, which earlier releases took every such file for. A file
    /// with an unknown extension is IFJcode20 if it starts with that language's header.
    pub fn of_file(path: impl AsRef<Path>, source: &Source) -> Self {
        let (path, text) = (path.as_ref(), source.text());
        // Nearly all LLVM IR has an `@`, which saves parsing it as AdvCalc++.
        let is_calculator = || !text.contains(&b'@') && Dialect::ADVCALC_PLUS_PLUS.parses(text);
        match Self::of_known_extension(path) {
            Some(language) => language,
            None if vm::has_header(text) => Language::IfjCode20,
            None if has_llvm_extension(path) && !is_calculator() => Language::Llvm,
            None => Language::AdvCalcPlusPlus,
        }
    }
}

pub(crate) fn has_llvm_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ll"))
}

/// Returns a diagnostic if `source`, which failed to compile as AdvCalc++, appears to be written in
/// another language.
pub(crate) fn other_language(source: &Source) -> Option<Diagnostic> {
    let start = &source.text()[..source.text().len().min(INSPECTED_BYTES)];
    let (evidence, (language, flag, extension, _)) =
        CANDIDATES.into_iter().find_map(|each| Some((each.3(start)?, each)))?;
    let message = format!("this looks like {language}, but was read as AdvCalc++");
    Some(
        Diagnostic::new(Code::OtherLanguage, message)
            .label(evidence, format!("this is {language} syntax"))
            .help(format!("add `--lang {flag}`, or give the file the extension `.{extension}`")),
    )
}
