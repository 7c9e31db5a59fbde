//! Warns about valid `bits` whose notation means something else in C, Rust or Python.

use super::Checker;
use crate::lang::calc::ast::ExpressionKind::{self, Binary, Name, Number};
use crate::lang::calc::ast::{Bounds, Expression, Operator, Prefix, Statement};
use crate::lang::calc::dialect::Unassigned;
use crate::lang::calc::lexer::{Token, lex};
use crate::lang::calc::messages::notation as messages;
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::{functions, literals, parser, type_names};
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};
use crate::source::Span;

impl Checker<'_> {
    /// Warns about each comment that is C's `#define` of a value.
    pub fn check_defines(&mut self) {
        let text = self.text;
        let mut start = 0;
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let span = Span::from(start..start + line.trim_ascii_end().len());
            start += line.len();
            let Some(directive) = line.trim_ascii().strip_prefix(b"#") else { continue };
            let Some(rest @ [b' ' | b'\t', ..]) =
                directive.trim_ascii_start().strip_prefix(b"define")
            else {
                continue;
            };
            let rest = rest.trim_ascii_start();
            let name_length = rest
                .iter()
                .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_')
                .count();
            let head_length = match rest[name_length..] {
                [b'(', ..] => memchr::memchr(b')', rest).map_or(rest.len(), |close| close + 1),
                _ => name_length,
            };
            let (head, body) = rest.split_at(head_length);
            // `# define the masks` is prose, but `#define` without a space is not.
            let is_prose =
                !directive.starts_with(b"define") && head.iter().all(u8::is_ascii_lowercase);
            if !body.is_empty() && !is_prose {
                let span = Span { start: span.end - line.trim_ascii().len() as u32, ..span };
                self.diagnostics.warning(|| {
                    let rewritten = [head, b" = ", body.trim_ascii()].concat();
                    messages::define(span, &rewritten, parser::is_valid(&rewritten, self.dialect))
                });
            }
        }
    }

    /// Warns about the notation of a statement, whose typed tree has the root `root`.
    pub(super) fn check_notation(&mut self, statement: &Statement, root: &Node) {
        let (expression, parameters) = match *statement {
            Statement::Assign { value, .. }
            | Statement::Declare { value, .. }
            | Statement::Print(value) => (value, &[][..]),
            Statement::Define(definition) => (definition.body, definition.parameters),
            Statement::Invalid { .. } => return,
        };
        self.check_operators(expression);
        self.check_comment_after(expression.span, parameters, root);
    }

    fn check_operators(&mut self, expression: &Expression) {
        let text = self.text;
        let span = expression.span;
        match expression.kind {
            Number if let Some(octal) = octal_in_c(span.of(text)) => {
                self.diagnostics.warning(|| messages::leading_zero(span, octal));
            }
            ExpressionKind::Prefix(Prefix::Negate, operand)
                if span.of(text).starts_with(b"--")
                    && let ExpressionKind::Prefix(_, name @ Expression { kind: Name, .. }) =
                        operand.kind =>
            {
                self.diagnostics.warning(|| messages::decrement(span, name.span.word(text)));
            }
            Binary(operator, left, right) => self.check_binary(operator, left, right),
            _ => {}
        }
        descend(|| expression.for_each_operand(|operand| self.check_operators(operand)));
    }

    fn check_binary(&mut self, operator: Operator, left: &Expression, right: &Expression) {
        use Operator::{And, Compare, Or, ShiftLeft, ShiftRight, Subtract, Xor};
        let text = self.text;
        let between = Span { start: left.span.end, end: right.span.start }.of(text);
        if let Xor = operator
            && !between.contains(&b'=')
        {
            let [base, exponent] = [last_operand(left), first_operand(right)];
            let is_decimal =
                |number: &Expression| number.span.of(text).iter().all(u8::is_ascii_digit);
            let (is_usual_base, is_tight) =
                (matches!(base.span.of(text), b"2" | b"10"), between == b"^");
            if is_usual_base && is_tight
                || is_decimal(base) && is_decimal(exponent) && (is_usual_base || is_tight)
            {
                self.diagnostics.warning(|| messages::xor_as_power(text, base.span, exponent.span));
            }
        }
        let before = last_operand(left);
        if let (Subtract, Name) = (operator, before.kind)
            && text[left.span.end as usize..].starts_with(b"-- ")
        {
            let span = Span { end: left.span.end + 2, ..before.span };
            self.diagnostics.warning(|| messages::decrement(span, before.span.word(text)));
        }
        for (operand, other) in [(left, right), (right, left)] {
            match (operator, operand.kind) {
                (Compare(_), Binary(inner @ (And | Xor | Or), ..)) => {
                    self.diagnostics
                        .warning(|| messages::precedence(text, operand.span, inner, operator));
                    return;
                }
                (And | Xor | Or | ShiftLeft | ShiftRight, _)
                    if let not @ Expression {
                        kind: ExpressionKind::Prefix(Prefix::Not, inner),
                        ..
                    } = operand.without_parentheses() =>
                {
                    // `x | !x` and `(a < b) & !c` use the 0 or 1 on purpose.
                    let is_mask = matches!(operator, And)
                        && !is_truth_value(inner)
                        && !is_truth_value(other)
                        && other.span.of(text) != b"1";
                    if is_mask || matches!(inner.kind, Number) {
                        self.diagnostics.warning(|| messages::logical_not(not.span));
                    }
                }
                _ => {}
            }
        }
    }

    /// Warns if a `//` comment follows `expression`, and could be the divisor of Python's `//`.
    fn check_comment_after(&mut self, expression: Span, parameters: &[Span], root: &Node) {
        let Self { text, dialect, .. } = *self;
        let rest = &text[expression.end as usize..];
        let spaces = rest.iter().take_while(|byte| b" \t".contains(byte)).count();
        let Some(rest) = rest[spaces..].strip_prefix(b"//") else { return };
        let comment = rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())].trim_ascii_end();
        let length = comment.len();
        // Python also has `//=`.
        let comment = comment.strip_prefix(b"=").unwrap_or(comment);
        let is_expression = parser::parse_line(comment, dialect, |statements| {
            matches!(statements, [Statement::Print(_), ..])
        });
        let tokens = lex(comment, Span::from(0..comment.len()), dialect);
        let is_known = |index| {
            let name = tokens.span(index).word(comment);
            match tokens.kinds[index..] {
                [Token::Name, Token::Open, ..] => {
                    self.variables.functions.contains_key(name)
                        || functions::find(name.as_bytes(), dialect).is_some()
                }
                [Token::Name, ..] => {
                    dialect.unassigned == Unassigned::Input
                        || self.variables.find(name.as_bytes()).is_some()
                        || type_names::constant(name).is_some()
                        || parameters.iter().any(|parameter| parameter.word(text) == name)
                }
                _ => true,
            }
        };
        // In `1 << 4 // 16`, the comment only gives the value.
        let gives_value = comment.trim_ascii() != expression.of(text)
            && literals::parse(comment.trim_ascii())
                .is_ok_and(|literal| Some(literal.number) == root.number());
        if is_expression && !gives_value && (0..tokens.kinds.len()).all(is_known) {
            let span = Span::from(spaces..spaces + 2 + length).shifted(expression.end);
            self.diagnostics.warning(|| messages::floor_division(span));
        }
    }

    /// Returns whether `node`, whose operands contain a literal that wrapped around to a negative
    /// value, may be negative because of that literal. A cast states the type on purpose.
    pub(super) fn keeps_wrapped_sign(&self, node: &Node) -> bool {
        let operands = || &self.arena[node.index as usize..][..node.operand_count.into()];
        may_be_negative(node)
            && match node.kind {
                Kind::Binary(BinaryOperator::And) => operands().iter().all(may_be_negative),
                Kind::Unary(UnaryOperator::Negate) => operands()[0].kind != Kind::Literal,
                Kind::Unary(operator) => operator == UnaryOperator::Not,
                Kind::Literal | Kind::Variable | Kind::Local | Kind::Let => true,
                Kind::Parentheses | Kind::Binary(_) | Kind::Conditional => true,
                _ => false,
            }
    }

    /// Warns if an operation depends on the sign of an operand that a wrapped literal made
    /// negative.
    pub(super) fn check_wrapped_sign(&mut self, kind: Kind, operands: [Node; 2]) {
        use BinaryOperator::{Divide, Remainder, ShiftRight};
        let signed = match kind {
            Kind::Compare(Relation::Equal | Relation::NotEqual) => return,
            Kind::Binary(ShiftRight) => &operands[..1],
            Kind::Binary(Divide | Remainder)
            | Kind::Compare(_)
            | Kind::Choose(_)
            | Kind::MultiplyHigh => &operands,
            _ => return,
        };
        let negative = signed.iter().filter(|operand| may_be_negative(operand));
        if let Some(operand) = negative.max_by_key(|operand| operand.value.is_some()) {
            self.warn(|| messages::negative_literal(operand));
            self.has_wrapped_literal = false;
        }
    }
}

