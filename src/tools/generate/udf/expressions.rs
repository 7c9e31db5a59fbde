//! Random UDF expressions, with side effects anywhere in them.

use super::Generator;
use super::kind::Kind::{self, *};
use super::kind::{ARRAY_LENGTH, SHAPES};
use crate::tools::generate::features::Feature;
use crate::tools::generate::twin::{COMPARISONS, Twin, joined, plain, same, twin};

const INTS: [i32; 18] =
    [0, 0, 1, 1, 2, 2, 3, 4, 7, 10, 256, 46341, 65536, -1, -2, -8, i32::MAX, -i32::MAX];
const REALS: [&str; 11] =
    ["0.0", "1.0", "0.5", "2.0", "3.0", "4.0", "0.1", "1e16", "1e300", "1.5", "11.0"];

impl Generator {
    /// The twin evaluates the operands in their order, and then its template on their values.
    fn in_order(&mut self, own: &str, judge: &str, operands: &[Twin]) -> Twin {
        let names: Vec<Twin> = operands.iter().map(|_| self.context.unique()).collect();
        let bind = |(name, operand)| same("__auto_type $0 = $1; ", &[name, operand]);
        let bindings = joined(names.iter().zip(operands).map(bind), "");
        let result = same(judge, &names.iter().collect::<Vec<_>>());
        let own = same(own, &operands.iter().collect::<Vec<_>>());
        twin("$2", "({ $0$1; })", &[&bindings, &result, &own])
    }

    pub(super) fn infix(&mut self, left: Twin, operator: &str, right: Twin) -> Twin {
        let template = format!("($0 {operator} $1)");
        self.in_order(&template, &template, &[left, right])
    }

    pub(super) fn division(&mut self, dividend: Twin, divisor: Twin) -> Twin {
        let (own, judge) = self
            .context
            .pick(&[("($0 / $1)", "quotient($0, $1)"), ("($0 % $1)", "modulo($0, $1)")]);
        self.in_order(own, judge, &[dividend, divisor])
    }

    /// Arguments are evaluated from right to left.
    pub(super) fn call_of(&mut self, index: usize) -> Option<Twin> {
        self.context.may_call().then(|| {
            let kinds = self.signatures[index].0.clone();
            let arguments: Vec<Twin> =
                kinds.iter().rev().map(|&kind| self.expression(kind, 1)).collect();
            let places: String =
                (0..kinds.len()).rev().map(|place| format!(", ${place}")).collect();
            let depth = if self.current.is_some() { "depth - 1" } else { "3" };
            let template = format!("§f{index}({depth}{places})");
            self.in_order(&template, &template, &arguments)
        })
    }

    /// From 0 to below `size`, except now and then if it `may_fail`.
    fn index(&mut self, size: usize, depth: usize, may_fail: bool) -> Twin {
        match self.context.below(40) {
            0 if may_fail
                && let Some(counter) =
                    self.context.find(|each| each.kind == Int && !each.is_writable) =>
            {
                counter.name
            }
            ..16 => plain(self.context.below(size)),
            _ => same("(($0 % $1 + $1) % $1)", &[&self.expression(Int, depth), &plain(size)]),
        }
    }

    fn place(&mut self, kind: Kind, depth: usize) -> Twin {
        match (kind, self.context.below(6)) {
            (Int | Real, 0) if let Some(pointer) = self.context.variable(kind.pointer()) => {
                same("$0[0]", &[&pointer])
            }
            (Int, 1 | 2) if let Some(array) = self.context.variable(Array) => {
                same("$0[$1]", &[&array, &self.index(ARRAY_LENGTH, depth, false)])
            }
            (Real, 4) if self.context.features.has(Feature::CellPointers) => {
                let operands = [self.expression(Cells, depth), self.index(30, depth, false)];
                twin("$0", "(*$0)", &[&self.in_order("$0[$1]", "$0 + $1", &operands)])
            }
            (Real, 1..4) if self.context.features.has(Feature::Tensors) => {
                let shape = self.context.pick(&self.shapes);
                let mut operands = vec![self.expression(shape, depth)];
                operands
                    .extend(shape.sizes().into_iter().map(|size| self.index(size, depth, true)));
                let (own, offset) = match shape.sizes()[..] {
                    [rows, columns] => (
                        "$0@($1, $2)",
                        format!("checked($1, {rows}) * {columns} + checked($2, {columns})"),
                    ),
                    _ => ("$0@($1)", format!("checked($1, {})", shape.cells())),
                };
                twin("$0", "(*$0)", &[&self.in_order(own, &format!("$0 + {offset}"), &operands)])
            }
            _ => self.context.writable(kind).unwrap(),
        }
    }

