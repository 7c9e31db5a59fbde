//! Checks the leaves of an expression: literals and names.

use super::{Checker, Validity};
use crate::lang::calc::dialect::Unassigned;
use crate::lang::calc::foreign_names::looks_hexadecimal;
use crate::lang::calc::literals::{self, Literal};
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::variables::{LAST_VALUE, State};
use crate::lang::calc::{functions, messages, type_names};
use crate::runtime::number_parse;
use crate::source::Span;

impl Checker<'_> {
    /// Checks a literal. A plain one may use all the bits of the type, so `0xff` is -1 in `i8`.
    /// One with a suffix must be in range, as `128i8` is only if it is negated.
    #[inline(always)]
    pub(super) fn literal(&mut self, span: Span, is_negated: bool) -> Node {
        // Nearly every literal is a plain number that is positive in its type.
        let largest = self.dialect.integer.bits(-1) >> 1;
        match number_parse::literal(span.of(self.text), largest) {
            Ok(number) => self.leaf(Kind::Literal, span, Some(number as i64)),
            Err(_) => self.other_literal(span, is_negated),
        }
    }

    #[inline(never)]
    fn other_literal(&mut self, span: Span, is_negated: bool) -> Node {
        let dialect = self.dialect;
        match literals::parse(span.of(self.text)) {
            Ok(Literal { number, ty: None }) if literals::fits_in_bits(number, dialect.width()) => {
                let literal = self.constant(dialect.integer, number, span);
                let has_wrapped = literal.known() < 0 && number > 0;
                self.has_wrapped_literal |= has_wrapped;
                if has_wrapped && !dialect.is_bits {
                    self.warn(|| messages::literal_wraps(span, literal.known(), dialect));
                }
                literal
            }
            Ok(Literal { number, ty: Some(ty) }) => {
                if ty.contains(number) || is_negated && ty.contains(-number) {
                    self.constant(ty, number, span)
                } else {
                    self.invalid(span, || messages::literal_outside_type(span, ty))
                }
            }
            _ => self.invalid(span, || messages::literal_too_large(span, dialect)),
        }
    }

    pub(super) fn name(&mut self, name: Span) -> Node {
        let Self { text, dialect, .. } = *self;
        if let Some(parameter) = self.parameter(name) {
            self.has_wrapped_literal |= self.has_wrapped_argument;
            return Node { span: name, ..parameter };
        }
        let Some((variable, binding)) = self.variables.find(name.of(text)) else {
            return self.unassigned(name);
        };
        if let State::AssignmentFailed(target) = binding.state {
            return self.invalid(name, || messages::assignment_failed(text, name, target));
        }
        self.has_wrapped_literal |= binding.has_wrapped_literal;
        let leaf = self.leaf(Kind::Variable, name, binding.value(dialect));
        Node { index: variable, ty: binding.ty(dialect), ..leaf }
    }

    pub(super) fn parameter(&self, name: Span) -> Option<Node> {
        let is_named =
            |(parameter, _): &&(Span, Node)| parameter.of(self.text) == name.of(self.text);
        self.parameters.iter().find(is_named).map(|&(_, node)| node)
    }

    fn unassigned(&mut self, name: Span) -> Node {
        let Self { text, dialect, .. } = *self;
        if dialect.is_bits
            && let Some((ty, number)) = type_names::constant(name.word(text))
        {
            return self.constant(ty, number, name);
        }
        if dialect.unassigned == Unassigned::Input && !functions::is_reserved(name.of(text)) {
            // A name in a function becomes an input only if the function is called.
            if self.expansion.defining.is_some() {
                return self.leaf(Kind::Invalid, name, None);
            }
            if looks_hexadecimal(name.of(text)) {
                self.warn(|| messages::notation::hexadecimal_input(text, name));
            }
            let input = self.variables.add_input(name.of(text));
            return Node { index: input, ..self.leaf(Kind::Variable, name, None) };
        }
        if let Some((usage, _)) = self.signature(name) {
            return self.invalid(name, || messages::function_as_variable(text, name, &usage));
        }
        if dialect.is_bits && name.word(text) == LAST_VALUE {
            return self.invalid(name, || messages::no_last_value(name));
        }
        match dialect.unassigned {
            Unassigned::Zero => {}
            Unassigned::ZeroWithWarning => self.diagnostics.warning(|| {
                let suggestion = self.speller.closest(name.word(text), self.variables.names());
                messages::unassigned_is_zero(text, name, suggestion)
            }),
            Unassigned::Error | Unassigned::Input => {
                self.error_with(Validity::Malformed, |variables, speller| {
                    let suggestion = speller.closest(name.word(text), variables.names());
                    if dialect.is_bits && suggestion.is_none() && looks_hexadecimal(name.of(text)) {
                        return messages::hexadecimal_without_prefix(text, name);
                    }
                    messages::undefined(text, name).suggest_spelling(suggestion)
                });
                return self.leaf(Kind::Invalid, name, None);
            }
        }
        self.leaf(Kind::Unassigned, name, Some(0))
    }
}
