//! Prints the typed tree for `advcalc emit typed`.

use super::packed::Packed;
use super::typed::{Action, Expression, Kind};
use super::{Program, literals};
use crate::lang::syntax::descend;
use crate::lang::syntax::tree::TreeWriter;
use crate::listing::snake_case;
use crate::source::Source;

impl Program {
    pub fn typed_tree(&self, sources: &[Source], writer: &mut TreeWriter) {
        let end = self.settings.end.map(|file| (file, &self.end_batches));
        for (file, batches) in [(0, &self.batches)].into_iter().chain(end) {
            writer.file = file;
            batches.iter().for_each(|batch| self.write_batch(batch, sources[file].text(), writer));
        }
    }

    fn write_batch(&self, batch: &Packed, text: &[u8], writer: &mut TreeWriter) {
        batch.for_each(|statement| {
            let label = match statement.action {
                Action::Assign { name, .. } => format!("assign {}", name.word(text)),
                Action::Print { .. } => "print".into(),
                Action::Define => return writer.node("define", statement.span(), |_| {}),
                Action::Invalid { .. } => "invalid".into(),
            };
            writer.node(label, statement.span(), |writer| {
                expression(statement.expression, text, &self.variable_names, writer)
            });
        });
    }
}

fn expression(node: Expression, text: &[u8], names: &[Box<str>], writer: &mut TreeWriter) {
    let label = match node.kind {
        Kind::Parentheses => return descend(|| expression(node.operand(0), text, names, writer)),
        // The checker adds literals that are not in the text, such as the mask of a field.
        Kind::Literal if literals::parse(node.span.of(text)).is_err() => "number".into(),
        Kind::Literal => format!("number {}", node.span.word(text)),
        Kind::Variable => format!("name {}", names[node.variable() as usize]),
        Kind::Unassigned => format!("unassigned {}", node.span.word(text)),
        Kind::Let => format!("let {}", node.operand(0).index),
        Kind::Local => format!("local {}", node.index),
        Kind::Unary(operator) => snake_case(&operator),
        Kind::Binary(operator) => snake_case(&operator),
        Kind::Compare(relation) => snake_case(&relation),
        Kind::Choose(relation) => format!("choose_{}", snake_case(&relation)),
        other => snake_case(&other),
    };
    writer.node(label, node.span, |writer| {
        writer.of_type(node.ty);
        if let Some(number) = node.number() {
            writer.word(format_args!("= {number}"));
        }
        node.all_operands().for_each(|operand| expression(operand, text, names, writer));
    });
}
