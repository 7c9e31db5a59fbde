//! Builds the index that the language server uses: the definitions in a text, and the type and
//! value of each expression.

use rustc_hash::FxHashSet;

use super::dialect::Unassigned;
use super::typed::{self, Action, Node};
use super::variables::{LAST_VALUE, Variables};
use super::{Dialect, analyse, functions, highlight};
use crate::diagnostics::Diagnostics;
use crate::lang::index::{
    Definition, Detail, Expression, Header, Hint, HintKind, Index, Kind, TO_THE_END, Value,
};
use crate::lang::syntax::builder::Name;
use crate::runtime::style::Base;
use crate::source::Span;

pub(super) fn index(text: &[u8], dialect: Dialect) -> Index {
    let mut index = built_ins(dialect);
    let mut defined = FxHashSet::default();
    let variables = &mut Variables::for_program(text, dialect, &[]);
    analyse(text, dialect, variables, &mut Diagnostics::new(Some(0)), |statement| {
        if statement.expression.kind != typed::Kind::Unchecked {
            statement.expression.walk(&mut |node| index.expressions.push(expression(&node)));
        }
        let mut result = *statement.expression;
        result.value = result.value.filter(|_| !matches!(statement.action, Action::Invalid { .. }));
        if let Some(value) = value(&result) {
            let text = hint(value, dialect);
            index.hints.push(Hint { offset: result.span.end, text, kind: HintKind::Value });
        }
        let Some(name) = statement.target() else { return };
        index.expressions.push(Expression { span: name, ..expression(&result) });
        if !functions::is_reserved(name.of(text)) && defined.insert(name.of(text)) {
            index.define(definition(name, &result, text, dialect));
        }
    });
    // All names share one scope, so the index can find their uses by itself.
    index.resolve_remaining(text, &highlight::lexemes(text, dialect));
    index
}

fn built_ins(dialect: Dialect) -> Index {
    let mut index = Index::default();
    let ty = dialect.integer;
    for function in functions::all(dialect) {
        let parameters = function.parameters.iter().map(|name| format!("{name}: {ty}"));
        let header = Header::callable(function.name, parameters, &format!(" -> {ty}"));
        index.define(Definition::built_in(function.name, Kind::Function, header, function.summary));
    }
    if dialect.is_bits {
        let header = Header::plain(format!("{LAST_VALUE}: {ty}"));
        index.define(Definition::built_in(
            LAST_VALUE,
            Kind::Variable,
            header,
            "The last value printed.",
        ));
    }
    index
}

/// Returns the definition of a variable, which is its first assignment. The scope starts after that
/// statement's `;` or line ending, except in AdvCalc, where a variable can be read anywhere.
fn definition(span: Span, assigned: &Node, text: &[u8], dialect: Dialect) -> Definition {
    let name = Name { text: span.word(text), span };
    let end = assigned.span.end;
    let spaces = text[end as usize..].iter().take_while(|byte| b" \t".contains(byte)).count();
    let start = if dialect.unassigned == Unassigned::Zero { 0 } else { end + spaces as u32 + 1 };
    Definition {
        extent: span.to(assigned.span),
        header: Some(Header::plain(format!("{}: {}", name.text, assigned.ty))),
        ..Definition::new(name, Kind::Variable, Span { start, end: TO_THE_END })
    }
}

fn value(node: &Node) -> Option<Value> {
    Some(Value { number: node.value?, style: node.ty.style(Base::Decimal) })
}

fn expression(node: &Node) -> Expression {
    Expression {
        span: node.span,
        type_text: node.ty.to_string(),
        detail: value(node).map(Detail::Value),
    }
}

/// Returns the inlay hint for a value. In `bits`, it adds hexadecimal unless the value is 0 to 9.
fn hint(value: Value, dialect: Dialect) -> String {
    if dialect.is_bits && !(0..10).contains(&value.number) {
        format!("= {} ({})", value.in_base(Base::Decimal), value.in_base(Base::Hexadecimal))
    } else {
        format!("= {}", value.in_base(Base::Decimal))
    }
}
