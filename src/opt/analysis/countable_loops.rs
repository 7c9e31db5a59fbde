//! Finds the innermost loops whose number of turns is settled when they start, and works out how
//! each of their values moves from turn to turn.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::Linear;
use super::speculation::cannot_trap;
use crate::mir::flow::{Flow, Loop};
use crate::mir::loop_counters::LoopCounters;
use crate::mir::{
    BinaryOperator, Block, Comparison, Function, Instruction, Operation, Place, Terminator, Type,
    UnaryOperator, Value, frequency,
};

/// Compiling another copy of a loop takes as long as this many turns of it can save.
const MIN_HEADER_RUNS: u64 = 100_000;
const MAX_BLOCKS: usize = 24;
const MAX_INSTRUCTIONS: usize = 500;

/// A loop without calls that is left only by its header's test.
pub(crate) struct CountableLoop {
    /// In reverse postorder: the header is first.
    pub blocks: Vec<Block>,
    /// Those that run in every turn.
    pub unconditional: Vec<Block>,
    /// The blocks outside that lead to the header.
    pub entering: Vec<Block>,
    /// What a turn adds to each of the header's parameters, where that is a constant.
    pub strides: Vec<Option<i64>>,
    pub exit_test: ExitTest,
    /// If constants say so.
    pub max_trip_count: Option<u64>,
    pub evolution: ScalarEvolution,
}

/// The loop goes on at least while `counter` has not reached `bound`.
pub(crate) struct ExitTest {
    pub counter: Value,
    pub stride: i64,
    pub bound: Value,
    /// It also goes on at the bound itself.
    pub includes_bound: bool,
}

/// A value, and where it must stay in every turn.
pub(crate) type Limit = (Linear, RangeInclusive<i64>);

/// What to assume of a load whose address never changes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loads {
    MayChange,
    /// It gives the same in every turn. Whoever assumes that must test that no store reaches it.
    AssumeInvariant,
}

#[derive(Default)]
pub(crate) struct ScalarEvolution {
    /// Of the values that the loop defines. `None` for one that is not linear.
    forms: FxHashMap<Value, Option<Linear>>,
    varying: FxHashSet<Value>,
    /// The forms hold only within these limits, since an index that wraps round is not linear.
    pub limits: Vec<Limit>,
    /// The loads that start a turn, up to the last that is taken to stay. To make that one before
    /// the loop, the others must be made too, or the wrong one might fail first.
    pub leading_loads: Vec<Value>,
}

/// Those that run often enough to be worth a faster copy, in that many calls of the function.
pub(crate) fn find(
    function: &Function,
    flow: &Flow,
    calls: u64,
    loads: Loads,
) -> Vec<CountableLoop> {
    let runs = frequency::block_runs(function, flow, calls);
    let counters = LoopCounters::new(function, flow);
    flow.loops()
        .filter(|natural_loop| {
            runs[natural_loop.header] >= MIN_HEADER_RUNS
                && has_simple_shape(function, flow, natural_loop)
        })
        .filter_map(|natural_loop| {
            CountableLoop::new(function, flow, &counters, natural_loop, loads)
        })
        .collect()
}

pub(crate) fn is_small_without_calls(function: &Function, Loop { blocks, .. }: &Loop) -> bool {
    let instructions = || blocks.iter().flat_map(|&block| &function.blocks[block].instructions);
    blocks.len() <= MAX_BLOCKS
        && instructions().count() <= MAX_INSTRUCTIONS
        && instructions().all(|instruction| !matches!(instruction.operation, Operation::Call(..)))
}

fn has_simple_shape(function: &Function, flow: &Flow, natural_loop: &Loop) -> bool {
    let stays_in_loop = |&block: &Block| {
        let mut targets = function.blocks[block].terminator.edges().iter().map(|edge| edge.target);
        targets.all(|target| {
            target == natural_loop.header
                || (flow.loop_contains(natural_loop, target) && !flow.is_back_edge(block, target))
        })
    };
    is_small_without_calls(function, natural_loop)
        && natural_loop.blocks[1..].iter().all(stays_in_loop)
}

impl CountableLoop {
    fn new(
        function: &Function,
        flow: &Flow,
        counters: &LoopCounters,
        natural_loop: Loop,
        loads: Loads,
    ) -> Option<Self> {
        let header = natural_loop.header;
        let predecessors = flow.predecessors[header].iter();
        let (latches, entering): (Vec<_>, _) =
            predecessors.partition(|&&block| flow.is_back_edge(block, header));
        let parameters = &function.blocks[header].parameters;
        let strides =
            Vec::from_iter((0..parameters.len()).map(|index| counters.step(&natural_loop, index)));
        let mut unconditional = natural_loop.blocks.clone();
        unconditional.retain(|&block| latches.iter().all(|&latch| flow.dominates(block, latch)));

        let mut evolution = ScalarEvolution::default();
        for &block in &natural_loop.blocks {
            evolution.varying.extend(&function.blocks[block].parameters);
        }
        for (&parameter, stride) in parameters.iter().zip(&strides) {
            let one_iteration = Linear { stride: 1, ..Linear::default() };
            let form = stride
                .and_then(|stride| Linear::of(function, parameter).plus(stride, &one_iteration));
            evolution.forms.insert(parameter, form);
            // A parameter that only differs between the ways in is no counter, and may be a float.
            if *stride == Some(0) {
                evolution.varying.remove(&parameter);
            }
        }
        evolution.analyse_blocks(function, &natural_loop.blocks, &unconditional, loads);
        Some(Self {
            exit_test: find_exit_test(function, flow, &natural_loop, &evolution)?,
            max_trip_count: counters.max_iterations(&natural_loop),
            blocks: natural_loop.blocks,
            unconditional,
            entering,
            strides,
            evolution,
        })
    }

