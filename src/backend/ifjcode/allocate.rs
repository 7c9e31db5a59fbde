//! Chooses a variable for each value. Values that would be copied to one another share a variable
//! wherever they are never needed at the same time, and then the copy costs nothing.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::emitter::Emitter;
use super::liveness::Liveness;
use super::variables::{Variable, shortened};
use crate::mir::flow::Flow;
use crate::mir::*;

/// How many variables are tried for a value before it gets a new one.
const MOST_TRIES: usize = 8;

/// The stretches in which a variable, or a group of values, is in use: each start with its end.
#[derive(Clone, Default)]
struct Occupancy(BTreeMap<u32, u32>);

impl Occupancy {
    fn overlaps(&self, other: &Occupancy) -> bool {
        let (small, large) =
            if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        small.0.iter().any(|(&start, &end)| {
            large.0.range(..end).next_back().is_some_and(|(_, &other_end)| other_end > start)
        })
    }

    fn absorb(&mut self, mut other: Occupancy) {
        if self.0.len() < other.0.len() {
            std::mem::swap(self, &mut other);
        }
        self.0.extend(other.0);
    }
}

pub(super) struct Allocation {
    pub variables: SecondaryMap<Value, Option<Variable>>,
    /// What to save around each call that may re-enter the function, by the call's position.
    pub saved: FxHashMap<u32, Vec<Variable>>,
}

/// Where a function's own variables live.
pub(super) struct Storage {
    /// What their names start with, frame included.
    pub prefix: String,
    pub has_frame: bool,
}

struct Allocator<'a, 'e> {
    emitter: &'a mut Emitter<'e>,
    function: &'a Function,
    groups: Substitution,
    /// By the value that leads the group.
    occupancies: SecondaryMap<Value, Occupancy>,
    crosses_a_call: EntitySet<Value>,
    chosen: SecondaryMap<Value, Option<Variable>>,
    in_use: FxHashMap<Variable, Occupancy>,
}

/// `unstored` values are comparisons that go straight into a jump.
pub(super) fn allocate(
    emitter: &mut Emitter,
    id: FunctionId,
    flow: &Flow,
    liveness: &Liveness,
    storage: &Storage,
    unstored: &EntitySet<Value>,
) -> Allocation {
    let function = &emitter.module.functions[id];
    let calls: Vec<(u32, FunctionId, &Instruction)> = (flow.order.iter())
        .flat_map(|&block| {
            function.blocks[block].instructions.iter().enumerate().map(
                move |(index, instruction)| (liveness.read_position(block, index), instruction),
            )
        })
        .filter_map(|(position, instruction)| match instruction.operation {
            Operation::Call(Callee::Function(callee), _) => Some((position, callee, instruction)),
            _ => None,
        })
        .collect();
    let reentrant: Vec<_> = calls
        .iter()
        .copied()
        .filter(|&(_, callee, _)| !storage.has_frame && emitter.graph.may_reenter(id, callee))
        .collect();
    let values: Vec<Value> = flow
        .order
        .iter()
        .flat_map(|&block| function.blocks[block].defined_values())
        .filter(|&value| !unstored.contains(value))
        .collect();

    let (groups, occupancies, chosen) = Default::default();
    let mut allocator = Allocator {
        emitter,
        function,
        groups,
        occupancies,
        crosses_a_call: EntitySet::new(),
        chosen,
        in_use: FxHashMap::default(),
    };
    for &value in &values {
        allocator.occupancies[value] = Occupancy(
            liveness.stretches[value].iter().map(|stretch| (stretch.start, stretch.end)).collect(),
        );
        if liveness.stretches[value].iter().any(|stretch| !calls_within(&calls, stretch).is_empty())
        {
            allocator.crosses_a_call.insert(value);
        }
    }
    allocator.join_copies(flow);
    allocator.follow_conventions(id, flow, &calls, storage);
    allocator.choose_the_rest(&values, storage);

    let mut allocation = Allocation { variables: SecondaryMap::new(), saved: FxHashMap::default() };
    for &value in &values {
        allocation.variables[value] = allocator.chosen[allocator.groups.resolve(value)];
        for &(position, ..) in
            liveness.stretches[value].iter().flat_map(|stretch| calls_within(&reentrant, stretch))
        {
            allocation.saved.entry(position).or_default().extend(allocation.variables[value]);
        }
    }
    allocation
}

