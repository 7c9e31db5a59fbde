//! The syntax tree, as `advcalc emit ast` shows it.

use super::ast::{Expression, ExpressionKind, Operator, Statement};
use crate::lang::syntax::tree::TreeWriter;
use crate::source::Span;

pub(super) fn write(statement: &Statement, text: &[u8], writer: &mut TreeWriter) {
    let (label, value) = match *statement {
        Statement::Assign { name, value } => (format!("assign {}", name.word(text)), Some(value)),
        Statement::Print(value) => ("print".into(), Some(value)),
        Statement::Invalid { .. } => ("faulty".into(), None),
    };
    writer
        .node(label, statement.span(), |writer| value.map(|value| expression(value, text, writer)));
}

fn expression(&Expression { kind, span }: &Expression, text: &[u8], writer: &mut TreeWriter) {
    // The tree does not keep an operator's symbol, but it is all that stands between the operands.
    let symbol = |start, end| Span { start, end }.word(text).trim();
    let (label, operands) = match kind {
        ExpressionKind::Parentheses(inner) => return expression(inner, text, writer),
        ExpressionKind::Number => (format!("number {}", span.word(text)), vec![]),
        ExpressionKind::Name => (format!("name {}", span.word(text)), vec![]),
        ExpressionKind::Call { name, arguments } => {
            (format!("call {}", name.word(text)), arguments.into())
        }
        ExpressionKind::Prefix(_, operand) => {
            (format!("prefix {}", symbol(span.start, operand.span.start)), vec![operand])
        }
        ExpressionKind::Binary(operator, left, right) => {
            let symbol = symbol(left.span.end, right.span.start);
            let label = match operator {
                Operator::LogicalAnd | Operator::LogicalOr => format!("logical {symbol}"),
                Operator::Compare(_) => format!("binary {symbol}"),
                _ => format!("binary {}", symbol.trim_end_matches('=')),
            };
            (label, vec![left, right])
        }
        ExpressionKind::Slice { operand, high, low } if high == low => {
            (format!("slice {}", high.word(text)), vec![operand])
        }
        ExpressionKind::Slice { operand, high, low } => {
            (format!("slice {} {}", high.word(text), low.word(text)), vec![operand])
        }
        ExpressionKind::Conditional { condition, if_true, if_false } => {
            ("conditional ? :".into(), vec![condition, if_true, if_false])
        }
    };
    writer.node(label, span, |writer| {
        operands.iter().for_each(|operand| expression(operand, text, writer))
    });
}
