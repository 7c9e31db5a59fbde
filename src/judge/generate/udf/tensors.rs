//! Random UDF expressions whose value is a tensor.

use super::Generator;
use super::expressions::beside;
use super::kind::SHAPES;
use super::kind::ValueKind::{self, Int, Real, Tensor};
use crate::judge::generate::oracle::{ATOM, WithOracle, joined, paired, plain};

impl Generator {
    pub(super) fn tensor_expression(&mut self, shape: ValueKind, depth: usize) -> WithOracle {
        let cells = shape.cells();
        let mut operator = self.context.pick(&["+", "+", "-", "*", "/"]);
        let cellwise =
            |formula: &str| format!("CELLWISE({cells}, {})", formula.replace('?', operator));
        let (oracle, operands) = match (self.context.below(9), shape) {
            (1, _) => return self.tensor_literal(shape, depth),
            (2, _) => (cellwise("$0[i] ? $1"), [shape, self.context.pick(&[Int, Real])]),
            (3, _) => (cellwise("$0 ? $1[i]"), [Real, shape]),
            (4, _) => {
                let operand = self.expression(shape, depth);
                return self.negation(operand, &cellwise("-$0[i]"));
            }
            (5, _) => {
                let other = Some(self.context.pick(&SHAPES)).filter(|other| other.cells() == cells);
                let operand = self.expression(other.unwrap_or(shape), depth).operand_of(ATOM);
                let own = format!("$0.reshape({})", shape.dimensions().own);
                return self.in_order(&own, &format!("copy($0, {cells})"), &[operand]);
            }
            (6, Tensor(rows, columns)) if columns < 8 => {
                operator = "**";
                let oracle = format!("contract($0, $1, {}, 3, {columns})", rows.max(1));
                (oracle, [Tensor(rows, 3), Tensor(3, columns)])
            }
            (7, _)
                if self.context.is_differential()
                    && let Some(tensor) = self.context.variable(shape) =>
            {
                return self.overwritten_midway(shape, tensor);
            }
            _ => (cellwise("$0[i] ? $1[i]"), [shape, shape]),
        };
        let [left, right] = operands.map(|kind| self.expression(kind, depth));
        self.binary(left, operator, beside(operands[0], right), &oracle)
    }

    /// Generates a sum whose right operand changes a cell that the left one must already have read.
    fn overwritten_midway(&mut self, shape: ValueKind, tensor: WithOracle) -> WithOracle {
        let cells = shape.cells();
        let origin = vec!["0"; shape.sizes().len()].join(", ");
        let negated = self.in_order(
            "(-$0)",
            &format!("CELLWISE({cells}, -$0[i])"),
            std::slice::from_ref(&tensor),
        );
        let change = paired(&format!("($0@({origin}) = 9)"), "($0[0] = 9)", &[&tensor]);
        self.in_order("($0 + $1)", &format!("CELLWISE({cells}, $0[i] + $1)"), &[negated, change])
    }

    pub(super) fn tensor_literal(&mut self, shape: ValueKind, depth: usize) -> WithOracle {
        let name = self.context.unique();
        let sizes = shape.sizes();
        let cell = |index| {
            let value = if self.context.one_in(6) {
                self.expression(Real, depth)
            } else {
                plain(self.context.below(9) + self.context.by_profile(1, 0))
            };
            paired("$0", "$1[$2] = $0", &[&value, &name, &plain(index)])
        };
        let cells: Vec<WithOracle> = (0..shape.cells()).map(cell).collect();
        let row = |cells: &[WithOracle]| paired("[$0]", "$0", &[&joined(cells.to_vec(), ", ")]);
        let rows = joined(cells.chunks(sizes[sizes.len() - 1]).map(row), ", ");
        let own = if sizes.len() == 2 { "[$0]" } else { "$0" };
        paired(own, "({ tensor $1 = zeros($2); $0; $1; })", &[&rows, &name, &plain(shape.cells())])
    }
}