    /// The value is evaluated before the place.
    pub(super) fn assignment(&mut self, kind: Kind, depth: usize) -> Twin {
        let value = self.expression(kind, depth);
        let place = self.place(kind, depth.min(1));
        twin(
            "($1 = $0)",
            "({ __auto_type $2 = $0; $1 = $2; })",
            &[&value, &place, &self.context.unique()],
        )
    }

    pub(super) fn leaf(&mut self, kind: Kind) -> Twin {
        if let Some(variable) = self.context.variable(kind).filter(|_| !self.context.one_in(4)) {
            return variable;
        }
        match kind {
            Int => same("($0)", &[&plain(self.context.pick(&INTS))]),
            Real => plain(self.context.pick(&REALS)),
            Text => plain(format!("(\"{}\")", self.context.pick(&["", "a", "%d <&>", r"tab\t"]))),
            Cells => same("row(0, $0)", &[&self.leaf(Real)]),
            Array if self.context.features.has(Feature::Library) => {
                // The 32-bit library does not clear what it allocates.
                let room = self.context.pick(&["mem_alloc(24)", "mem_realloc(mem_alloc(8), 24)"]);
                twin("cleared($0)", "calloc(6, sizeof(int))", &[&plain(room)])
            }
            Array => twin("objects(6)", "calloc(6, sizeof(int))", &[]),
            IntPointer => twin("$0?", "&$0", &[&self.place(Int, 0)]),
            RealPointer => twin("$0?", "&$0", &[&self.place(Real, 0)]),
            Tensor(..) => self.tensor_literal(kind, 0),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> Twin {
        let depth = depth.saturating_sub(1);
        let comparison = self.context.pick(&COMPARISONS);
        match (self.context.below(10), self.kind()) {
            (0, _) => twin("(~$0)", "(!$0)", &[&self.expression(Int, depth)]),
            (1, _) if depth > 0 => {
                same("($0 && $1)", &[&self.condition(depth), &self.expression(Int, depth)])
            }
            (2, _) if depth > 0 => {
                same("($0 || $1)", &[&self.expression(Int, depth), &self.condition(depth)])
            }
            (3, _) => {
                let power = plain(self.context.pick(&[2, 4, 256]));
                same("($0 % $1 == 0)", &[&self.expression(Int, depth), &power])
            }
            (4, kind @ (IntPointer | Cells)) => {
                twin("($0 != nullptr)", "($0 != 0)", &[&self.leaf(kind)])
            }
            (_, kind @ (IntPointer | RealPointer | Cells)) => {
                let left = self.leaf(kind);
                let right = self.leaf(kind);
                let equality = self.context.pick(&COMPARISONS[..2]);
                self.infix(left, equality, right)
            }
            (_, shape @ Tensor(..)) => {
                let operands = [(); 2].map(|()| self.expression(shape, depth));
                self.in_order("($0 == $1)", &format!("equal($0, $1, {})", shape.cells()), &operands)
            }
            (_, kind) => {
                let left = self.expression(Int, depth);
                let right = self.expression(if kind == Real { Real } else { Int }, depth);
                self.infix(left, comparison, right)
            }
        }
    }

    pub(super) fn expression(&mut self, kind: Kind, depth: usize) -> Twin {
        let depth = depth.min(self.context.deepest_expression);
        if depth == 0 || kind.may_dangle() || self.context.one_in(5) {
            return self.leaf(kind);
        }
        let depth = depth - 1;
        let index = self.context.below(self.signatures.len());
        match (kind, self.context.below(15)) {
            (_, 0 | 1)
                if self.signatures[index].1 == Some(kind)
                    && let Some(call) = self.call_of(index) =>
            {
                call
            }
            (_, 2) if self.context.writable(kind).is_some() => self.assignment(kind, depth),
            (Text | Cells, _) => self.leaf(kind),
            (Tensor(..), _) => self.tensor_expression(kind, depth),
            (_, 3 | 4) => self.place(kind, depth),
            (_, 5) => same("(-$0)", &[&self.expression(kind, depth)]),
            (Int, 6) => self.condition(depth + 1),
            (Int, 9) if let Some(value) = self.special_int(depth) => value,
            (Int, 7 | 8) => {
                // A divisor is seldom zero, since that ends the program.
                let divisor = match self.context.below(40) {
                    0 => self.leaf(Int),
                    1..14 => same("($0 * 2 + 1)", &[&self.expression(Int, depth)]),
                    _ => plain(self.context.pick(&INTS[2..])),
                };
                let dividend = self.expression(Int, depth);
                self.division(dividend, divisor)
            }
            _ => {
                let operator = self
                    .context
                    .pick(&["+", "+", "-", "*", "/"][..if kind == Int { 4 } else { 5 }]);
                let other = self.context.pick(&[kind, kind, Int]);
                let left = self.expression(kind, depth);
                let right = self.expression(other, depth);
                self.infix(left, operator, right)
            }
        }
    }

    /// An int that comes from the input, the library or a tensor's shape.
    fn special_int(&mut self, depth: usize) -> Option<Twin> {
        let features = [Feature::Input, Feature::Library, Feature::Tensors];
        Some(match self.context.features.pick(&features)? {
            Feature::Input => twin("input", "input()", &[]),
            // These two write to the array behind the compiler's back.
            Feature::Library if self.context.one_in(3) => {
                twin("strlen(readln($0, 24))", "line_at_start($0)", &[&self.leaf(Array)])
            }
            Feature::Library => {
                let operands = [self.leaf(Array), self.expression(Int, depth)];
                self.in_order("strlen(itoa($1, $0, 24))", "digits_at_end($1, $0)", &operands)
            }
            _ => {
                let shape = self.context.pick(&self.shapes);
                let sizes = format!("(int[]){{{}}}", shape.dimensions().own);
                let rank = shape.sizes().len();
                let tensor = self.expression(shape, depth);
                let index = self.expression(Int, depth);
                match self.context.below(3) {
                    0 => self.in_order("$0.capacity", &shape.cells().to_string(), &[tensor]),
                    1 => self.in_order("$0.dims[0]", &format!("{sizes}[0]"), &[tensor]),
                    _ => {
                        let judge = format!("dimension({sizes}, {rank}, $1)");
                        self.in_order("$0.dim($1)", &judge, &[tensor, index])
                    }
                }
            }
        })
    }

    fn tensor_expression(&mut self, shape: Kind, depth: usize) -> Twin {
        let cells = shape.cells();
        let operator = self.context.pick(&["+", "+", "-", "*", "/"]);
        let other = self.context.pick(&SHAPES);
        let cellwise =
            |formula: &str| format!("CELLWISE({cells}, {})", formula.replace('?', operator));
        let infix = format!("($0 {operator} $1)");
        let (own, judge, operands): (String, String, &[Kind]) = match (self.context.below(9), shape)
        {
            (0, _) => return self.tensor_literal(shape, depth),
            (1, _) => ("(-$0)".into(), cellwise("-$0[i]"), &[shape]),
            (2, _) => (infix, cellwise("$0[i] ? $1"), &[shape, self.context.pick(&[Int, Real])]),
            (3, _) => (infix, cellwise("$0 ? $1[i]"), &[Real, shape]),
            (6, _) if let Some(tensor) = self.context.variable(shape) => {
                return self.overwritten_midway(shape, tensor);
            }
            (4, _) => {
                let own = format!("$0.reshape({})", shape.dimensions().own);
                (
                    own,
                    format!("copy($0, {cells})"),
                    &[if other.cells() == cells { other } else { shape }],
                )
            }
            (5, Tensor(rows, columns)) if columns < 8 => {
                let judge = format!("contract($0, $1, {}, 3, {columns})", rows.max(1));
                ("($0 ** $1)".into(), judge, &[Tensor(rows, 3), Tensor(3, columns)])
            }
            _ => (infix, cellwise("$0[i] ? $1[i]"), &[shape, shape]),
        };
        let operands: Vec<Twin> =
            operands.iter().map(|&kind| self.expression(kind, depth)).collect();
        self.in_order(&own, &judge, &operands)
    }

    /// The right operand changes a cell that the left one must already have read.
    fn overwritten_midway(&mut self, shape: Kind, tensor: Twin) -> Twin {
        let cells = shape.cells();
        let origin = vec!["0"; shape.sizes().len()].join(", ");
        let negated = self.in_order(
            "(-$0)",
            &format!("CELLWISE({cells}, -$0[i])"),
            std::slice::from_ref(&tensor),
        );
        let change = twin(&format!("($0@({origin}) = 9)"), "($0[0] = 9)", &[&tensor]);
        self.in_order("($0 + $1)", &format!("CELLWISE({cells}, $0[i] + $1)"), &[negated, change])
    }

    fn tensor_literal(&mut self, shape: Kind, depth: usize) -> Twin {
        let name = self.context.unique();
        let sizes = shape.sizes();
        let cell = |index| {
            let value = if self.context.one_in(6) {
                self.expression(Real, depth)
            } else {
                plain(self.context.below(9))
            };
            twin("$0", "$1[$2] = $0", &[&value, &name, &plain(index)])
        };
        let cells: Vec<Twin> = (0..shape.cells()).map(cell).collect();
        let row = |cells: &[Twin]| twin("[$0]", "$0", &[&joined(cells.to_vec(), ", ")]);
        let rows = joined(cells.chunks(sizes[sizes.len() - 1]).map(row), ", ");
        let own = if sizes.len() == 2 { "[$0]" } else { "$0" };
        twin(own, "({ tensor $1 = zeros($2); $0; $1; })", &[&rows, &name, &plain(shape.cells())])
    }
}
