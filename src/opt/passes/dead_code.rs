//! Aggressive dead-code elimination (DCE): a value is assumed to be dead until a side effect is
//! shown to depend on it. This also removes a counter that is used only to update itself.
//!
//! ```text
//! v1 = load @g            =>  print v0
//! v2 = multiply v1, v0        return
//! print v0
//! return
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use crate::mir::{Function, Value};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass =
    Pass { name: "dead_code", summary: "Removes the instructions whose results nothing needs." };

pub(crate) fn run(function: &mut Function) {
    let live = live_values(function);
    for block in function.blocks.values_mut() {
        block.instructions.retain(|instruction| {
            !instruction.operation.is_removable()
                || instruction.results.iter().any(|result| live.contains(result))
        });
    }
    function.retain_parameters(|parameter| live.contains(parameter));
}

fn live_values(function: &Function) -> EntitySet<Value> {
    // The roots are the operands of terminators and of instructions that cannot be removed. For
    // every other value, record the inputs that are live if the value is.
    let mut inputs = SecondaryMap::<Value, SmallVec<[Value; 4]>>::new();
    let mut pending = Vec::new();
    for block in function.blocks.values() {
        for instruction in &block.instructions {
            if instruction.operation.is_removable() {
                instruction
                    .operation
                    .for_each_operand(|operand| inputs[instruction.results.first()].push(operand));
            } else {
                instruction.operation.for_each_operand(|operand| pending.push(operand));
            }
        }
        pending.extend(block.terminator.own_operands());
        for edge in block.terminator.edges() {
            for (&parameter, &argument) in
                function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                inputs[parameter].push(argument);
            }
        }
    }
    let mut live = EntitySet::with_capacity(function.value_count());
    while let Some(value) = pending.pop() {
        if live.insert(value) {
            pending.extend(&inputs[value]);
        }
    }
    live
}
