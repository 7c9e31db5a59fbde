//! Range analysis: computes an interval for each integer value, using the branches and checks that
//! dominate each of its uses.
//!
//! This is abstract interpretation with widening. Each walk over the dominator tree assumes a range
//! for every parameter of a loop header, at first the range with which the loop is entered. If a
//! back edge passes a value outside that range, the range is widened and the walk is repeated.

use cranelift_entity::SecondaryMap;

use super::interval::Interval;
use crate::mir::flow::{Flow, Visit};
use crate::mir::{
    BinaryOperator, Block, Builtin, Callee, Comparison, Function, Instruction, Operation,
    Terminator, UnaryOperator, Value,
};

/// The number of walks in which the range of a loop parameter grows only as far as necessary. After
/// that, a bound that grows is widened to the limit of its type.
const WALKS_BEFORE_WIDENING: usize = 1;
const MAX_WALKS: usize = 8;
/// A bound on the length of a string. No address space can contain a longer one.
const MAX_TEXT_LENGTH: i64 = 1 << 56;

type Ranges = SecondaryMap<Value, Option<Interval>>;

pub(crate) enum RangeFact {
    /// A comparison whose result is always the given constant.
    Decided(Value, bool),
    /// The block and index of a division, remainder or sign extension with no negative operand.
    NotNegative(Block, usize),
    /// An instruction that extends `term + constant` to 64 bits, where the sum cannot wrap around.
    /// `widen` is the sign or zero extension to apply to `term` instead.
    WidenedSum { block: Block, index: usize, widen: UnaryOperator, term: Value, constant: i64 },
}

struct RangeWalk<'a> {
    function: &'a Function,
    flow: &'a Flow,
    definitions: &'a SecondaryMap<Value, Option<&'a Operation>>,
    /// The range that each loop parameter is assumed to receive along back edges.
    assumed: &'a Ranges,
    /// The ranges that are valid in the current block. `undo_log` contains the ranges to restore
    /// when the walk leaves the block.
    current: Ranges,
    undo_log: Vec<(Value, Option<Interval>)>,
    /// The smallest interval that contains all the arguments seen so far for each parameter.
    arriving: Ranges,
    facts: Vec<RangeFact>,
}

/// Returns the facts that follow from the ranges, or `None` if the function contains only calls or
/// the ranges do not converge.
pub(crate) fn analyse(function: &Function) -> Option<Vec<RangeFact>> {
    if function.operations().all(|operation| matches!(operation, Operation::Call(..))) {
        return None;
    }
    let flow = &Flow::new(function);
    let definitions = &function.definitions();
    let headers = flow.order.iter().filter(|&&block| flow.is_loop_header(block));
    let parameters: Vec<Value> =
        headers.flat_map(|&header| function.blocks[header].parameters.iter().copied()).collect();
    let mut assumed = Ranges::new();
    for walk_number in 0..=MAX_WALKS {
        let mut walk = RangeWalk {
            function,
            flow,
            definitions,
            assumed: &assumed,
            current: Ranges::new(),
            undo_log: Vec::new(),
            arriving: Ranges::new(),
            facts: Vec::new(),
        };
        walk.visit_all();
        let RangeWalk { current, arriving, facts, .. } = walk;
        // The facts are valid only if every back edge stayed within the ranges that were assumed.
        let mut is_confirmed = true;
        for &parameter in &parameters {
            let (Some(taken), Some(seen)) = (current[parameter], arriving[parameter]) else {
                continue;
            };
            let full = Interval::full(function.type_of(parameter));
            let mut needed = taken.hull(seen);
            is_confirmed &= needed == taken;
            // A lower bound is widened to 0 first, because bounds checks compare with 0.
            if walk_number >= WALKS_BEFORE_WIDENING && needed.low < taken.low {
                needed.low = if needed.low >= 0 { 0 } else { full.low };
            }
            if walk_number >= WALKS_BEFORE_WIDENING && needed.high > taken.high {
                needed.high = full.high;
            }
            assumed[parameter] = Some(if walk_number + 1 == MAX_WALKS { full } else { needed });
        }
        if is_confirmed {
            return Some(facts);
        }
    }
    None
}

