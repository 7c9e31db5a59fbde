//! Writes the syntax tree for `advcalc emit ast`.

use super::ast::{
    Block, Expression, ExpressionKind, For, Item, Literal, Name, Statement, StatementKind,
};
use crate::lang::syntax::tree::TreeWriter;

pub(super) fn write(items: &[Item], writer: &mut TreeWriter) {
    for item in items {
        let Item::Function(function) = item else { continue };
        writer.function(function.name.text, function.name.span.to(function.body.span), |writer| {
            writer.word(function.name.text);
            for (role, fields) in [("parameter", function.parameters), ("result", function.results)]
            {
                for field in fields {
                    writer.node(role, field.span, |writer| {
                        if let Some(name) = field.name {
                            writer.word(name.text);
                        }
                        writer.word(field.ty);
                    });
                }
            }
            block(writer, &function.body);
        });
    }
}

fn block(writer: &mut TreeWriter, block: &Block) {
    writer.node("block", block.span, |writer| {
        block.statements.iter().for_each(|each| statement(writer, each))
    });
}

fn statement(writer: &mut TreeWriter, &Statement { kind, span }: &Statement) {
    let assignment = |writer: &mut TreeWriter, targets: &[Name], values: &[Expression]| {
        targets.iter().for_each(|target| writer.word(target.text));
        values.iter().for_each(|value| expression(writer, value));
    };
    match kind {
        StatementKind::Define(targets, values) => {
            writer.node("define", span, |writer| assignment(writer, targets, values))
        }
        StatementKind::Assign(targets, values) => {
            writer.node("assign", span, |writer| assignment(writer, targets, values))
        }
        StatementKind::Compound(target, operator, value) => {
            writer.node("compound", span, |writer| {
                writer.word(operator.symbol());
                assignment(writer, &[target], &[*value]);
            })
        }
        StatementKind::Call(call) => {
            writer.node("call", span, |writer| assignment(writer, &[call.callee], call.arguments))
        }
        StatementKind::Return(values) => {
            writer.node("return", span, |writer| assignment(writer, &[], values))
        }
        StatementKind::If { arms, otherwise } => writer.node("if", span, |writer| {
            for (condition, body) in arms {
                writer.node("arm", condition.span.to(body.span), |writer| {
                    expression(writer, condition);
                    block(writer, body);
                });
            }
            if let Some(body) = &otherwise {
                block(writer, body);
            }
        }),
        StatementKind::For(For { start, condition, step, body }) => {
            writer.node("for", span, |writer| {
                expression(writer, condition);
                start.iter().chain(step).for_each(|clause| statement(writer, clause));
                block(writer, body);
            })
        }
        StatementKind::Invalid(_) => writer.node("invalid", span, |_| {}),
    }
}

fn expression(writer: &mut TreeWriter, &Expression { kind, span }: &Expression) {
    let (kind, word, operands): (_, String, &[Expression]) = match kind {
        ExpressionKind::Parentheses(inner) => return expression(writer, inner),
        ExpressionKind::Literal(literal) => {
            let (kind, text) = describe(literal);
            (kind, text, &[])
        }
        ExpressionKind::Name(name) => ("name", name.text.into(), &[]),
        ExpressionKind::Call(call) => ("call", call.callee.text.into(), call.arguments),
        ExpressionKind::Prefix(operator, operand) => {
            ("prefix", operator.symbol("!").into(), std::slice::from_ref(operand))
        }
        ExpressionKind::Binary(operator, operands) => {
            ("binary", operator.symbol().into(), operands)
        }
    };
    writer.node(kind, span, |writer| {
        writer.word(word);
        operands.iter().for_each(|operand| expression(writer, operand));
    });
}

/// Returns the node kind and the text to show for a literal.
pub(super) fn describe(literal: Literal) -> (&'static str, String) {
    match literal {
        Literal::Int(value) => ("int", value.to_string()),
        Literal::Float(value) => ("float", format!("{value:?}")),
        Literal::Bool(value) => ("bool", value.to_string()),
        Literal::String(bytes) => ("string", format!("\"{}\"", bytes.escape_ascii())),
    }
}
