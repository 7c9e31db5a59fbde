//! What a source's text says about its language.

use super::Language;
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::ifj20::Ifj20;
use crate::lang::udf::Udf;
use crate::source::{Source, Span};
use crate::vm;

/// A program gives itself away long before this.
const INSPECTED_BYTES: usize = 256 << 10;

/// Finds the first stretch of a text that marks it as written in one language.
type Detector = fn(&[u8]) -> Option<Span>;

/// Each with its flag and its extension.
const CANDIDATES: [(Language, &str, &str, Detector); 3] = [
    (Language::Ifj20, "ifj20", "go", Ifj20::detect_language),
    (Language::Udf, "udf", "udf", Udf::detect_language),
    (Language::IfjCode20, "ifjcode20", "ifjcode", vm::detect_language),
];

/// The language of a text that has no other name for one.
pub(crate) fn default_language(text: &[u8]) -> Language {
    if vm::has_header(text) { Language::IfjCode20 } else { Language::AdvCalcPlusPlus }
}

/// For a source that failed as AdvCalc++, the one report that helps if it is in another language.
pub(crate) fn other_language(source: &Source) -> Option<Diagnostic> {
    let start = &source.text()[..source.text().len().min(INSPECTED_BYTES)];
    let (evidence, (language, flag, extension, _)) =
        CANDIDATES.into_iter().find_map(|each| Some((each.3(start)?, each)))?;
    let message = format!("this looks like {language}, but was read as AdvCalc++");
    Some(
        Diagnostic::new(Code::OtherLanguage, message)
            .label(evidence, format!("this is how {language} is written"))
            .help(format!("add `--lang {flag}`, or give the file the extension `.{extension}`")),
    )
}
