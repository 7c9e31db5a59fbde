//! What a source's text says about its language.

use super::Language;
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::{ifj20, udf};
use crate::source::Source;
use crate::vm;

/// A program gives itself away long before this.
const INSPECTED_BYTES: usize = 256 << 10;

/// The language that the text itself declares.
pub(crate) fn declared_language(source: &Source) -> Option<Language> {
    vm::has_header(source.text()).then_some(Language::IfjCode20)
}

/// For a source that failed as AdvCalc++, the one report that helps if it is in another language.
pub(crate) fn other_language(source: &Source) -> Option<Diagnostic> {
    let start = &source.text()[..source.text().len().min(INSPECTED_BYTES)];
    let (language, flag, extension, telltale) = if let Some(span) = ifj20::telltale(start) {
        (Language::Ifj20, "ifj20", "go", span)
    } else if let Some(span) = udf::telltale(start) {
        (Language::Udf, "udf", "udf", span)
    } else {
        (Language::IfjCode20, "ifjcode20", "ifjcode", vm::telltale(start)?)
    };
    let message = format!("this looks like {language}, but was read as AdvCalc++");
    Some(
        Diagnostic::new(Code::OtherLanguage, message)
            .label(telltale, format!("this is how {language} is written"))
            .help(format!("add `--lang {flag}`, or give the file the extension `.{extension}`")),
    )
}
