//! Checks attributes and alignments. advcalc ignores what they mean, but must not accept a use that
//! LLVM rejects. An unusual use is treated as outside the subset.

use super::Checker;
use super::names::Key;
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::lang::llvm::ast::Attributed;
use crate::lang::llvm::lexer::NO_MEMORY;
use crate::lang::llvm::types::Type;
use crate::source::Span;

const MAX_ALIGNMENT: u64 = 1 << 32;

/// The prefixes of the string attributes whose values LLVM's verifier checks in special ways.
const SPECIAL_KEYS: &str =
    "aarch64_ branch- denormal- guarded- patchable- sign-return vector-function warn-stack";
/// The suffixes of the string attributes whose value must be `true` or `false`.
const BOOLEAN_KEYS: &str = "-fp-math -fpmad -tables -accurate -profile";

/// The place where a list of attributes is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    Header,
    Call,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn alignments(&mut self, alignments: &[Span]) {
        for &span in alignments {
            let bytes = span.word(self.tokens.text).parse::<u64>();
            if !bytes.is_ok_and(|bytes| bytes.is_power_of_two() && bytes <= MAX_ALIGNMENT) {
                self.error(|| {
                    Diagnostic::new(Code::LiteralOutOfRange, "this is not a valid alignment")
                        .label(span, "an alignment is a power of two, up to 2³²")
                        .help("write the size of the type in bytes, such as `align 4` for `i32`")
                });
            }
        }
    }

    /// Checks the type of a parameter or an argument, with its attributes.
    pub(super) fn parameter_type(&mut self, declared: Attributed<'a>) -> Option<Type<'a>> {
        self.value_attributes(declared.attributes, declared.ty.ty, false);
        self.value_type(declared.ty)
    }

    /// Checks that the attributes fit a parameter or a result of type `ty`.
    pub(super) fn value_attributes(&mut self, attributes: &[Span], ty: Type, is_result: bool) {
        let has = |word: &[u8]| attributes.iter().any(|&span| self.text(span) == word);
        let has_both_extensions = has(b"signext") && has(b"zeroext");
        for &span in attributes {
            let fits = match self.text(span) {
                b"noundef" => ty.is_sized(),
                b"signext" | b"zeroext" => ty.bits().is_some() && !has_both_extensions,
                _ => ty.is_pointer() && !is_result,
            };
            if !fits {
                self.outside_subset(&format!("{} in this position", quoted(self.text(span))), span);
            }
        }
    }

    /// Checks the attributes of a function or a call, including those of the groups that it names.
    pub(super) fn function_attributes(&mut self, attributes: &[Span], site: Site) {
        self.attribute_list(attributes);
        let find = |word: &[u8]| {
            attributes.iter().find_map(|&span| match self.text(span) {
                [b'#', number @ ..] => self.groups.get(&Key::of(number))?.get(word).copied(),
                text => (text == word).then_some(span),
            })
        };
        let lone_optnone = find(b"optnone").filter(|_| find(b"noinline").is_none());
        let speculatable_call = find(b"speculatable").filter(|_| site == Site::Call);
        if let Some(span) = lone_optnone {
            self.outside_subset("`optnone` without `noinline`", span);
        } else if let Some(span) = speculatable_call {
            self.outside_subset("`speculatable` on a call", span);
        }
    }

    /// Checks each attribute of a list by itself.
    pub(super) fn attribute_list(&mut self, attributes: &[Span]) {
        self.program.may_differ_in_lli |= !attributes.is_empty();
        for &span in attributes {
            let text = String::from_utf8_lossy(self.text(span));
            if text == NO_MEMORY {
                self.only_in_llvm_19(|| {
                    Diagnostic::new(Code::LlvmVersion, "this attribute needs a newer LLVM")
                        .label(span, "LLVM 14 does not know it")
                        .help("write `readnone`, which both versions accept")
                });
            }
            let mut strings = text.split('"').skip(1).step_by(2);
            let (key, value) = (strings.next().unwrap_or_default(), strings.next());
            let is_valid = if key == "frame-pointer" {
                matches!(value, Some("all" | "non-leaf" | "none"))
            } else if BOOLEAN_KEYS.split(' ').any(|suffix| key.ends_with(suffix)) {
                matches!(value, Some("true" | "false"))
            } else {
                true
            };
            if !is_valid
                || key.contains('\\')
                || SPECIAL_KEYS.split(' ').any(|prefix| key.starts_with(prefix))
            {
                self.outside_subset("this attribute", span);
            }
        }
    }
}
