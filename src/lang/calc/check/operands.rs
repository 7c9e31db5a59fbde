//! Checks the leaves of an expression: literals and names.

use super::{Checker, Validity};
use crate::lang::calc::dialect::Unassigned;
use crate::lang::calc::literals::{self, Literal};
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::variables::{LAST_VALUE, State};
use crate::lang::calc::{functions, messages, type_names};
use crate::source::Span;

impl Checker<'_> {
    /// Checks a literal. A plain one may use all the bits of the type, so `0xff` is -1 in `i8`.
    /// One with a suffix must be in range, as `128i8` is only if it is negated.
    pub(super) fn literal(&mut self, span: Span, is_negated: bool) -> Node {
        let dialect = self.dialect;
        match literals::parse(span.of(self.text)) {
            Ok(Literal { number, ty: None }) if literals::fits_in_bits(number, dialect.width()) => {
                let literal = self.constant(dialect.integer, number, span);
                if literal.known() < 0 && !dialect.is_bits {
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
        let Some((variable, binding)) = self.variables.find(name.of(text)) else {
            return self.unassigned(name);
        };
        if let State::AssignmentFailed(target) = binding.state {
            return self.invalid(name, || messages::assignment_failed(text, name, target));
        }
        let leaf = self.leaf(Kind::Variable, name, binding.value(dialect));
        Node { index: variable, ty: binding.ty(dialect), ..leaf }
    }

    fn unassigned(&mut self, name: Span) -> Node {
        let Self { text, dialect, .. } = *self;
        if dialect.is_bits
            && let Some((ty, number)) = type_names::constant(name.word(text))
        {
            return self.constant(ty, number, name);
        }
        if dialect.unassigned == Unassigned::Input && !functions::is_reserved(name.of(text)) {
            let input = self.variables.add_input(name.of(text));
            return Node { index: input, ..self.leaf(Kind::Variable, name, None) };
        }
        if let Some(function) = functions::find(name.of(text), dialect) {
            return self.invalid(name, || messages::function_as_variable(function, name));
        }
        if dialect.is_bits && name.word(text) == LAST_VALUE {
            return self.invalid(name, || messages::no_last_value(name));
        }
        let suggestion = || self.speller.closest(name.word(text), self.variables.names());
        match dialect.unassigned {
            Unassigned::Zero => {}
            Unassigned::ZeroWithWarning => {
                self.diagnostics.warning(|| messages::unassigned_is_zero(text, name, suggestion()))
            }
            Unassigned::Error | Unassigned::Input => {
                self.diagnostics
                    .error(|| messages::undefined(text, name).suggest_spelling(suggestion()));
                self.validity = Validity::Malformed;
                return self.leaf(Kind::Invalid, name, None);
            }
        }
        self.leaf(Kind::Unassigned, name, Some(0))
    }
}
