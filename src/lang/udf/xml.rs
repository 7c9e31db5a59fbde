//! Prints the syntax tree in the XML format that the course's compilers share.

use std::fmt::{Display, Write};

use super::ast::{
    Expression, ExpressionKind, Function, Item, Name, Qualifier, Statement, StatementKind, Suffix,
    Variable, WrittenType,
};
use crate::lang::syntax::descend;
use crate::listing::MAX_INDENT;

#[derive(Default)]
struct Xml {
    text: String,
    depth: usize,
}

pub(super) fn write(items: &[Item]) -> String {
    let mut xml = Xml::default();
    xml.sequence(items, |xml, item| match item {
        Item::Variable(qualifier, variable) => xml.variable(*qualifier, variable),
        Item::Function(qualifier, function) => xml.function(*qualifier, function),
        Item::Invalid(_) => {}
    });
    xml.text
}

/// Escapes text for XML. Bytes that are not UTF-8 are read as Latin-1. XML forbids most control
/// characters, even as character references, so they become Unicode control pictures (from U+2400).
fn escape(bytes: &[u8]) -> String {
    let characters = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte)))
    });
    let mut text = String::new();
    for character in characters {
        let _ = match character {
            '&' => write!(text, "&amp;"),
            '<' => write!(text, "&lt;"),
            '>' => write!(text, "&gt;"),
            '\'' => write!(text, "&apos;"),
            '"' => write!(text, "&quot;"),
            '\t' | '\n' | '\r' | '\x7F'..='\u{9F}' | '\u{2028}' | '\u{2029}' => {
                write!(text, "&#{};", character as u32)
            }
            '\0'..='\x1F' => write!(text, "&#{};", 0x2400 + character as u32),
            '\u{FFFE}' | '\u{FFFF}' => write!(text, "\u{FFFD}"),
            _ => write!(text, "{character}"),
        };
    }
    text
}

fn declaration_attributes(name: Name, qualifier: Qualifier, ty: WrittenType) -> String {
    format!(
        " name='{}' qualifier='{}' type='{}'",
        name.text,
        qualifier.as_str(),
        escape(ty.to_string().as_bytes())
    )
}

