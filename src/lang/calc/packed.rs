//! A compact encoding in which the typed trees are stored between checking and running.
//!
//! No line may run until all lines are checked, and the nodes of a long program would take eight
//! times as much memory as its text. A packed node takes about eleven bytes. The encoding is
//! private to this file: other code puts trees in, and gets the same trees back.

use super::IntegerType;
use super::typed::{Action, Arena, Expression, Kind, Node, Statement};
use crate::source::Span;

/// A batch of consecutive statements, in packed form.
#[derive(Default)]
pub(super) struct Packed {
    /// Each statement's action, and the number of its nodes.
    actions: Vec<(Action, u32)>,
    nodes: Vec<PackedNode>,
    /// The span and the index of each node for which they do not fit in a [`PackedNode`].
    large: Vec<(Span, u32)>,
    /// The values of the nodes, each in as few little-endian bytes as sign extension allows.
    values: Vec<u8>,
    last_start: u32,
}

#[derive(Clone, Copy)]
struct PackedNode {
    kind: Kind,
    ty: IntegerType,
    /// Two counts. The low four bits are the size of the value in bytes, or 0 if there is no value.
    /// The high four bits are the number of operands.
    counts: u8,
    /// The start of the span, relative to the start of the previous node's span.
    distance: i8,
    /// The length of the span, or 0 if the node has an entry in [`Packed::large`].
    length: u8,
    index: u16,
}

impl Packed {
    /// Returns an estimate of how much code the statements will generate.
    pub fn size(&self) -> usize {
        2 * self.actions.len() + self.nodes.len()
    }

    pub fn push(&mut self, &Statement { action, expression }: &Statement) {
        self.actions.push((action, expression.arena.len() as u32));
        for &Node { kind, span, ty, value, index, operand_count } in expression.arena {
            let distance = span.start as i32 - self.last_start as i32;
            self.last_start = span.start;
            let (distance, length, index) =
                match (distance.try_into(), (span.end - span.start).try_into(), index.try_into()) {
                    (Ok(distance), Ok(length @ 1..), Ok(index)) => (distance, length, index),
                    _ => {
                        self.large.push((span, index));
                        (0, 0, 0)
                    }
                };
            // Leading bytes that only repeat the sign are dropped. Sign extension restores them.
            let size = value.map_or(0, |value| 8 - ((value ^ value >> 63).leading_zeros() - 1) / 8);
            // Copying all eight bytes and dropping some is quicker than copying a varying number.
            self.values.extend(value.unwrap_or(0).to_le_bytes());
            self.values.truncate(self.values.len() - 8 + size as usize);
            let counts = operand_count << 4 | size as u8;
            self.nodes.push(PackedNode { kind, ty, counts, distance, length, index });
        }
    }

    /// Moves the statements into a batch with no spare capacity, and leaves `self` empty for reuse.
    pub fn take(&mut self) -> Self {
        // `for_each` reads eight bytes for every value, so the last value needs padding.
        self.values.extend([0; 8]);
        self.last_start = 0;
        Self {
            actions: self.actions.drain(..).collect(),
            nodes: self.nodes.drain(..).collect(),
            large: self.large.drain(..).collect(),
            values: self.values.drain(..).collect(),
            last_start: 0,
        }
    }

    /// Rebuilds the statements' trees, one at a time.
    pub fn for_each(&self, mut consume: impl FnMut(&Statement)) {
        let mut nodes = &self.nodes[..];
        let mut large = self.large.iter().copied();
        let mut values = &self.values[..];
        let mut last_start = 0_u32;
        let mut unpack =
            |&PackedNode { kind, ty, counts, distance, length, index }: &PackedNode| {
                let start = last_start.wrapping_add_signed(distance.into());
                let (span, index) = match length {
                    0 => large.next().expect("`push` has added it"),
                    _ => (Span { start, end: start + u32::from(length) }, index.into()),
                };
                last_start = span.start;
                let size = usize::from(counts & 0xf);
                let bytes =
                    i64::from_le_bytes(*values.first_chunk().expect("`take` has padded them"));
                values = &values[size..];
                let value = (size > 0).then(|| bytes << (64 - 8 * size) >> (64 - 8 * size));
                Node { kind, span, ty, value, index, operand_count: counts >> 4 }
            };
        let mut arena = Arena::new();
        for &(action, count) in &self.actions {
            arena.clear();
            arena.extend(nodes[..count as usize].iter().map(&mut unpack));
            nodes = &nodes[count as usize..];
            consume(&Statement { action, expression: Expression::root_of(&arena) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Packed;
    use crate::diagnostics::Diagnostics;
    use crate::lang::calc::variables::Variables;
    use crate::lang::calc::{Dialect, IntegerType, analyse};

    #[test]
    fn packing_loses_nothing() {
        // The text has values of every size, and spans, gaps and indices that need `large`.
        let values = (0..64).map(|bit| format!("(1 << {bit}) - 1; ~(-1 << {bit})\n"));
        let variables =
            (0..70_000).map(|number| format!("v{number} = x[7:4] ? {number} : 1 / x\n"));
        let long_line = "v69999 + ".repeat(40_000) + &" ".repeat(300) + "f(1, 2, 3); y = (";
        let text = String::from_iter(values.chain(variables)) + &long_line;
        let dialect = Dialect::equiv(IntegerType::I64);
        let (mut packed, mut before, mut after) = (Packed::default(), Vec::new(), Vec::new());
        let diagnostics = &mut Diagnostics::new(Some(0));
        analyse(text.as_bytes(), dialect, &mut Variables::default(), diagnostics, |statement| {
            before.push((statement.span(), statement.expression.arena.clone()));
            packed.push(statement);
        });
        packed.take().for_each(|each| after.push((each.span(), each.expression.arena.clone())));
        assert!(before.len() == 2 * 64 + 70_002 && before == after);
    }
}
