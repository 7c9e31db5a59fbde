//! Finds countable loops: innermost loops whose trip count can be computed when they are entered.
//!
//! The analysis of a loop has three steps:
//!
//! 1. Find the induction variables: the header's parameters to which every iteration adds a
//!    constant stride.
//! 2. Compute the scalar evolution of the loop's other values, which classifies each as invariant,
//!    as linear in the iteration number (see [`Linear`]), or as unknown.
//! 3. Recognise the header's exit test, which must compare a linear value with an invariant bound.
//!
//! In the loop below, `i` is an induction variable, and the address is linear with a stride of 4
//! bytes. That is true only while the 32-bit index does not wrap around, so the analysis also
//! records a [`Limit`], which a [guard](crate::opt::guard) in front of the loop tests at run time.
//!
//! ```text
//! for i = 0; i < n; i += 1 {    i       = 0 + 1 * iteration
//!   a[i + k] = 0                address = a + 4 * k + 4 * iteration
//! }                             limit:    i + k stays within the range of an i32
//! ```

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

/// The estimated number of iterations, over the whole run of the program, at which a faster copy of
/// a loop repays the time to compile it.
const MIN_HEADER_RUNS: u64 = 100_000;
const MAX_BLOCKS: usize = 24;
const MAX_INSTRUCTIONS: usize = 500;

/// A small innermost loop that has no calls, and whose only exit is the test in its header.
pub(crate) struct CountableLoop {
    /// The blocks of the loop in reverse postorder, so the header is first.
    pub blocks: Vec<Block>,
    /// The blocks that run in every iteration.
    pub unconditional: Vec<Block>,
    /// The predecessors of the header that are outside the loop.
    pub entering: Vec<Block>,
    /// The stride of each parameter of the header, or `None` if it is not an induction variable.
    pub strides: Vec<Option<i64>>,
    pub exit_test: ExitTest,
    /// An estimate of the largest trip count, if one can be computed from constants.
    pub max_trip_count: Option<u64>,
    pub evolution: ScalarEvolution,
}

/// The test in a loop's header. The loop continues at least until `counter` reaches `bound`.
pub(crate) struct ExitTest {
    pub counter: Value,
    pub stride: i64,
    pub bound: Value,
    /// Whether the loop also continues when the counter equals the bound.
    pub includes_bound: bool,
}

/// A linear value, and the range within which it must stay in every iteration.
pub(crate) type Limit = (Linear, RangeInclusive<i64>);

/// What the analysis assumes about a load from a loop-invariant address.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loads {
    MayChange,
    /// The load returns the same value in every iteration. A pass that assumes this must test that
    /// no store in the loop aliases the load.
    AssumeInvariant,
}

/// A description of how each value of a loop changes from one iteration to the next.
#[derive(Default)]
pub(crate) struct ScalarEvolution {
    /// The linear form of each value that the loop defines, or `None` if the value is not linear.
    forms: FxHashMap<Value, Option<Linear>>,
    varying: FxHashSet<Value>,
    /// The limits within which the forms are correct. An index that wraps around is not linear.
    pub limits: Vec<Limit>,
    /// The results of the loads at the start of an iteration, up to the last one that is assumed to
    /// be invariant. To run that load before the loop, the guard must also run the earlier ones, or
    /// else the wrong load might trap first.
    pub leading_loads: Vec<Value>,
}

/// Returns the countable loops that run often enough to be worth a faster copy, given that the
/// function is called `calls` times.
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

/// Returns whether the loop is small and innermost, has no calls, and exits only from its header.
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
            // A parameter with stride 0 keeps the value with which the loop was entered. It is
            // invariant and not a counter, and may even be a float.
            if *stride == Some(0) {
                evolution.varying.remove(&parameter);
            }
        }
        evolution.analyse_blocks(function, &natural_loop.blocks, &unconditional, loads);
        Some(Self {
            exit_test: find_exit_test(function, flow, &natural_loop, &evolution)?,
            max_trip_count: counters.max_trip_count(&natural_loop),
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

/// Returns the header's exit test, if it compares an invariant bound with a linear value that moves
/// towards that bound.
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
    // Normalise the test to the form "continue while `counter comparison bound`".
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
    /// Returns whether the value is the same in every iteration and can be computed before the
    /// loop.
    pub fn is_invariant(&self, value: Value) -> bool {
        !self.varying.contains(&value)
    }

    /// Returns whether the loop computes a varying 32-bit index with several terms, such as
    /// `i * n + j`, and extends it to 64 bits. `version_loops` creates a copy without that work.
    /// The result is false if one of the `leading_loads` is of a pointer, because `version_loops`
    /// cannot simplify an address that is based on a loaded pointer.
    pub fn has_compound_index(&self, function: &Function) -> bool {
        self.limits.iter().any(|(index, _)| index.stride != 0 && index.terms.len() > 1)
            && self.leading_loads.iter().all(|&loaded| function.type_of(loaded) != Type::Pointer)
    }

    /// Returns the linear form of a value, or `None` if it is neither linear nor invariant.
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

    /// Determines which results are invariant, and computes their linear forms. The blocks are in
    /// reverse postorder, so each operand is analysed before its uses.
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
                    // Only the loads at the start of an iteration may run early. They end at the
                    // first conditional load, or the first other instruction that is not safe to
                    // speculate.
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

    /// Computes the linear form of an operation's result from the forms of its operands. Extending
    /// a 32-bit index to 64 bits is linear only if the index does not wrap around, so it adds a
    /// limit.
    fn form_of(&mut self, function: &Function, operation: &Operation) -> Option<Linear> {
        use BinaryOperator::{Add, Multiply, Offset, Subtract};
        use UnaryOperator::{Negate, Widen, WidenUnsigned};
        let form = |value| {
            let ty = function.type_of(value);
            self.form(function, value).filter(|_| ty.is_integer() || ty == Type::Pointer)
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
