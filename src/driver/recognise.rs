//! What a source's text says about its language.

use super::Language;
use crate::source::Source;
use crate::vm;

/// The language that the text itself declares.
pub(crate) fn declared_language(source: &Source) -> Option<Language> {
    vm::has_header(source.text()).then_some(Language::IfjCode20)
}