/// The calls that a stretch starts before and ends after.
fn calls_within<'c, A, B>(calls: &'c [(u32, A, B)], stretch: &Range<u32>) -> &'c [(u32, A, B)] {
    let later = &calls[calls.partition_point(|call| call.0 < stretch.start)..];
    &later[..later.partition_point(|call| call.0 + 1 < stretch.end)]
}

impl Allocator<'_, '_> {
    /// Joins each parameter of a block with its arguments, those on back edges first.
    fn join_copies(&mut self, flow: &Flow) {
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
                let (leader, other) =
                    (self.groups.resolve(parameter), self.groups.resolve(argument));
                if leader != other
                    && function.as_constant(argument).is_none()
                    && !self.occupancies[leader].overlaps(&self.occupancies[other])
                {
                    let absorbed = std::mem::take(&mut self.occupancies[other]);
                    self.occupancies[leader].absorb(absorbed);
                    self.groups.replace(other, leader);
                    if self.crosses_a_call.contains(other) {
                        self.crosses_a_call.insert(leader);
                    }
                }
            }
        }
    }

    /// Puts parameters, arguments and results where calls need them anyway.
    fn follow_conventions(
        &mut self,
        id: FunctionId,
        flow: &Flow,
        calls: &[(u32, FunctionId, &Instruction)],
        storage: &Storage,
    ) {
        let function = self.function;
        for (index, &parameter) in function.blocks[Function::ENTRY]
            .parameters
            .iter()
            .enumerate()
            .filter(|_| !storage.has_frame)
        {
            self.try_variable(parameter, self.emitter.parameters[id][index]);
        }
        let mut wishes = Vec::new();
        for &(_, callee, call) in calls {
            let mut parameters = self.emitter.parameters[callee].iter();
            call.operation.for_each_operand(|argument| {
                wishes.extend(parameters.next().map(|&parameter| (argument, parameter)))
            });
            wishes.extend(
                call.results
                    .iter()
                    .enumerate()
                    .map(|(index, result)| (result, self.emitter.variables.result(index))),
            );
        }
        for &block in
            flow.order.iter().filter(|_| Some(id) != self.emitter.module.entry).collect::<Vec<_>>()
        {
            if let Terminator::Return(values) = &function.blocks[block].terminator {
                wishes.extend(
                    values
                        .iter()
                        .enumerate()
                        .map(|(index, &value)| (value, self.emitter.variables.result(index))),
                );
            }
        }
        for (value, variable) in wishes {
            if function.as_constant(value).is_none()
                && !self.crosses_a_call.contains(self.groups.resolve(value))
            {
                self.try_variable(value, variable);
            }
        }
    }

    /// Values share a variable with others of the same name, and nameless ones with one another.
    fn choose_the_rest(&mut self, values: &[Value], storage: &Storage) {
        let mut pools = FxHashMap::<&str, Vec<Variable>>::default();
        let function = self.function;
        let (named, nameless): (Vec<Value>, Vec<Value>) =
            values.iter().partition(|&&value| function.value_names[value].is_some());
        for value in named.into_iter().chain(nameless) {
            let leader = self.groups.resolve(value);
            let name = function.value_names[value].as_deref();
            if name.is_none() && !self.crosses_a_call.contains(leader) {
                (1..=MOST_TRIES).any(|number| {
                    self.chosen[leader].is_some() || {
                        let variable = self.emitter.variables.shared(&number.to_string());
                        self.try_variable(leader, variable)
                    }
                });
            }
            let name = name.unwrap_or("%kept");
            let pool = pools.entry(name).or_default();
            if self.chosen[leader].is_none()
                && !pool
                    .iter()
                    .rev()
                    .take(MOST_TRIES)
                    .any(|&variable| self.try_variable(leader, variable))
            {
                let variable = self.emitter.variables.new_named(format!(
                    "{}{}",
                    storage.prefix,
                    shortened(name)
                ));
                pool.push(variable);
                self.try_variable(leader, variable);
            }
        }
    }

    /// True if the value's group had no variable and now has this one.
    fn try_variable(&mut self, value: Value, variable: Variable) -> bool {
        let leader = self.groups.resolve(value);
        let in_use = self.in_use.entry(variable).or_default();
        let fits = self.chosen[leader].is_none() && !in_use.overlaps(&self.occupancies[leader]);
        if fits {
            in_use.absorb(std::mem::take(&mut self.occupancies[leader]));
            self.chosen[leader] = Some(variable);
        }
        fits
    }
}
