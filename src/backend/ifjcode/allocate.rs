//! Assigns an IFJcode20 variable to each SSA value. This is like register allocation with unlimited
//! registers, and the goal is to execute as few `MOVE` instructions as possible.
//!
//! 1. Coalescing puts a block parameter and its arguments in one group if their live ranges do not
//!    overlap. A group shares one variable, so `i` and `i + 1` in a loop need no `MOVE`.
//! 2. Parameters, arguments and results get the variables of the calling convention, if possible.
//! 3. Each remaining group reuses a variable that is free while it is live, or gets a new one.
//! 4. If the function has no local frame, the variables that are live across a call that may
//!    re-enter it are listed, so that they can be saved on the data stack.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::emitter::Emitter;
use super::liveness::Liveness;
use super::variables::{Variable, shortened};
use crate::mir::flow::Flow;
use crate::mir::{Function, FunctionId, Instruction, Substitution, Terminator, Value};

/// The most variables that are tried for a value from one pool (the shared temporaries, or the
/// variables of one source name) before the search moves on.
const MAX_TRIES: usize = 8;

/// The disjoint ranges in which a variable or a group of values is live, as a map from start to
/// end.
#[derive(Clone, Default)]
struct LiveRanges(BTreeMap<u32, u32>);

impl LiveRanges {
    fn overlaps(&self, other: &LiveRanges) -> bool {
        let (small, large) =
            if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        // Because the ranges are disjoint, only the last one that starts before `end` must be
        // tested.
        small.0.iter().any(|(&start, &end)| {
            large.0.range(..end).next_back().is_some_and(|(_, &other_end)| other_end > start)
        })
    }

    fn merge(&mut self, mut other: LiveRanges) {
        if self.0.len() < other.0.len() {
            std::mem::swap(self, &mut other);
        }
        self.0.extend(other.0);
    }
}

pub(super) struct Allocation {
    pub variables: SecondaryMap<Value, Option<Variable>>,
    /// The variables to save around each call that may re-enter the function, by the call's
    /// position.
    pub saved: FxHashMap<u32, Vec<Variable>>,
}

/// The frame in which a function's own variables are stored.
pub(super) struct VariableStorage {
    /// The prefix of the variables' names, including the frame, such as `LF@` or `GF@f$`.
    pub prefix: String,
    pub has_frame: bool,
}

struct Allocator<'a, 'e> {
    emitter: &'a mut Emitter<'e>,
    function: &'a Function,
    /// The union-find structure that maps each value to the leader of its coalesced group.
    groups: Substitution,
    /// The live ranges of each group that has no variable yet, indexed by the group's leader.
    group_ranges: SecondaryMap<Value, LiveRanges>,
    crosses_a_call: EntitySet<Value>,
    chosen: SecondaryMap<Value, Option<Variable>>,
    in_use: FxHashMap<Variable, LiveRanges>,
}

/// Allocates the variables of one function. The `unstored` values need none, because they are
/// comparisons that are fused with a jump.
pub(super) fn allocate(
    emitter: &mut Emitter,
    id: FunctionId,
    flow: &Flow,
    liveness: &Liveness,
    storage: &VariableStorage,
    unstored: &EntitySet<Value>,
) -> Allocation {
    let function = &emitter.module.functions[id];
    let calls = calls_of(function, flow, liveness);
    let defined = flow.order.iter().flat_map(|&block| function.blocks[block].defined_values());
    let values: Vec<Value> = defined.filter(|&value| !unstored.contains(value)).collect();
    // Without a local frame, a call that re-enters this function overwrites its variables.
    let mut reentrant = calls.clone();
    reentrant.retain(|call| !storage.has_frame && emitter.graph.may_reenter(id, call.callee));

    // Each value starts as a group of its own.
    let mut allocator = Allocator {
        emitter,
        function,
        groups: Substitution::default(),
        group_ranges: SecondaryMap::new(),
        crosses_a_call: EntitySet::new(),
        chosen: SecondaryMap::new(),
        in_use: FxHashMap::default(),
    };
    for &value in &values {
        let ranges = &liveness.ranges[value];
        allocator.group_ranges[value] =
            LiveRanges(ranges.iter().map(|each| (each.start, each.end)).collect());
        if ranges.iter().any(|range| !calls_within(&calls, range).is_empty()) {
            allocator.crosses_a_call.insert(value);
        }
    }

    // The steps that save the most moves come first.
    allocator.coalesce_copies(flow);
    allocator.apply_calling_convention(id, flow, &calls, storage);
    allocator.assign_remaining(&values, storage);

    // Give each value its group's variable, and save it around the re-entrant calls that it spans.
    let mut allocation = Allocation { variables: SecondaryMap::new(), saved: FxHashMap::default() };
    for &value in &values {
        allocation.variables[value] = allocator.chosen[allocator.groups.resolve(value)];
        for range in &liveness.ranges[value] {
            for call in calls_within(&reentrant, range) {
                allocation
                    .saved
                    .entry(call.position)
                    .or_default()
                    .extend(allocation.variables[value]);
            }
        }
    }
    allocation
}

#[derive(Clone, Copy)]
struct CallSite<'a> {
    position: u32,
    callee: FunctionId,
    instruction: &'a Instruction,
}

/// Returns the calls of the program's own functions (not built-ins), sorted by position.
fn calls_of<'a>(function: &'a Function, flow: &Flow, liveness: &Liveness) -> Vec<CallSite<'a>> {
    let mut calls = Vec::new();
    for &block in &flow.order {
        for (index, instruction) in function.blocks[block].instructions.iter().enumerate() {
            if let Some(callee) = instruction.operation.called_function() {
                calls.push(CallSite {
                    position: liveness.read_position(block, index),
                    callee,
                    instruction,
                });
            }
        }
    }
    calls
}