fn may_be_negative(node: &Node) -> bool {
    node.ty.is_signed() && node.value.is_none_or(|value| value < 0)
}

/// Returns the digits of a literal that C would read as an octal number with another value.
fn octal_in_c(literal: &[u8]) -> Option<&[u8]> {
    let digits = &literal[..literal.iter().take_while(|byte| byte.is_ascii_digit()).count()];
    let significant = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
    let is_octal = significant.iter().all(|&digit| digit < b'8');
    (is_octal && (2..digits.len()).contains(&significant.len())).then_some(significant)
}

fn is_truth_value(expression: &Expression) -> bool {
    matches!(
        expression.without_parentheses().kind,
        ExpressionKind::Prefix(Prefix::Not, _)
            | Binary(Operator::Compare(_) | Operator::LogicalAnd | Operator::LogicalOr, ..)
            | ExpressionKind::Slice { bounds: Bounds { low: None, .. }, .. }
    )
}

/// Returns the operand with which the text of `expression` starts.
fn first_operand<'a>(mut expression: &'a Expression<'a>) -> &'a Expression<'a> {
    while let Binary(_, left, _) = expression.kind {
        expression = left;
    }
    expression
}

fn last_operand<'a>(mut expression: &'a Expression<'a>) -> &'a Expression<'a> {
    while let Binary(_, _, right) | ExpressionKind::Prefix(_, right) = expression.kind {
        expression = right;
    }
    expression
}
