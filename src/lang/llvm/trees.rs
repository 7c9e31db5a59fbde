//! Prints the syntax tree and the typed tree, for `advcalc emit ast` and `advcalc emit typed`.

use super::Program;
use super::ast::{Item, Operand, Statement, StatementKind, ValueKind};
use super::typed::{self, Value};
use crate::diagnostics::printable;
use crate::lang::syntax::tree::TreeWriter;
use crate::source::Span;

/// Returns a name or a literal as it is written. A quoted name may contain any bytes.
pub(super) fn spelling(span: Span, text: &[u8]) -> String {
    printable(&String::from_utf8_lossy(span.of(text)))
}

/// Returns the name of a function without its `@`.
pub(super) fn function_name(span: Span, text: &[u8]) -> String {
    spelling(span, text)[1..].trim_matches('"').into()
}

pub(super) fn write_syntax_tree(items: &[Item], text: &[u8], writer: &mut TreeWriter) {
    for item in items {
        match *item {
            Item::Setting { value, span, .. } => {
                writer.node("setting", span, |writer| writer.word(spelling(value, text)));
            }
            Item::Constant(constant) => writer.node("constant", constant.span, |writer| {
                writer.word(spelling(constant.name, text));
                operand(constant.initialiser, text, writer);
            }),
            Item::Function(function) if let Some(header) = function.header => {
                let contents = |writer: &mut TreeWriter| {
                    writer.word(spelling(header.name, text));
                    writer.of_type(header.result.ty.ty);
                    for parameter in header.parameters {
                        let written = parameter.declared.ty;
                        writer.node(
                            "parameter",
                            written.span.to(parameter.name.unwrap_or(written.span)),
                            |writer| {
                                parameter
                                    .name
                                    .into_iter()
                                    .for_each(|name| writer.word(spelling(name, text)));
                                writer.of_type(written.ty);
                            },
                        );
                    }
                    function
                        .body
                        .into_iter()
                        .flatten()
                        .for_each(|each| statement(each, text, writer));
                };
                match function.body {
                    Some(_) => {
                        writer.function(&function_name(header.name, text), function.span, contents)
                    }
                    None => writer.node("declaration", function.span, contents),
                }
            }
            Item::AttributeGroup { number, span, .. } => {
                writer.node("attributes", span, |writer| writer.word(spelling(number, text)));
            }
            Item::Function(function) => writer.node("invalid", function.span, |_| {}),
            Item::Invalid(span) => writer.node("invalid", span, |_| {}),
        }
    }
}

fn statement(statement: &Statement, text: &[u8], writer: &mut TreeWriter) {
    let kind = match statement.kind {
        StatementKind::Label => "label",
        StatementKind::Invalid(_) => "invalid",
        StatementKind::Call(_) => "call",
        _ => statement.opcode.word(text),
    };
    writer.node(kind, statement.span, |writer| {
        statement.name.into_iter().for_each(|name| writer.word(spelling(name, text)));
        match statement.kind {
            StatementKind::Alloca { ty, .. }
            | StatementKind::Load { ty, .. }
            | StatementKind::Cast(_, ty) => writer.of_type(ty.ty),
            StatementKind::Compare(predicate, _) => writer.word(predicate.name()),
            StatementKind::Call(call) => {
                writer.node("callee", call.callee.span, |writer| {
                    writer.word(spelling(call.callee.span, text))
                });
            }
            _ => {}
        }
        statement.operands().into_iter().for_each(|each| operand(each, text, writer));
    });
}

fn operand(Operand { ty, value }: Operand, text: &[u8], writer: &mut TreeWriter) {
    writer.node("operand", value.span, |writer| {
        if let ValueKind::Address(address) = value.kind {
            writer.word("getelementptr");
            [address.base]
                .iter()
                .chain(address.indices)
                .for_each(|&each| operand(each, text, writer));
        } else {
            writer.word(spelling(value.span, text));
        }
        writer.of_type(ty.ty);
    });
}

impl Program {
    pub fn typed_tree(&self, text: &[u8], writer: &mut TreeWriter) {
        for function in &self.functions {
            writer.function(&function_name(function.name, text), function.span, |writer| {
                writer.word(spelling(function.name, text));
                function.result.into_iter().for_each(|width| writer.of_type(width));
                function.parameters.clone().for_each(|id| self.write_instruction(id, text, writer));
                for (number, block) in function.blocks.iter().enumerate() {
                    let spans = self.instructions[block.clone()].iter().map(|each| each.span);
                    writer.group(&format!("block {number}"), spans, |writer| {
                        block.clone().for_each(|id| self.write_instruction(id, text, writer));
                    });
                }
            });
        }
    }

    /// Writes an instruction. Its operands refer to other instructions by their indices, as `#3`.
    fn write_instruction(&self, id: typed::InstructionId, text: &[u8], writer: &mut TreeWriter) {
        let instruction = &self.instructions[id];
        writer.node(
            format!("#{id} {}", instruction.operation.name()),
            instruction.span,
            |writer| {
                instruction.name.into_iter().for_each(|name| writer.word(spelling(name, text)));
                instruction
                    .successors()
                    .iter()
                    .for_each(|block| writer.word(format_args!("block {block}")));
                instruction.width.into_iter().for_each(|width| writer.of_type(width));
                for operand in &instruction.operands {
                    let label = match operand.value {
                        Value::Constant(number) => format!("number {number}"),
                        Value::Result(id) => format!("result #{id}"),
                    };
                    writer.node(label, operand.span, |writer| writer.of_type(operand.width));
                }
            },
        );
    }
}