impl RangeWalk<'_> {
    fn visit_all(&mut self) {
        let mut checkpoints = Vec::new();
        for visit in self.flow.walk() {
            match visit {
                Visit::Enter(block) => {
                    checkpoints.push(self.undo_log.len());
                    self.visit(block);
                }
                Visit::Leave => self.restore(checkpoints.pop().unwrap_or(0)),
            }
        }
    }

    fn visit(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        // The range of a parameter covers the arguments seen so far and those assumed on back
        // edges.
        for &parameter in &data.parameters {
            self.current[parameter] = self.arriving[parameter]
                .map(|seen| seen.hull(self.assumed[parameter].unwrap_or(seen)));
        }
        if let Some((condition, truth)) = self.flow.entry_condition(self.function, block) {
            self.assume(condition, truth);
        }
        for (index, instruction) in data.instructions.iter().enumerate() {
            self.inspect(instruction, block, index);
            if let Some(result) =
                instruction.results.single().filter(|&result| self.is_integer(result))
            {
                self.current[result] = self
                    .result_of(&instruction.operation)
                    .map(|range| range.wrapped(self.function.type_of(result)));
            }
        }
        // The condition of a branch narrows the arguments on each edge, but only for that edge.
        for (side, edge) in data.terminator.edges().iter().enumerate() {
            let checkpoint = self.undo_log.len();
            if let Terminator::Branch(condition, _) = data.terminator {
                self.assume(condition, side == 0);
            }
            for (&parameter, &argument) in
                self.function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                if self.is_integer(argument) {
                    let range = self.range(argument);
                    self.arriving[parameter] =
                        Some(range.hull(self.arriving[parameter].unwrap_or(range)));
                }
            }
            self.restore(checkpoint);
        }
    }

    fn inspect(&mut self, instruction: &Instruction, block: Block, index: usize) {
        let not_negative = RangeFact::NotNegative(block, index);
        match instruction.operation {
            Operation::Check { condition, .. } => self.assume(condition, true),
            Operation::Compare(comparison, left, right) if self.is_integer(left) => {
                let decision = self.range(left).decide(comparison, self.range(right));
                self.facts.extend(
                    decision.map(|truth| RangeFact::Decided(instruction.results.first(), truth)),
                );
            }
            Operation::Binary(BinaryOperator::Divide | BinaryOperator::Remainder, left, right)
                if self.is_integer(left)
                    && self.range(left).low >= 0
                    && self.range(right).low >= 0 =>
            {
                self.facts.push(not_negative);
            }
            Operation::Unary(
                widen @ (UnaryOperator::Widen | UnaryOperator::WidenUnsigned),
                sum,
            ) if (widen == UnaryOperator::Widen || self.range(sum).low >= 0)
                && let Some((term, constant)) = self.exact_sum(sum) =>
            {
                let widen = if self.range(term).low >= 0 {
                    UnaryOperator::WidenUnsigned
                } else {
                    UnaryOperator::Widen
                };
                self.facts.push(RangeFact::WidenedSum { block, index, widen, term, constant });
            }
            Operation::Unary(UnaryOperator::Widen, operand) if self.range(operand).low >= 0 => {
                self.facts.push(not_negative)
            }
            _ => {}
        }
    }

    /// Splits `sum` into a value and a constant, if it is their sum and cannot wrap around.
    fn exact_sum(&self, sum: Value) -> Option<(Value, i64)> {
        let &Operation::Binary(BinaryOperator::Add, term, constant) = self.definitions[sum]? else {
            return None;
        };
        let exact = self.range(term).apply(BinaryOperator::Add, self.range(constant))?;
        let constant = self.function.as_integer(constant)?;
        (exact.wrapped(self.function.type_of(sum)) == exact).then_some((term, constant))
    }

    fn result_of(&self, operation: &Operation) -> Option<Interval> {
        match *operation {
            Operation::Binary(operator, left, right) => {
                self.range(left).apply(operator, self.range(right))
            }
            Operation::Unary(UnaryOperator::Negate, operand) => {
                Interval::new(0, 0).apply(BinaryOperator::Subtract, self.range(operand))
            }
            Operation::Unary(UnaryOperator::Widen | UnaryOperator::Narrow, operand) => {
                Some(self.range(operand))
            }
            Operation::Unary(UnaryOperator::FromBool, _)
            | Operation::Call(Callee::Builtin(Builtin::ReadFailed), _) => Some(Interval::new(0, 1)),
            Operation::Call(Callee::Builtin(Builtin::TextLength), _) => {
                Some(Interval::new(0, MAX_TEXT_LENGTH))
            }
            Operation::Call(Callee::Builtin(Builtin::TextByte), _) => {
                Some(Interval::new(0, u8::MAX))
            }
            _ => None,
        }
    }

    fn is_integer(&self, value: Value) -> bool {
        self.function.type_of(value).is_integer()
    }

    fn range(&self, value: Value) -> Interval {
        let constant =
            self.function.as_integer(value).map(|constant| Interval::new(constant, constant));
        constant.or(self.current[value]).unwrap_or(Interval::full(self.function.type_of(value)))
    }

    fn assume(&mut self, condition: Value, truth: bool) {
        let Some(&Operation::Compare(comparison, left, right)) = self.definitions[condition] else {
            return;
        };
        let holds = if truth { Some(comparison) } else { comparison.negated() };
        // A comparison such as `a < b` narrows the ranges of both `a` and `b`.
        if self.is_integer(left)
            && let Some(holds) = holds
        {
            self.narrow(left, holds, right);
            if let Some(mirrored) = holds.mirrored() {
                self.narrow(right, mirrored, left);
            }
        }
    }

    fn narrow(&mut self, value: Value, comparison: Comparison, other: Value) {
        if let Some(part) = self.range(value).satisfying(comparison, self.range(other)) {
            self.undo_log.push((value, self.current[value].replace(part)));
        }
    }

    fn restore(&mut self, checkpoint: usize) {
        for (value, range) in self.undo_log.drain(checkpoint..).rev() {
            self.current[value] = range;
        }
    }
}
