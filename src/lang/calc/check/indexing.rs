//! What the checker tells the index. All names share one scope, so that finds their uses by itself.

use super::{Checker, Verdict};
use crate::lang::calc::variables::LAST_VALUE;
use crate::lang::calc::{Dialect, functions};
use crate::lang::index::{
    Definition, Detail, Expression, Header, Hint, HintKind, Index, Kind, TO_THE_END, Value,
};
use crate::lang::syntax::builder::Name;
use crate::runtime::style::Base;
use crate::source::Span;

pub(super) fn built_ins(dialect: Dialect) -> Index {
    let mut index = Index::default();
    let of = dialect.integer;
    for function in functions::all(dialect) {
        let parameters = function.parameters.iter().map(|name| format!("{name}: {of}"));
        let header = Header::callable(function.name, parameters, &format!(" -> {of}"));
        index.define(Definition::built_in(function.name, Kind::Function, header, function.summary));
    }
    if dialect.is_bits {
        let header = Header::plain(format!("{LAST_VALUE}: {of}"));
        index.define(Definition::built_in(
            LAST_VALUE,
            Kind::Variable,
            header,
            "The last value printed.",
        ));
    }
    index
}

impl Checker<'_> {
    #[inline]
    pub(super) fn index_expression(&mut self, span: Span, number: Option<i64>) {
        if let Some(index) = &mut self.checked.index {
            index.expressions.push(expression(span, number, self.dialect));
        }
    }

    #[inline]
    pub(super) fn index_statement(&mut self, target: Option<Span>, end: u32, number: Option<i64>) {
        let Some(index) = &mut self.checked.index else { return };
        let dialect = self.dialect;
        let number = number.filter(|_| self.verdict == Verdict::Sound);
        if let Some(number) = number {
            index.hints.push(Hint {
                offset: end,
                text: hint(number, dialect),
                kind: HintKind::Value,
            });
        }
        let Some(span) = target else { return };
        index.expressions.push(expression(span, number, dialect));
        let name = Name { text: span.word(self.text), span };
        // Its first assignment defines a variable, for the statements that follow.
        if !functions::is_reserved(span.of(self.text)) && self.assigned.insert(name.text) {
            let blanks =
                self.text[end as usize..].iter().take_while(|byte| b" \t".contains(byte)).count();
            let start = if dialect.unassigned_is_zero { 0 } else { end + blanks as u32 + 1 };
            index.define(Definition {
                extent: Span { start: span.start, end },
                header: Some(Header::plain(format!("{}: {}", name.text, dialect.integer))),
                ..Definition::new(name, Kind::Variable, Span { start, end: TO_THE_END })
            });
        }
    }
}

fn value(number: i64, dialect: Dialect) -> Value {
    Value { number, style: dialect.integer.style(Base::Decimal) }
}

fn expression(span: Span, number: Option<i64>, dialect: Dialect) -> Expression {
    let detail = number.map(|number| Detail::Value(value(number, dialect)));
    Expression { span, type_text: dialect.integer.to_string(), detail }
}

/// Those who write `bits` think in hexadecimal too.
fn hint(number: i64, dialect: Dialect) -> String {
    let in_base = |base| value(number, dialect).in_base(base);
    if dialect.is_bits && !(0..10).contains(&number) {
        format!("= {} ({})", in_base(Base::Decimal), in_base(Base::Hexadecimal))
    } else {
        format!("= {}", in_base(Base::Decimal))
    }
}
