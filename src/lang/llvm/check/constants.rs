//! Checks the constants that an operand can be: integers, strings and addresses in strings.

use super::Checker;
use super::operands::{Resolved, Usage};
use crate::diagnostics::{Code, Diagnostic, Edit, count_of, quoted};
use crate::lang::llvm::ast::{Address, Operand, ValueKind};
use crate::lang::llvm::format::FORMAT_IN_C;
use crate::lang::llvm::lexer::unescaped;
use crate::lang::llvm::typed::Width;
use crate::lang::llvm::types::{Suffix, Type};
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    pub(super) fn literal(
        &mut self,
        Operand { ty: written, value }: Operand<'a>,
    ) -> Option<Resolved> {
        let word = value.span.word(self.tokens.text);
        let Some(bits) = written.ty.bits() else {
            return self.reject(|| {
                Diagnostic::new(
                    Code::TypeMismatch,
                    format!("a number cannot have the type {}", written.ty.quoted()),
                )
                .label(value.span, "this is an integer")
                .label(written.span, "but this is not an integer type")
            });
        };
        let Some(width) = Width::of(bits) else { return Some(Resolved::Other) };
        let digits = word.bytes().filter(u8::is_ascii_digit).map(|digit| i64::from(digit - b'0'));
        let magnitude =
            digits.fold(0_i64, |number, digit| number.wrapping_mul(10).wrapping_add(digit));
        let number =
            width.wrap(if word.starts_with('-') { magnitude.wrapping_neg() } else { magnitude });
        // An integer type is neither signed nor unsigned, so a literal may be in either range.
        let range = i128::from(width.smallest())..1 << bits;
        if !word.parse().is_ok_and(|exact| range.contains(&exact)) {
            self.diagnostics.warning(|| {
                Diagnostic::new(
                    Code::LiteralTruncated,
                    format!("{} does not fit in `{width}`", quoted(word)),
                )
                .label(value.span, format!("LLVM keeps its low bits, which gives {number}"))
            });
        }
        Some(Resolved::Constant(number))
    }

    pub(super) fn string(&mut self, operand: Operand<'a>, string: Span) -> Option<Resolved> {
        let (written, text) = (operand.ty, self.text(string));
        let length = unescaped(text).len() as u64;
        let array = written.ty.as_array().filter(|&(_, element)| element == Type::I8);
        let declared_length = array.map(|(length, _)| length);
        if declared_length == Some(length) {
            return Some(Resolved::Other);
        }
        self.reject(|| {
            let message =
                format!("the string has the type `[{length} x i8]`, not {}", written.ty.quoted());
            let diagnostic = Diagnostic::new(Code::TypeMismatch, message)
                .label(string, format!("this has {}", count_of(length as usize, "byte")))
                .label(written.span, "the type must have the same length");
            let fixed = with_llvm_escapes(text);
            let help = "an escape is `\\` and two hexadecimal digits: `\\0A` ends a \
                line, and `\\00` ends the string";
            if declared_length == Some(unescaped(fixed.as_bytes()).len() as u64) {
                diagnostic.help_with(help, Edit::replace(string, fixed))
            } else {
                diagnostic
                    .help(
                        "each escape, such as `\\0A`, is one byte; correct the string, \
                         or its length here and at each use",
                    )
                    .note(FORMAT_IN_C)
            }
        })
    }

    /// Checks a constant `getelementptr`.
    pub(super) fn address(
        &mut self,
        operand: Operand<'a>,
        &Address { element, base, indices }: &Address<'a>,
    ) -> Option<Resolved> {
        let span = operand.value.span;
        if indices.is_empty() {
            return self.give_up("`getelementptr` without an index", span);
        }
        if let Some(local) =
            [base].iter().chain(indices).find(|each| matches!(each.value.kind, ValueKind::Local))
        {
            return self.reject(|| {
                Diagnostic::new(Code::InvalidOperand, "a local value is inside a constant")
                    .label(local.value.span, "this is known only when the program runs")
                    .help("a `getelementptr` in parentheses takes only globals and numbers")
            });
        }
        let element_type = self.memory_type(element);
        let resolved = self.pointer(base, element_type.map(|_| element));
        let mut ty = element_type?;
        let mut is_at_start = true;
        for (position, &index) in indices.iter().enumerate() {
            if index.ty.ty.bits().is_none() {
                return self.wrong_type(index.ty, "an index is an integer, as in `i32 0`");
            }
            is_at_start &= self.operand(index)? == Resolved::Constant(0);
            // The first index steps over whole elements, and each further one goes into an array.
            ty = match ty.as_array() {
                _ if position == 0 => ty,
                Some((_, inner)) => inner,
                None => {
                    return self.reject(|| {
                        Diagnostic::new(
                            Code::InvalidOperand,
                            "`getelementptr` has too many indices",
                        )
                        .label(
                            index.value.span,
                            format!("this would index {}, which is not an array", ty.quoted()),
                        )
                        .help("the start of a string is at the indices `i32 0, i32 0`")
                    });
                }
            };
        }
        let resolved = resolved?;
        self.match_types(operand, ty.with(Suffix::Pointer, self.arena), None, Usage::Plain)?;
        Some(if is_at_start { resolved } else { Resolved::Other })
    }
}

/// Rewrites a quoted string that has C's escapes or a line break, and makes it end with a NUL.
fn with_llvm_escapes(quoted: &[u8]) -> String {
    let text = String::from_utf8_lossy(&quoted[..quoted.len() - 1]);
    let text = text.replace("\\n", "\\0A").replace("\r\n", "\\0A").replace('\n', "\\0A");
    let text = text.strip_suffix("\\00").or(text.strip_suffix("\\0")).unwrap_or(&text);
    format!("{text}\\00\"")
}
