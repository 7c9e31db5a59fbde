//! Generates global variables. They are all static data, so a module needs no initialisation code.

use super::{Generator, width};
use crate::lang::udf::postfix::instruction::Instruction::{
    self, StaticAddress, StaticDouble, StaticInt, StaticSpace, StaticString,
};
use crate::lang::udf::postfix::instruction::{DOUBLE_SIZE, Label, Segment, SymbolKind};
use crate::lang::udf::postfix::messages;
use crate::lang::udf::typed::{Expression, ExpressionKind, SymbolIndex};
use crate::lang::udf::types::{Type, cell_count};
use crate::source::Span;

const MAX_STATIC_BYTES: u64 = i32::MAX as u64;

pub(super) fn static_dimensions(shape: &[u32]) -> impl Iterator<Item = Instruction> {
    shape.iter().map(|&size| StaticInt(size as i32))
}

impl Generator<'_> {
    pub(super) fn global(&mut self, symbol: SymbolIndex, ty: Type, value: Option<Expression>) {
        let contents = match (ty, value.map(|value| value.kind)) {
            (Type::Tensor(shape), literal) => {
                self.count_static_tensor(shape, self.symbols[symbol].name.span);
                StaticAddress(self.static_tensor(shape, literal))
            }
            (_, Some(ExpressionKind::Int(number))) => StaticInt(number),
            (_, Some(ExpressionKind::Real(number))) => StaticDouble(number),
            (_, Some(ExpressionKind::String(bytes))) => {
                StaticAddress(self.code.data(Segment::ReadOnly, [StaticString(bytes.into())]))
            }
            _ => StaticSpace(width(ty).size() as u64),
        };
        let segment = if let StaticSpace(_) = contents { Segment::Zeroed } else { Segment::Data };
        self.define(symbol, segment, SymbolKind::Object);
        self.code.add(contents);
    }

    /// Adds a global tensor to the total size, and reports the first one that exceeds the limit.
    fn count_static_tensor(&mut self, shape: &[u32], span: Span) {
        let earlier_ones_fit = self.static_bytes <= MAX_STATIC_BYTES;
        self.static_bytes += cell_count(shape) * DOUBLE_SIZE as u64;
        if earlier_ones_fit && self.static_bytes > MAX_STATIC_BYTES {
            self.diagnostics.error(|| messages::too_much_data(span));
        } else {
            // The library does not allocate this tensor, but it allocates the results of operators
            // on it.
            self.warn_if_large(shape, span);
        }
    }

    /// Emits a tensor's record (`Tensor` in `src/rts/rts.h`) as static data, and returns its label.
    fn static_tensor(&mut self, shape: &[u32], literal: Option<ExpressionKind>) -> Label {
        let static_cell = |cell: &Expression| match cell.kind {
            ExpressionKind::Real(number) => StaticDouble(number),
            _ => unreachable!("the checker makes each cell of a global a literal real"),
        };
        let count = cell_count(shape);
        let dimensions = self.code.data(Segment::ReadOnly, static_dimensions(shape));
        let cells = match literal {
            Some(ExpressionKind::Tensor(cells)) => {
                self.code.data(Segment::Data, cells.iter().map(static_cell))
            }
            _ => self.code.data(Segment::Zeroed, [StaticSpace(count * DOUBLE_SIZE as u64)]),
        };
        let record = [
            StaticInt(shape.len() as i32),
            StaticAddress(dimensions),
            StaticAddress(cells),
            StaticInt(count as i32),
        ];
        self.code.data(Segment::Data, record)
    }
}