/// Returns the calls that `range` is live across: it starts before them and ends after them.
fn calls_within<'a>(calls: &'a [CallSite<'a>], range: &Range<u32>) -> &'a [CallSite<'a>] {
    let later = &calls[calls.partition_point(|call| call.position < range.start)..];
    &later[..later.partition_point(|call| call.position + 1 < range.end)]
}

impl Allocator<'_, '_> {
    /// Merges each block parameter's group with those of its arguments. Back edges are handled
    /// first, because a move on a back edge runs in every iteration.
    fn coalesce_copies(&mut self, flow: &Flow) {
        let function = self.function;
        let edges = flow.order.iter().rev().flat_map(|&block| {
            function.blocks[block].terminator.edges().iter().map(move |edge| (block, edge))
        });
        let (back, forward): (Vec<_>, Vec<_>) =
            edges.partition(|(block, edge)| flow.is_back_edge(*block, edge.target));
        for (_, edge) in back.into_iter().chain(forward) {
            for (&parameter, &argument) in
                function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                let leader = self.groups.resolve(parameter);
                let other = self.groups.resolve(argument);
                if leader != other
                    && function.as_constant(argument).is_none()
                    && !self.group_ranges[leader].overlaps(&self.group_ranges[other])
                {
                    // The two groups are never live at the same time, so they can share a variable.
                    let merged_ranges = std::mem::take(&mut self.group_ranges[other]);
                    self.group_ranges[leader].merge(merged_ranges);
                    self.groups.replace(other, leader);
                    if self.crosses_a_call.contains(other) {
                        self.crosses_a_call.insert(leader);
                    }
                }
            }
        }
    }

    /// Tries to put parameters, arguments and results in the variables in which calls pass them.
    fn apply_calling_convention(
        &mut self,
        id: FunctionId,
        flow: &Flow,
        calls: &[CallSite],
        storage: &VariableStorage,
    ) {
        let function = self.function;
        if !storage.has_frame {
            for (index, &parameter) in
                function.blocks[Function::ENTRY].parameters.iter().enumerate()
            {
                self.try_variable(parameter, self.emitter.parameters[id][index]);
            }
        }
        let mut hints = Vec::new();
        for CallSite { callee, instruction, .. } in calls {
            let mut arguments = Vec::new();
            instruction.operation.for_each_operand(|argument| arguments.push(argument));
            hints.extend(arguments.into_iter().zip(self.emitter.parameters[*callee].clone()));
            for (index, result) in instruction.results.iter().enumerate() {
                hints.push((result, self.emitter.variables.result(index)));
            }
        }
        // The entry function passes its result to `EXIT`, which accepts any variable.
        let is_entry = Some(id) == self.emitter.module.entry;
        for &block in &flow.order {
            if !is_entry && let Terminator::Return(values) = &function.blocks[block].terminator {
                for (index, &value) in values.iter().enumerate() {
                    hints.push((value, self.emitter.variables.result(index)));
                }
            }
        }
        // Any call may overwrite the hinted variables, so skip values that live across a call.
        for (value, variable) in hints {
            if function.as_constant(value).is_none()
                && !self.crosses_a_call.contains(self.groups.resolve(value))
            {
                self.try_variable(value, variable);
            }
        }
    }

    /// Assigns variables to the remaining groups. For readability, a value shares a variable only
    /// with values of the same source name, and unnamed values share only with each other.
    fn assign_remaining(&mut self, values: &[Value], storage: &VariableStorage) {
        let mut pools = FxHashMap::<&str, Vec<Variable>>::default();
        let function = self.function;
        // Named values come first, so that a group takes the name of any member that has one.
        let (named, nameless): (Vec<Value>, Vec<Value>) =
            values.iter().partition(|&&value| function.value_names[value].is_some());
        for value in named.into_iter().chain(nameless) {
            let leader = self.groups.resolve(value);
            let name = function.value_names[value].as_deref();
            // A temporary that is not live across a call can use the variables that all functions
            // share.
            if name.is_none() && !self.crosses_a_call.contains(leader) {
                self.try_shared_variables(leader);
            }
            if self.chosen[leader].is_some() {
                continue;
            }
            let name = name.unwrap_or("%kept");
            let pool = pools.entry(name).or_default();
            let mut recent = pool.iter().rev().take(MAX_TRIES);
            if !recent.any(|&variable| self.try_variable(leader, variable)) {
                let full_name = format!("{}{}", storage.prefix, shortened(name));
                let variable = self.emitter.variables.new_named(full_name);
                pool.push(variable);
                self.try_variable(leader, variable);
            }
        }
    }

    fn try_shared_variables(&mut self, leader: Value) {
        for number in 1..=MAX_TRIES {
            if self.chosen[leader].is_none() {
                let variable = self.emitter.variables.shared(&number.to_string());
                self.try_variable(leader, variable);
            }
        }
    }

    /// Assigns `variable` to the value's group, if the group has none and the variable is free
    /// throughout the group's live ranges. Returns whether it did.
    fn try_variable(&mut self, value: Value, variable: Variable) -> bool {
        let leader = self.groups.resolve(value);
        let in_use = self.in_use.entry(variable).or_default();
        let fits = self.chosen[leader].is_none() && !in_use.overlaps(&self.group_ranges[leader]);
        if fits {
            in_use.merge(std::mem::take(&mut self.group_ranges[leader]));
            self.chosen[leader] = Some(variable);
        }
        fits
    }
}
