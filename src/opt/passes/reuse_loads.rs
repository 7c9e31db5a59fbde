//! Redundant-load elimination and store-to-load forwarding: replaces a load with the value that was
//! last loaded from, or stored to, the same place. If such a value is available in every
//! predecessor of a block, it is passed as a block parameter.
//!
//! ```text
//! store @g, v1      =>  store @g, v1
//! print "stored"        print "stored"
//! v2 = load @g          return v1
//! return v2
//! ```

use cranelift_entity::SecondaryMap;

use crate::mir::flow::Flow;
use crate::mir::{Block, Function, Instruction, Operation, Place, Substitution, Value};
use crate::opt::analysis::aliases::{Aliases, Writes};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "reuse_loads",
    summary: "Replaces a load by the value that was last loaded from, or stored to, the same \
              place.",
};

/// The limit on the available values that are tracked. Each may occupy a register, and a short list
/// keeps the running time linear.
const MAX_REMEMBERED: usize = 8;
const MAX_PREDECESSORS: usize = 4;

/// The values that some places are known to contain.
#[derive(Clone, Default)]
struct AvailableValues(Vec<(Place, Value)>);

/// A load that reads the value which its place had on entry to the block.
struct UpwardExposedLoad {
    block: Block,
    place: Place,
    result: Value,
}

impl AvailableValues {
    fn find(&self, function: &Function, place: Place, like: Value) -> Option<Value> {
        let &(_, value) = self.0.iter().find(|(known, _)| known.is_same_as(place))?;
        (function.type_of(value) == function.type_of(like)).then_some(value)
    }

    fn remember(&mut self, place: Place, value: Value) {
        if self.0.len() == MAX_REMEMBERED {
            self.0.remove(0);
        }
        self.0.push((place, value));
    }

    fn update(&mut self, aliases: &Aliases, operation: &Operation) {
        if !self.0.is_empty() {
            let mut writes = Writes::default();
            aliases.record(&mut writes, operation);
            self.0.retain(|&(place, _)| !aliases.may_change(&writes, place));
        }
        if let Operation::Store(place, value) = *operation {
            self.remember(place, value);
        }
    }
}

pub(crate) fn run(function: &mut Function, aliases: &Aliases) {
    if !function.operations().any(|operation| matches!(operation, Operation::Load(_))) {
        return;
    }
    let flow = Flow::new(function);
    let mut at_end = SecondaryMap::<Block, AvailableValues>::new();
    let mut substitution = Substitution::default();
    let mut exposed_loads = Vec::new();
    for &block in &flow.order {
        // A block with a single predecessor inherits its available values. A join starts with none.
        let predecessors = &flow.predecessors[block][..];
        let mut available = if let [only] = *predecessors {
            at_end[only].clone()
        } else {
            AvailableValues::default()
        };
        let is_join = (2..=MAX_PREDECESSORS).contains(&predecessors.len());
        let mut writes = Writes::default();
        let mut budget = if is_join { MAX_REMEMBERED } else { 0 };
        let mut instructions = std::mem::take(&mut function.blocks[block].instructions);
        instructions.retain_mut(|Instruction { operation, results, .. }| {
            operation.map_operands(|operand| substitution.resolve(operand));
            let Operation::Load(place) = *operation else {
                available.update(aliases, operation);
                aliases.record(&mut writes, operation);
                return true;
            };
            let result = results.first();
            if let Some(known) = available.find(function, place, result) {
                substitution.replace(result, known);
                return false;
            }
            // Whether the value is available in every predecessor is known only after all the
            // blocks have been processed.
            if budget > 0 && !aliases.may_change(&writes, place) {
                budget -= 1;
                exposed_loads.push(UpwardExposedLoad { block, place, result });
            }
            available.remember(place, result);
            true
        });
        function.blocks[block].instructions = instructions;
        at_end[block] = available;
    }
    for load in &exposed_loads {
        make_parameter(function, &flow, &at_end, load);
    }
    function.substitute(&mut substitution);
}

/// Replaces the load with a block parameter, if its value is available at the end of every
/// predecessor.
fn make_parameter(
    function: &mut Function,
    flow: &Flow,
    at_end: &SecondaryMap<Block, AvailableValues>,
    &UpwardExposedLoad { block, place, result }: &UpwardExposedLoad,
) -> Option<()> {
    let known = |&from: &Block| Some((from, at_end[from].find(function, place, result)?));
    let mut arguments: Vec<_> =
        flow.predecessors[block].iter().map(known).collect::<Option<_>>()?;
    // A predecessor is listed twice if both edges of its branch lead to this block.
    arguments.dedup();
    for (from, argument) in arguments {
        for edge in function.blocks[from].terminator.edges_mut() {
            if edge.target == block {
                edge.arguments.push(argument);
            }
        }
    }
    let data = &mut function.blocks[block];
    data.instructions.retain(|instruction| instruction.results.single() != Some(result));
    data.parameters.push(result);
    Some(())
}
