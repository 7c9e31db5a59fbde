//! The syntax tree as text.

use super::ast::{
    Block, Expression, ExpressionKind, For, Item, Literal, Name, Statement, StatementKind,
};
use crate::lang::syntax::tree::TreeWriter;

pub(super) fn write(items: &[Item]) -> String {
    let mut writer = TreeWriter::default();
    for item in items {
        let Item::Function(function) = item else { continue };
        writer.line("function", function.name.span.to(function.body.span), |writer| {
            writer.leaf(function.name.text);
            for (role, fields) in [("parameter", function.parameters), ("result", function.results)]
            {
                for field in fields {
                    writer.node(role, field.span, |writer| {
                        if let Some(name) = field.name {
                            writer.leaf(name.text);
                        }
                        writer.leaf(field.of);
                    });
                }
            }
            block(writer, &function.body);
        });
    }
    writer.finish()
}

fn block(writer: &mut TreeWriter, block: &Block) {
    writer.line("block", block.span, |writer| {
        block.statements.iter().for_each(|each| statement(writer, each))
    });
}

fn statement(writer: &mut TreeWriter, &Statement { kind, span }: &Statement) {
    let assignment = |writer: &mut TreeWriter, targets: &[Name], values: &[Expression]| {
        targets.iter().for_each(|target| writer.leaf(target.text));
        values.iter().for_each(|value| expression(writer, value));
    };
    match kind {
        StatementKind::Define(targets, values) => {
            writer.line("define", span, |writer| assignment(writer, targets, values))
        }
        StatementKind::Assign(targets, values) => {
            writer.line("assign", span, |writer| assignment(writer, targets, values))
        }
        StatementKind::Compound(target, operator, value) => {
            writer.line("compound", span, |writer| {
                writer.leaf(operator.symbol());
                assignment(writer, &[target], &[*value]);
            })
        }
        StatementKind::Call(call) => {
            writer.line("call", span, |writer| assignment(writer, &[call.callee], call.arguments))
        }
        StatementKind::Return(values) => {
            writer.line("return", span, |writer| assignment(writer, &[], values))
        }
        StatementKind::If { arms, otherwise } => writer.line("if", span, |writer| {
            for (condition, body) in arms {
                writer.line("arm", condition.span.to(body.span), |writer| {
                    expression(writer, condition);
                    block(writer, body);
                });
            }
            if let Some(body) = &otherwise {
                block(writer, body);
            }
        }),
        StatementKind::For(For { start, condition, step, body }) => {
            writer.line("for", span, |writer| {
                expression(writer, condition);
                start.iter().chain(step).for_each(|clause| statement(writer, clause));
                block(writer, body);
            })
        }
        StatementKind::Faulty(_) => {}
    }
}

fn expression(writer: &mut TreeWriter, &Expression { kind, span }: &Expression) {
    let (kind, word, operands): (_, String, &[Expression]) = match kind {
        ExpressionKind::Parentheses(inner) => return expression(writer, inner),
        ExpressionKind::Literal(Literal::Int(value)) => ("int", value.to_string(), &[]),
        ExpressionKind::Literal(Literal::Float(value)) => ("float", format!("{value:?}"), &[]),
        ExpressionKind::Literal(Literal::Bool(value)) => ("bool", value.to_string(), &[]),
        ExpressionKind::Literal(Literal::String(bytes)) => {
            ("string", format!("\"{}\"", bytes.escape_ascii()), &[])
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
        writer.leaf(word);
        operands.iter().for_each(|operand| expression(writer, operand));
    });
}
