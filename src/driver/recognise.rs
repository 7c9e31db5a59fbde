//! Detects the language of a source from its text.

use super::Language;
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::ifj20::Ifj20;
use crate::lang::udf::Udf;
use crate::source::{Source, Span};
use crate::vm;

/// The number of bytes that are examined. A program's language is clear well before this limit.
const INSPECTED_BYTES: usize = 256 << 10;

/// A function that finds the first span of a text that is characteristic of one language.
type Detector = fn(&[u8]) -> Option<Span>;

/// The detectable languages, each with its `--lang` value, file extension and detector.
const CANDIDATES: [(Language, &str, &str, Detector); 3] = [
    (Language::Ifj20, "ifj20", "go", Ifj20::detect_language),
    (Language::Udf, "udf", "udf", Udf::detect_language),
    (Language::IfjCode20, "ifjcode20", "ifjcode", vm::detect_language),
];

/// Returns the language to assume when neither an option nor a file extension selects one.
pub(crate) fn default_language(text: &[u8]) -> Language {
    if vm::has_header(text) { Language::IfjCode20 } else { Language::AdvCalcPlusPlus }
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
