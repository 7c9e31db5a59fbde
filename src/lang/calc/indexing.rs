//! Builds the index that the language server uses: the definitions in a text, and the type and
//! value of each expression.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::dialect::Unassigned;
use super::typed::{self, Action, Node};
use super::variables::{LAST_VALUE, Variables};
use super::{Dialect, analyse, ast, functions, highlight, parser, type_names};
use crate::diagnostics::{Diagnostics, printable};
use crate::lang::index::{
    Definition, Detail, Expression, Header, Hint, HintKind, Index, Kind, TO_THE_END, Value,
};
use crate::lang::syntax::builder::Name;
use crate::runtime::style::Base;
use crate::source::Span;

pub(super) fn index(text: &[u8], dialect: Dialect) -> Index {
    let dialect = dialect.for_program(text, std::iter::empty());
    let mut index = built_ins(dialect);
    let mut may_define_functions = false;
    let mut defined = FxHashSet::default();
    let variables = &mut Variables::new(dialect.is_bits);
    analyse(text, dialect, variables, &mut Diagnostics::new(Some(0)), |statement| {
        if statement.expression.kind != typed::Kind::Unchecked {
            add_expressions(statement.expression, &mut index);
        }
        may_define_functions |=
            matches!(statement.action, Action::Define | Action::Invalid { name: None });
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
    if dialect.is_bits && may_define_functions {
        add_functions(text, dialect, &mut index);
    }
    // All names share one scope, so the index can find their uses by itself.
    index.resolve_remaining(text, &highlight::lexemes(text, dialect));
    index
}

/// Records the expressions that are written in the text. The checker adds other nodes, such as a
/// conversion or the body of a function, and gives them the span of an expression that is there.
fn add_expressions(root: typed::Expression, index: &mut Index) {
    use typed::Kind::{CheckNonzero, Convert, Parentheses};
    let mut by_span = IndexMap::<Span, Node, FxBuildHasher>::default();
    root.walk(&mut |node| {
        let is_wrapper = matches!(node.kind, Convert | Parentheses | CheckNonzero);
        if !is_wrapper || node.operand(0).span != node.span {
            by_span.insert(node.span, *node);
        }
    });
    index.expressions.extend(by_span.values().map(expression));
}

/// Records the functions that the text defines, and their parameters.
fn add_functions(text: &[u8], dialect: Dialect, index: &mut Index) {
    parser::parse(text, dialect, |statement| {
        let &ast::Statement::Define(function) = statement else { return };
        let extent = statement.span();
        let name = |span: Span| Name { text: span.word(text), span };
        let parameters = function.parameters.iter().map(|span| span.word(text).to_owned());
        let body = printable(&String::from_utf8_lossy(function.body.span.of(text)));
        index.define(Definition {
            extent,
            header: Some(Header::callable(
                function.name.word(text),
                parameters,
                &format!(" = {body}"),
            )),
            ..Definition::new(
                name(function.name),
                Kind::Function,
                Span { end: TO_THE_END, ..extent },
            )
        });
        for &parameter in function.parameters {
            let scope = Span { start: parameter.end, end: extent.end + 1 };
            let header = Some(Header::plain(parameter.word(text).into()));
            index.define(Definition {
                header,
                ..Definition::new(name(parameter), Kind::Parameter, scope)
            });
        }
    });
}

fn built_ins(dialect: Dialect) -> Index {
    let mut index = Index::default();
    let ty = dialect.integer;
    for function in functions::all(dialect) {
        // In `bits`, the types depend on the arguments.
        let typed =
            |separator| if dialect.is_bits { String::new() } else { format!("{separator} {ty}") };
        let parameters = function.parameters.iter().map(|&name| name.to_owned() + &typed(":"));
        let header = Header::callable(function.name, parameters, &typed(" ->"));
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
        for (name, ty, number) in type_names::CONSTANTS.iter() {
            let header = Header::plain(format!("{name}: {ty}"));
            index.define(Definition::built_in(
                name,
                Kind::Variable,
                header,
                &format!("The constant {number}."),
            ));
        }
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