impl Xml {
    fn line(&mut self, text: impl Display) {
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)));
        let _ = writeln!(self.text, "{text}");
    }

    fn element(&mut self, name: impl Display, attributes: &str, children: impl FnOnce(&mut Self)) {
        self.line(format_args!("<{name}{attributes}>"));
        self.depth += 1;
        descend(|| children(self));
        self.depth -= 1;
        self.line(format_args!("</{name}>"));
    }

    fn node(&mut self, name: &str, attributes: &str, children: impl FnOnce(&mut Self)) {
        self.element(format_args!("{name}_node"), attributes, children);
    }

    fn leaf(&mut self, name: &str, value: impl Display) {
        self.line(format_args!("<{name}_node>{value}</{name}_node>"));
    }

    fn sequence<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.node("sequence", &format!(" size='{}'", items.len()), |xml| {
            items.iter().for_each(|item| write(xml, item))
        });
    }

    fn role(&mut self, role: &str, value: &Expression) {
        self.element(role, "", |xml| xml.value(value));
    }

    fn list_role(&mut self, role: &str, values: &[Expression]) {
        self.element(role, "", |xml| xml.sequence(values, Self::value));
    }

    fn variable(&mut self, qualifier: Qualifier, variable: &Variable) {
        self.node(
            "variable_declaration",
            &declaration_attributes(variable.name, qualifier, variable.written),
            |xml| {
                if let Some(value) = variable.initialiser {
                    xml.role("initializer", value);
                }
            },
        );
    }

    fn locals(&mut self, role: &str, variables: &[Variable]) {
        self.element(role, "", |xml| {
            xml.sequence(variables, |xml, variable| xml.variable(Qualifier::Private, variable))
        });
    }

    fn function(&mut self, qualifier: Qualifier, function: &Function) {
        let name =
            if function.body.is_some() { "function_definition" } else { "function_declaration" };
        self.node(
            name,
            &declaration_attributes(function.name, qualifier, function.result),
            |xml| {
                xml.locals("arguments", function.parameters);
                if let Some(body) = function.body {
                    xml.element("block", "", |xml| xml.statement(body));
                }
            },
        );
    }

    fn statement(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::Declare(variable) => self.variable(Qualifier::Private, variable),
            StatementKind::Evaluate(value) => self.node("evaluation", "", |xml| xml.value(value)),
            StatementKind::Write { items, ends_line } => {
                self.node("write", &format!(" newline='{ends_line}'"), |xml| {
                    xml.list_role("arguments", items)
                })
            }
            StatementKind::Break => self.node("break", "", |_| {}),
            StatementKind::Continue => self.node("continue", "", |_| {}),
            StatementKind::Return(value) => self.node("return", "", |xml| {
                if let Some(value) = value {
                    xml.value(value);
                }
            }),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::For(header) => self.node("for", "", |xml| {
                if header.variables.is_empty() {
                    xml.list_role("init", header.start)
                } else {
                    xml.locals("init", header.variables)
                };
                xml.list_role("condition", header.conditions);
                xml.list_role("increment", header.steps);
                xml.element("block", "", |xml| xml.statement(&header.body));
            }),
            StatementKind::Block(items) => self.node("block", "", |xml| {
                let is_declaration =
                    |item: &Statement| matches!(item.kind, StatementKind::Declare(_));
                let (declarations, instructions) =
                    items.split_at(items.partition_point(is_declaration));
                xml.element("declarations", "", |xml| xml.sequence(declarations, Self::statement));
                xml.element("instructions", "", |xml| xml.sequence(instructions, Self::statement));
            }),
            StatementKind::Invalid(_) => {}
        }
    }

    /// Writes an `if` statement. Each `elif` becomes a nested `if` in the `else` element.
    fn conditional(&mut self, arms: &[(Expression, Statement)], otherwise: Option<&Statement>) {
        let Some(((condition, body), later_arms)) = arms.split_first() else {
            if let Some(body) = otherwise {
                self.statement(body);
            }
            return;
        };
        let has_else = otherwise.is_some() || !later_arms.is_empty();
        self.node(if has_else { "if_else" } else { "if" }, "", |xml| {
            xml.role("condition", condition);
            xml.element("then", "", |xml| xml.statement(body));
            if has_else {
                xml.element("else", "", |xml| xml.conditional(later_arms, otherwise));
            }
        });
    }

    /// Writes an expression that is read. The course's format wraps a place in an `rvalue` node.
    fn value(&mut self, expression: &Expression) {
        if expression.is_place() {
            self.node("rvalue", "", |xml| xml.expression(expression))
        } else {
            self.expression(expression)
        }
    }

    fn expression(&mut self, expression: &Expression) {
        let name = expression.construct_name();
        match expression.kind {
            ExpressionKind::Int(value) => self.leaf(name, value),
            ExpressionKind::Real(value) => {
                self.leaf(name, format!("{value:?}").trim_end_matches(".0"))
            }
            ExpressionKind::String(bytes) => self.leaf(name, escape(bytes)),
            ExpressionKind::Name(variable) => self.leaf(name, variable.text),
            ExpressionKind::Parentheses(inner) => self.value(inner),
            ExpressionKind::Call(callee, arguments) => {
                self.node(name, &format!(" name='{}'", callee.text), |xml| {
                    xml.list_role("arguments", arguments)
                })
            }
            ExpressionKind::Tensor(items) => {
                self.node(name, "", |xml| xml.sequence(items, Self::value))
            }
            ExpressionKind::Suffix(place, Suffix::Address) => {
                self.node(name, "", |xml| xml.expression(place))
            }
            ExpressionKind::Assign(place, value) => self.node(name, "", |xml| {
                xml.expression(place);
                xml.value(value);
            }),
            ExpressionKind::Suffix(base, suffix) => self.node(name, "", |xml| {
                xml.role("base", base);
                match suffix {
                    Suffix::Index(index) | Suffix::Dimension(index) => xml.role("index", index),
                    Suffix::Cell(coordinates) => xml.list_role("index", coordinates),
                    Suffix::Reshape(shape) => xml.element("arguments", "", |xml| {
                        xml.sequence(shape, |xml, size| xml.leaf("integer", size))
                    }),
                    Suffix::Address | Suffix::Capacity | Suffix::Rank | Suffix::Dimensions => {}
                }
            }),
            _ => self
                .node(name, "", |xml| expression.operands().for_each(|operand| xml.value(operand))),
        }
    }
}
