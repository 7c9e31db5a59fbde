//! The typing rules: casts, and the implicit conversions of operands that have different types.

use super::{Checker, Validity};
use crate::lang::calc::ast::{self, Expression, ExpressionKind, Prefix};
use crate::lang::calc::literals::{self, Literal, fits_in_bits};
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::variables::Declared;
use crate::lang::calc::{IntegerType, messages, type_names};
use crate::source::Span;

impl Checker<'_> {
    /// Checks two operands with `check`, which gets the position of one, and converts them to their
    /// common type. A plain literal takes the type of the other operand if it fits.
    #[inline]
    pub(super) fn balanced(
        &mut self,
        operands: [&Expression; 2],
        mut check: impl FnMut(&mut Self, usize) -> Node,
    ) -> [Node; 2] {
        let numbers = operands.map(|operand| self.plain_number(operand));
        // A literal is checked last, because it need not fit in the program's type.
        let [first, second] = if let [Some(_), None] = numbers { [1, 0] } else { [0, 1] };
        let mut nodes = [check(self, first); 2];
        let ty = nodes[first].ty;
        nodes[second] = match numbers[second] {
            Some(number) if ty != self.dialect.integer && ty.contains(number) => {
                self.constant(ty, number, operands[second].span)
            }
            _ => check(self, second),
        };
        let common = ty.common(nodes[second].ty);
        nodes.map(|node| self.converted(node, common))
    }

    /// Returns the number that `expression` is, if it is a plain literal, perhaps negated.
    pub(super) fn plain_number(&self, expression: &Expression) -> Option<i128> {
        if let ExpressionKind::One = expression.kind {
            return Some(1);
        }
        let (sign, literal) = match expression.without_parentheses() {
            Expression { kind: ExpressionKind::Prefix(Prefix::Negate, operand), .. } => {
                (-1, *operand)
            }
            other => (1, other),
        };
        let ExpressionKind::Number = literal.kind else { return None };
        let Literal { number, ty } = literals::parse(literal.span.of(self.text)).ok()?;
        (ty.is_none() && number <= u64::MAX.into()).then_some(sign * number)
    }

    /// Checks a conversion that the program asks for. A plain literal is converted as it is
    /// written, so `u64(0xffffffff)` is the same number whatever the program's type is.
    pub(super) fn cast(&mut self, operand: &Expression, ty: IntegerType, span: Span) -> Node {
        if let Some(number) = self.plain_number(operand) {
            return self.constant(ty, number, span);
        }
        let operands = [self.expression(operand)];
        self.node(Kind::Convert, ty, operands, span)
    }

    /// Returns the declared type to which an assignment to `name` converts its value, if it has
    /// one. `written` is the type of a new declaration.
    pub(super) fn declaration(
        &mut self,
        name: Span,
        written: Option<&ast::Type>,
    ) -> Option<(IntegerType, Declared)> {
        let text = self.text;
        match written {
            _ if !self.dialect.is_bits => None,
            None => {
                let (_, binding) = self.variables.find(name.of(text))?;
                Some((binding.ty?, binding.declared)).filter(|_| binding.declared != Declared::No)
            }
            Some(written)
                if written.words.iter().all(|word| type_names::is_qualifier(word.word(text))) =>
            {
                None
            }
            Some(written) => {
                let declared = if written.is_c { Declared::InC } else { Declared::InRust };
                Some((self.written_type(written), declared))
            }
        }
    }

    /// Checks a value that is implicitly converted to `ty`, because it is stored in `width` bits
    /// of that type. Warns if it is a plain literal that needs more.
    pub(super) fn stored(&mut self, value: &Expression, ty: IntegerType, width: u32) -> Node {
        let Some(number) = self.plain_number(value) else {
            let node = self.expression(value);
            return self.converted(node, ty);
        };
        if !fits_in_bits(number, width) {
            self.warn(|| messages::truncated(value.span, number, width));
        }
        self.constant(ty, number, value.span)
    }

    /// Checks the operand of one of C's operators. As in C, a variable that was declared with a
    /// narrow type is promoted to `int`.
    #[inline]
    pub(super) fn promoted(&mut self, operand: &Expression) -> Node {
        let node = self.expression(operand);
        let is_declared_in_c = || {
            let name = operand.without_parentheses();
            matches!(name.kind, ExpressionKind::Name)
                && self.parameter(name.span).is_none()
                && (self.variables.find(name.span.of(self.text)))
                    .is_some_and(|(_, binding)| binding.declared == Declared::InC)
        };
        if node.ty.width() < 32 && is_declared_in_c() {
            self.converted(node, node.ty.promoted())
        } else {
            node
        }
    }

    pub(super) fn converted(&mut self, node: Node, ty: IntegerType) -> Node {
        if node.ty == ty { node } else { self.node(Kind::Convert, ty, [node], node.span) }
    }

    /// Returns the type that `written` names. If there is none, reports an error.
    pub(super) fn written_type(&mut self, written: &ast::Type) -> IntegerType {
        let text = self.text;
        type_names::of_words(written.words.iter().map(|word| word.word(text))).unwrap_or_else(
            || {
                self.error(Validity::Malformed, || messages::unknown_type(text, written.span()));
                IntegerType::U64
            },
        )
    }
}
