//! Random UDF expressions, with side effects anywhere in them.

use super::Generator;
use super::kind::ARRAY_LENGTH;
use super::kind::ValueKind::{
    self, Array, Cells, Int, IntPointer, Real, RealPointer, Tensor, Text,
};
use crate::judge::generate::choices::MakesChoices;
use crate::judge::generate::context::COMPARISONS;
use crate::judge::generate::oracle::{ATOM, WithOracle, joined, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature;

/// The int literals: zero first, and the negative and the large numbers last. `REALS` also starts
/// with zero and ends with the large numbers.
const INTS: [i32; 18] =
    [0, 0, 1, 1, 2, 2, 3, 4, 7, 10, 256, -1, -2, -8, 46341, 65536, i32::MAX, -i32::MAX];
const REALS: [&str; 11] =
    ["0.0", "1.0", "0.5", "2.0", "3.0", "4.0", "0.1", "1.5", "11.0", "1e16", "1e300"];

const ASSIGNMENT: u8 = 0;
const NOT: u8 = 3;
const SIGN: u8 = 9;

fn precedence(operator: &str) -> u8 {
    match operator {
        "||" => 1,
        "&&" => 2,
        "==" | "!=" => 4,
        "+" | "-" => 6,
        "*" | "/" | "%" => 7,
        "**" => 8,
        _ => 5,
    }
}

/// Adjusts an operand's oracle for the kind of the other operand. Next to a real or a tensor,
/// `input` reads a real, which is 0 at the end of the input.
pub(super) fn beside(other: ValueKind, mut operand: WithOracle) -> WithOracle {
    if matches!(other, Real | Tensor(..)) && operand.own.trim_matches(['(', ')']) == "input" {
        operand.judge = "real_input()".into();
    }
    operand
}

impl Generator {
    /// Builds an operation whose operands are evaluated in the given order. The oracle stores them
    /// in temporary variables, and applies its template to those.
    pub(super) fn in_order(
        &mut self,
        own: &str,
        oracle: &str,
        operands: &[WithOracle],
    ) -> WithOracle {
        let names: Vec<WithOracle> = operands.iter().map(|_| self.context.unique()).collect();
        let bind = |(name, operand)| same("__auto_type $0 = $1; ", &[name, operand]);
        let bindings = joined(names.iter().zip(operands).map(bind), "");
        let result = same(oracle, &names.iter().collect::<Vec<_>>());
        let own = same(own, &operands.iter().collect::<Vec<_>>());
        paired("$2", "({ $0$1; })", &[&bindings, &result, &own])
    }

    /// Builds a binary operation. `oracle` is the template for the operation in C.
    pub(super) fn binary(
        &mut self,
        left: WithOracle,
        operator: &str,
        right: WithOracle,
        oracle: &str,
    ) -> WithOracle {
        let precedence = precedence(operator);
        let operands = [left.operand_of(precedence), right.operand_of(precedence + 1)];
        self.in_order(&format!("$0 {operator} $1"), oracle, &operands).with_precedence(precedence)
    }

    pub(super) fn infix(
        &mut self,
        left: WithOracle,
        operator: &str,
        right: WithOracle,
    ) -> WithOracle {
        self.binary(left, operator, right, &format!("$0 {operator} $1"))
    }

    pub(super) fn division(&mut self, dividend: WithOracle, divisor: WithOracle) -> WithOracle {
        let (operator, oracle) =
            self.context.pick(&[("/", "quotient($0, $1)"), ("%", "modulo($0, $1)")]);
        self.binary(dividend, operator, divisor, oracle)
    }

    /// Builds a negation. In a program for students, an operand with a suffix gets parentheses,
    /// because the relative precedence of a sign and a suffix is unspecified.
    pub(super) fn negation(&mut self, operand: WithOracle, oracle: &str) -> WithOracle {
        let has_suffix = operand.own.contains(['[', '@', '.']) && !self.context.is_differential();
        let own = if has_suffix { "-($0)" } else { "-$0" };
        let operand = if has_suffix { operand } else { operand.operand_of(ATOM) };
        self.in_order(own, oracle, &[operand]).with_precedence(SIGN)
    }

    pub(super) fn callee(&mut self) -> Option<usize> {
        self.context.callee(self.current, self.signatures.len())
    }

    /// Generates a call, if the budget allows one. Arguments are evaluated from right to left.
    pub(super) fn call_of(&mut self, index: usize) -> Option<WithOracle> {
        self.context.may_call().then(|| {
            let kinds = self.signatures[index].0.clone();
            let arguments: Vec<WithOracle> =
                kinds.iter().rev().map(|&kind| self.expression(kind, 1)).collect();
            let depth = self.context.depth_argument(self.current).map(|depth| depth.own);
            let places = (0..kinds.len()).rev().map(|place| format!("${place}"));
            let template = format!(
                "§f{index}({})",
                Vec::from_iter(depth.into_iter().chain(places)).join(", ")
            );
            self.in_order(&template, &template, &arguments)
        })
    }

    /// Generates an index below `size`. If `may_fail` is set, it is occasionally out of range.
    fn index(&mut self, size: usize, depth: usize, may_fail: bool) -> WithOracle {
        let counter = self.context.find(|each| each.kind == Int && !each.is_writable);
        match (self.context.below(40), counter) {
            (39, Some(counter)) if may_fail => counter.name,
            (16.., _) if self.context.is_differential() => same(
                "(($0 % $1 + $1) % $1)",
                &[&self.expression(Int, depth).operand_of(ATOM), &plain(size)],
            ),
            (16.., Some(counter)) => same("$0 % $1", &[&counter.name, &plain(size)]),
            _ => plain(self.context.below(size)),
        }
    }

    /// Generates an assignable place. Returns `None` if it needs a writable variable and finds
    /// none.
    fn place(&mut self, kind: ValueKind, depth: usize) -> Option<WithOracle> {
        Some(match (kind, self.context.below(6)) {
            (Int | Real, 5) if let Some(pointer) = self.context.variable(kind.pointer()) => {
                same("$0[0]", &[&pointer])
            }
            (Int, 1 | 2) if let Some(array) = self.context.variable(Array) => {
                same("$0[$1]", &[&array, &self.index(ARRAY_LENGTH, depth, false)])
            }
            (Real, 4) if self.context.has(SwarmFeature::CellPointers) => {
                let operands =
                    [self.expression(Cells, depth).operand_of(ATOM), self.index(30, depth, false)];
                paired("$0", "(*$0)", &[&self.in_order("$0[$1]", "$0 + $1", &operands)])
            }
            (Real, 1..4) if self.context.has(SwarmFeature::Tensors) => self.cell(depth),
            _ => self.context.writable(kind)?,
        })
    }

    fn cell(&mut self, depth: usize) -> WithOracle {
        let shape = self.context.pick(&self.shapes);
        let mut operands = vec![self.expression(shape, depth).operand_of(ATOM)];
        operands.extend(shape.sizes().into_iter().map(|size| self.index(size, depth, true)));
        let (own, offset) = match shape.sizes()[..] {
            [rows, columns] => {
                ("$0@($1, $2)", format!("checked($1, {rows}) * {columns} + checked($2, {columns})"))
            }
            _ => ("$0@($1)", format!("checked($1, {})", shape.cells())),
        };
        paired("$0", "(*$0)", &[&self.in_order(own, &format!("$0 + {offset}"), &operands)])
    }

    /// Generates an assignment, whose value is evaluated before its place. Pointers that may dangle
    /// are never assigned.
    pub(super) fn assignment(&mut self, kind: ValueKind, depth: usize) -> Option<WithOracle> {
        let kind = if kind.may_dangle() { Int } else { kind };
        let value = self.expression(kind, depth);
        let place = self.part("place", |generator| generator.place(kind, depth.min(1)))?;
        let parts = [&value, &place, &self.context.unique()];
        Some(
            paired("$1 = $0", "({ __auto_type $2 = $0; $1 = $2; })", &parts)
                .with_precedence(ASSIGNMENT),
        )
    }

    /// Generates a leaf that can be the operand of any operator.
    pub(super) fn term(&mut self, kind: ValueKind) -> WithOracle {
        self.leaf(kind).operand_of(ATOM)
    }

    pub(super) fn leaf(&mut self, kind: ValueKind) -> WithOracle {
        self.part("leaf", |generator| {
            let variable = generator.context.usually(4).then(|| generator.context.variable(kind));
            variable.flatten().unwrap_or_else(|| generator.fresh_value(kind))
        })
    }

    /// Picks an int literal that is not among the first `skipped` entries of `INTS`.
    fn int_after(&mut self, skipped: usize) -> WithOracle {
        let count = if self.context.has(SwarmFeature::Negatives) {
            self.context.by_profile(14, 18)
        } else {
            11
        };
        let value = self.context.pick(&INTS[skipped..count]);
        paired("$0", "($0)", &[&plain(value)]).with_precedence(if value < 0 { SIGN } else { ATOM })
    }

    fn fresh_value(&mut self, kind: ValueKind) -> WithOracle {
        match kind {
            Int => self.int_after(0),
            Real => plain(self.context.pick(&REALS[..self.context.by_profile(9, 11)])),
            Text => plain(format!("\"{}\"", self.context.pick(&["a", "", "%d <&>", r"tab\t"]))),
            Cells => same("row(0, $0)", &[&self.leaf(Real)]),
            Array if self.context.is_differential() && self.context.has(SwarmFeature::Library) => {
                // The 32-bit library does not clear what it allocates.
                let room = self.context.pick(&["mem_alloc(24)", "mem_realloc(mem_alloc(8), 24)"]);
                paired("cleared($0)", "calloc(6, sizeof(int))", &[&plain(room)])
            }
            Array => paired("objects(6)", "calloc(6, sizeof(int))", &[]),
            IntPointer | RealPointer => {
                let place = self.place(if kind == IntPointer { Int } else { Real }, 0);
                place.map_or(plain("nullptr"), |place| paired("$0?", "&$0", &[&place]))
            }
            Tensor(..) => self.tensor_literal(kind, 0),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> WithOracle {
        let depth = depth.saturating_sub(1);
        let comparison = self.context.pick(&COMPARISONS);
        match (self.context.below(10), self.kind()) {
            (5, _) => paired("~$0", "(!$0)", &[&self.expression(Int, depth).operand_of(NOT)])
                .with_precedence(NOT),
            (6 | 7, _) if depth > 0 => self.logic(depth),
            (8, _) => {
                let power = plain(self.context.pick(&[2, 4, 256]));
                same("($0 % $1 == 0)", &[&self.expression(Int, depth).operand_of(ATOM), &power])
            }
            (9, kind @ (IntPointer | Cells)) => {
                paired("($0 != nullptr)", "($0 != 0)", &[&self.leaf(kind)])
            }
            (_, kind @ (IntPointer | RealPointer | Cells)) => {
                let left = self.leaf(kind);
                let right = self.leaf(kind);
                let equality = self.context.pick(&COMPARISONS[..2]);
                self.infix(left, equality, right)
            }
            (_, shape @ Tensor(..)) => {
                let [left, right] = [(); 2].map(|()| self.expression(shape, depth));
                self.binary(left, "==", right, &format!("equal($0, $1, {})", shape.cells()))
            }
            (_, kind) => {
                let other = if kind == Real { Real } else { Int };
                let left = self.expression(Int, depth);
                let right = self.expression(other, depth);
                self.infix(beside(other, left), comparison, right)
            }
        }
    }

    /// Generates `&&` or `||`. The course specifies them only for the operands 0 and 1.
    fn logic(&mut self, depth: usize) -> WithOracle {
        let operator = self.context.pick(&["&&", "||"]);
        let precedence = precedence(operator);
        let [left, right] = [precedence, precedence + 1].map(|min_precedence| {
            let is_any_int = self.context.one_in(2) && self.context.is_differential();
            if is_any_int { self.expression(Int, depth) } else { self.condition(depth) }
                .operand_of(min_precedence)
        });
        paired("$0 $1 $2", "($0 $1 $2)", &[&left, &plain(operator), &right])
            .with_precedence(precedence)
    }

    pub(super) fn expression(&mut self, kind: ValueKind, depth: usize) -> WithOracle {
        self.part("expression", |generator| {
            let depth = depth.min(generator.context.max_expression_depth);
            let is_operation = generator.context.usually(5) && depth > 0 && !kind.may_dangle();
            match is_operation.then(|| generator.operation(kind, depth - 1)).flatten() {
                Some(operation) => generator.context.maybe_parenthesised(operation),
                None => generator.leaf(kind),
            }
        })
    }

    fn operation(&mut self, kind: ValueKind, depth: usize) -> Option<WithOracle> {
        let callee = self.callee().filter(|&index| self.signatures[index].1 == Some(kind));
        Some(match (kind, self.context.below(15)) {
            (_, 13 | 14) if let Some(call) = callee.and_then(|index| self.call_of(index)) => call,
            // The course does not specify the order of side effects, so they are rarer for
            // students.
            (_, 12) if self.context.one_in(self.context.by_profile(4, 1)) => {
                self.assignment(kind, depth)?
            }
            (Text | Cells, _) => return None,
            (Tensor(..), _) => self.tensor_expression(kind, depth),
            (_, 10 | 11) => self.place(kind, depth)?,
            (_, 9) if self.context.has(SwarmFeature::Negatives) => {
                let operand = self.expression(kind, depth);
                self.negation(operand, "-$0")
            }
            (Int, 8) => self.condition(depth + 1),
            (Int, 7) if let Some(value) = self.special_int(depth) => value,
            (Int, 5 | 6) if self.context.has(SwarmFeature::Division) => {
                // A divisor is seldom zero, since that ends the program.
                let divisor = match self.context.below(40) {
                    39 => self.leaf(Int),
                    26.. => same("($0 * 2 + 1)", &[&self.expression(Int, depth).operand_of(ATOM)]),
                    _ => self.int_after(2),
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
                self.infix(left, operator, beside(kind, right))
            }
        })
    }

    /// Generates an int that comes from the input, the library or a tensor's shape.
    fn special_int(&mut self, depth: usize) -> Option<WithOracle> {
        let features = [SwarmFeature::Tensors, SwarmFeature::Input, SwarmFeature::Library];
        Some(match self.context.feature(&features[..self.context.by_profile(1, 3)])? {
            SwarmFeature::Input => paired("input", "input()", &[]),
            // These two library calls write to the array, in code that the compiler cannot see.
            SwarmFeature::Library if self.context.one_in(3) => {
                paired("strlen(readln($0, 24))", "line_at_start($0)", &[&self.leaf(Array)])
            }
            SwarmFeature::Library => {
                let operands = [self.leaf(Array), self.expression(Int, depth)];
                self.in_order("strlen(itoa($1, $0, 24))", "digits_at_end($1, $0)", &operands)
            }
            _ => {
                let shape = self.context.pick(&self.shapes);
                let sizes = format!("(int[]){{{}}}", shape.dimensions().own);
                let rank = shape.sizes().len();
                let tensor = self.expression(shape, depth).operand_of(ATOM);
                let index = if self.context.is_differential() {
                    self.expression(Int, depth)
                } else {
                    plain(self.context.below(rank))
                };
                match self.context.below(3) {
                    0 => self.in_order("$0.capacity", &shape.cells().to_string(), &[tensor]),
                    1 => self.in_order("$0.dims[0]", &format!("{sizes}[0]"), &[tensor]),
                    _ => {
                        let oracle = format!("dimension({sizes}, {rank}, $1)");
                        self.in_order("$0.dim($1)", &oracle, &[tensor, index])
                    }
                }
            }
        })
    }
}
