//! Control-flow simplification (simplifycfg): removes constant branches, empty or unreachable
//! blocks, and parameters that always receive the same value. It also merges blocks that always run
//! one after the other.
//!
//! ```text
//! block0: branch true, block1, block2    =>  block0: print 1
//! block1: print 1                                    return
//!         return
//! block2: return
//! ```

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use crate::mir::{Block, Function, Instruction, Operation, Substitution, Terminator, Value, flow};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "control_flow",
    summary: "Removes constant branches and empty or unreachable blocks, and merges blocks that \
              always run one after the other.",
};

pub(crate) fn run(function: &mut Function) {
    for block in function.blocks.keys() {
        fold_terminator(function, block);
    }
    if function.blocks.len() == 1 {
        return;
    }
    bypass_empty_blocks(function);
    // Bypassing blocks may have made some unreachable, so the order is computed afterwards.
    let order = flow::reverse_postorder(function);
    let mut substitution = Substitution::default();
    remove_trivial_parameters(function, &order, &mut substitution);
    merge_blocks(function, &order);
    renumber(function);
    function.substitute(&mut substitution);
}

/// Ends the block at a check that always fails, or turns a branch with only one possible outcome
/// into a jump.
fn fold_terminator(function: &mut Function, block: Block) {
    let data = &function.blocks[block];
    let must_fail = |instruction: &Instruction| match instruction.operation {
        Operation::Check { condition, .. } => function.as_bool(condition) == Some(false),
        _ => false,
    };
    if let Some(index) = data.instructions.iter().position(must_fail) {
        let origin = data.instructions[index].origin;
        function.blocks[block].instructions.truncate(index + 1);
        function.blocks[block].end_with(Terminator::Unreachable, origin);
    } else if let Terminator::Branch(condition, [if_true, if_false]) = &data.terminator {
        let taken = match function.as_bool(*condition) {
            Some(true) => if_true,
            Some(false) => if_false,
            None if if_true == if_false => if_true,
            None => return,
        };
        function.blocks[block].terminator = Terminator::Jump(taken.clone());
    }
}

/// Redirects edges past empty blocks. Blocks are visited in postorder, so that a chain of empty
/// blocks is skipped in one step.
fn bypass_empty_blocks(function: &mut Function) {
    let mut done = EntitySet::new();
    for block in flow::reverse_postorder(function).into_iter().rev() {
        let mut terminator = std::mem::take(&mut function.blocks[block].terminator);
        for edge in terminator.edges_mut().iter_mut().filter(|edge| done.contains(edge.target)) {
            let target = &function.blocks[edge.target];
            if target.parameters.is_empty()
                && !target.is_cold
                && target.instructions.is_empty()
                && let Terminator::Jump(onward) = &target.terminator
            {
                *edge = onward.clone();
            }
        }
        // Returning directly saves a jump, and exposes tail calls.
        if let Terminator::Jump(edge) = &terminator
            && let target = &function.blocks[edge.target]
            && target.instructions.is_empty()
            && let Terminator::Return(values) = &target.terminator
            && values.len() + target.parameters.len() <= 16
        {
            let argument_for = |value: &Value| {
                let index = target.parameters.iter().position(|parameter| parameter == value);
                index.map_or(*value, |index| edge.arguments[index])
            };
            terminator = Terminator::Return(values.iter().map(argument_for).collect());
            function.blocks[block].terminator_origin = target.terminator_origin;
        }
        function.blocks[block].terminator = terminator;
        fold_terminator(function, block);
        done.insert(block);
    }
}

/// Removes each block parameter that always receives the same value (a trivial phi).
fn remove_trivial_parameters(
    function: &mut Function,
    order: &[Block],
    substitution: &mut Substitution,
) {
    #[derive(Clone, Copy, Default)]
    enum SeenArguments {
        #[default]
        None,
        Always(Value),
        Various,
    }
    let mut arguments = SecondaryMap::<Value, SeenArguments>::new();
    let mut removed = EntitySet::new();
    // Each incoming edge is identified by its source block and its index in that block's
    // terminator.
    let mut incoming = SecondaryMap::<Block, Vec<(Block, usize)>>::new();
    for &block in order {
        for (side, edge) in function.blocks[block].terminator.edges().iter().enumerate() {
            if !edge.arguments.is_empty() {
                incoming[edge.target].push((block, side));
            }
        }
    }
    // In reverse postorder, an argument is substituted before it is examined, except on back edges.
    for &block in &order[1..] {
        let parameters = &function.blocks[block].parameters;
        for &(predecessor, side) in &incoming[block] {
            for (&parameter, &argument) in parameters
                .iter()
                .zip(&function.blocks[predecessor].terminator.edges()[side].arguments)
            {
                let argument = substitution.resolve(argument);
                arguments[parameter] = match arguments[parameter] {
                    // A back edge that passes a parameter to itself adds no new value.
                    seen if argument == parameter => seen,
                    SeenArguments::None => SeenArguments::Always(argument),
                    SeenArguments::Always(earlier) if earlier == argument => {
                        SeenArguments::Always(argument)
                    }
                    _ => SeenArguments::Various,
                };
            }
        }
        for &parameter in parameters {
            if let SeenArguments::Always(argument) = arguments[parameter] {
                substitution.replace(parameter, argument);
                removed.insert(parameter);
            }
        }
    }
    function.retain_parameters(|parameter| !removed.contains(parameter));
}

/// Merges each block into its only predecessor, if that ends in a jump. Such a block has no
/// parameters, because `remove_trivial_parameters` has removed them.
fn merge_blocks(function: &mut Function, order: &[Block]) {
    let mut edge_counts = SecondaryMap::<Block, u32>::new();
    for edge in order.iter().flat_map(|&block| function.blocks[block].terminator.edges()) {
        edge_counts[edge.target] += 1;
    }
    for &block in order {
        while let Terminator::Jump(edge) = &function.blocks[block].terminator
            && let target = edge.target
            && edge_counts[target] == 1
        {
            let next = std::mem::take(&mut function.blocks[target]);
            function.blocks[block].instructions.extend(next.instructions);
            function.blocks[block].end_with(next.terminator, next.terminator_origin);
        }
    }
}

/// Removes the unreachable blocks, and renumbers the others in reverse postorder.
fn renumber(function: &mut Function) {
    let mut numbers = SecondaryMap::with_default(Function::ENTRY);
    let mut blocks = PrimaryMap::new();
    for block in flow::reverse_postorder(function) {
        numbers[block] = blocks.push(std::mem::take(&mut function.blocks[block]));
    }
    function.blocks = blocks;
    for edge in function.blocks.values_mut().flat_map(|block| block.terminator.edges_mut()) {
        edge.target = numbers[edge.target];
    }
}