    pub fn instructions<'a>(
        &'a self,
        function: &'a Function,
    ) -> impl Iterator<Item = &'a Instruction> {
        self.blocks.iter().flat_map(|&block| &function.blocks[block].instructions)
    }

    pub fn header(&self) -> Block {
        self.blocks[0]
    }
}

fn find_exit_test(
    function: &Function,
    flow: &Flow,
    natural_loop: &Loop,
    evolution: &ScalarEvolution,
) -> Option<ExitTest> {
    use Comparison::*;
    let header = &function.blocks[natural_loop.header];
    let Terminator::Branch(test, edges) = &header.terminator else { return None };
    let defines_test = |instruction: &&Instruction| instruction.results.single() == Some(*test);
    let Operation::Compare(comparison, left, right) =
        header.instructions.iter().find(defines_test)?.operation
    else {
        return None;
    };
    let continues = match edges.each_ref().map(|edge| flow.loop_contains(natural_loop, edge.target))
    {
        [true, false] => comparison,
        [false, true] => comparison.negated()?,
        _ => return None,
    };
    let (continues, counter, bound) = if evolution.is_invariant(right) {
        (continues, left, right)
    } else {
        (continues.mirrored()?, right, left)
    };
    let stride = evolution.form(function, counter)?.stride;
    let nears_bound = match continues {
        Less | LessOrEqual => stride > 0,
        Greater | GreaterOrEqual => stride < 0,
        NotEqual => stride != 0,
        Equal | Below => false,
    };
    let includes_bound = matches!(continues, LessOrEqual | GreaterOrEqual);
    (nears_bound && evolution.is_invariant(bound)).then_some(ExitTest {
        counter,
        stride,
        bound,
        includes_bound,
    })
}

impl ScalarEvolution {
    /// Whether it is the same in every turn, and can be had before the first.
    pub fn is_invariant(&self, value: Value) -> bool {
        !self.varying.contains(&value)
    }

    /// Whether a moving index such as `i * n + j` is added up and widened in every turn.
    /// `version_loops` gives such a loop a copy that is not, unless it loads its pointers.
    pub fn has_compound_index(&self, function: &Function) -> bool {
        self.limits.iter().any(|(index, _)| index.stride != 0 && index.terms.len() > 1)
            && self.leading_loads.iter().all(|&loaded| function.type_of(loaded) != Type::Pointer)
    }

    pub fn form(&self, function: &Function, value: Value) -> Option<Linear> {
        match self.forms.get(&value) {
            Some(Some(form)) => Some(form.clone()),
            _ => self.is_invariant(value).then(|| Linear::of(function, value)),
        }
    }

    pub fn address(&self, function: &Function, place: Place) -> Option<Linear> {
        let Place::Memory { address, offset, .. } = place else { return None };
        self.form(function, address)?
            .plus(offset.into(), &Linear { constant: 1, ..Linear::default() })
    }

    /// The blocks are in order, so each operand has been met before its use.
    fn analyse_blocks(
        &mut self,
        function: &Function,
        blocks: &[Block],
        unconditional: &[Block],
        loads: Loads,
    ) {
        let mut is_leading = loads == Loads::AssumeInvariant;
        let mut loaded = Vec::new();
        for block in blocks {
            for Instruction { operation, results, .. } in &function.blocks[*block].instructions {
                let mut can_run_early = cannot_trap(function, operation);
                if !can_run_early {
                    // The start of a turn ends at the first thing that cannot be repeated.
                    is_leading &=
                        unconditional.contains(block) && matches!(operation, Operation::Load(_));
                    can_run_early = is_leading;
                    loaded.extend(results.iter().filter(|_| is_leading));
                }
                let Some(result) = results.single() else { continue };
                if !can_run_early || operation.has_operand(|operand| !self.is_invariant(operand)) {
                    self.varying.insert(result);
                } else if matches!(operation, Operation::Load(_)) {
                    self.leading_loads.append(&mut loaded);
                }
                let form = self.form_of(function, operation);
                self.forms.insert(result, form);
            }
        }
    }

    fn form_of(&mut self, function: &Function, operation: &Operation) -> Option<Linear> {
        use BinaryOperator::{Add, Multiply, Offset, Subtract};
        use UnaryOperator::{Negate, Widen, WidenUnsigned};
        let form = |value| {
            let of = function.type_of(value);
            self.form(function, value).filter(|_| of.is_integer() || of == Type::Pointer)
        };
        match *operation {
            Operation::Binary(Add | Offset, left, right) => form(left)?.plus(1, &form(right)?),
            Operation::Binary(Subtract, left, right) => form(left)?.plus(-1, &form(right)?),
            Operation::Binary(Multiply, left, right) => {
                Linear::default().plus(function.as_integer(right)?, &form(left)?)
            }
            Operation::Unary(Negate, operand) => Linear::default().plus(-1, &form(operand)?),
            Operation::Unary(widen @ (Widen | WidenUnsigned), index)
                if function.type_of(index) == Type::I32 =>
            {
                let form = form(index)?;
                let lowest = if widen == Widen { i32::MIN } else { 0 };
                self.limits.push((form.clone(), lowest.into()..=i32::MAX.into()));
                Some(form)
            }
            _ => None,
        }
    }
}
