//! Tail-recursion elimination: turns a function's tail calls to itself into jumps to its start.
//!
//! If the result of the call is added to or multiplied by another value before it is returned, that
//! value goes into an accumulator. Unless the loop obviously terminates, it counts its iterations,
//! so that infinite recursion is still reported as a stack overflow.
//!
//! ```text
//! func f(n) {                 =>  func f(n) {
//!   if n <= 1 { return 1 }          for product = 1; n > 1; n -= 1 { product *= n }
//!   return n * f(n - 1)             return product * 1
//! }                               }
//! ```

use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Block, BlockData, Comparison, Edge, Function, FunctionId, Instruction, Module,
    Operation, Origin, Place, Terminator, Traps, Type, Value,
};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "tail_calls",
    summary: "Turns a function's tail calls to itself into jumps to its start.",
};

/// The depth at which a stack overflow is reported: the number of minimal frames that the stack can
/// contain.
const MAX_DEPTH: i32 = 1 << 26;

struct TailCall {
    block: Block,
    index: usize,
    /// The operator applied to the call's result before it is returned, and its other operand.
    afterwards: Option<(BinaryOperator, Value)>,
}

pub(crate) fn run(module: &mut Module) {
    for (id, function) in module.functions.iter_mut() {
        // Each call has its own stack slots, but iterations share them, so a pointer to a slot
        // would see the next iteration's value.
        if function.operations().any(|each| matches!(each, Operation::AddressOf(Place::Slot(_)))) {
            continue;
        }
        let mut calls: Vec<_> =
            function.blocks.keys().filter_map(|block| find(function, id, block)).collect();
        // There is only one accumulator, so a call whose operator differs from the first remains a
        // call.
        let operator = calls.iter().find_map(|call| call.afterwards).map(|(operator, _)| operator);
        calls.retain(|call| call.afterwards.is_none_or(|(own, _)| Some(own) == operator));
        if let Some(first) = calls.first() {
            let origin = function.blocks[first.block].instructions[first.index].origin;
            module.outline.record_tail_call(module.origins.location(origin));
            make_loop(function, &calls, operator);
        }
    }
}

fn find(function: &Function, id: FunctionId, block: Block) -> Option<TailCall> {
    let BlockData { instructions, terminator: Terminator::Return(returned), .. } =
        &function.blocks[block]
    else {
        return None;
    };
    // The call must be the last side effect in a block that returns.
    let index = instructions.iter().rposition(|instruction| !instruction.operation.is_pure())?;
    let (call, rest) = instructions[index..].split_first()?;
    if call.operation.called_function() != Some(id) {
        return None;
    }
    if rest.is_empty() {
        return call.results.iter().eq(returned.iter().copied()).then_some(TailCall {
            block,
            index,
            afterwards: None,
        });
    }
    // If more instructions follow, the call must return one integer, which is added to or
    // multiplied by a value that does not depend on it.
    let result = call.results.single().filter(|&result| function.type_of(result).is_integer())?;
    let (last, between) = rest.split_last()?;
    let Operation::Binary(operator, left, right) = last.operation else { return None };
    let is_used_between =
        between.iter().any(|each| each.operation.has_operand(|operand| operand == result));
    let is_accumulated = matches!(operator, BinaryOperator::Add | BinaryOperator::Multiply)
        && returned[..] == [last.results.first()]
        && (left == result) != (right == result)
        && !is_used_between;
    is_accumulated.then_some(TailCall {
        block,
        index,
        afterwards: Some((operator, if left == result { right } else { left })),
    })
}

/// Returns whether the recursion must terminate, because the call decreases a parameter by a
/// constant and runs only while that parameter is above another constant. Both constants must be
/// small, so that the parameter cannot wrap around.
fn counts_down(function: &Function, call: &TailCall) -> bool {
    let flow = Flow::new(function);
    let definitions = function.definitions();
    let small = |value| i16::try_from(function.as_integer(value)?).ok();

    let mut parameters = function.blocks[Function::ENTRY].parameters.iter();
    let mut shrinking = Vec::new();
    function.blocks[call.block].instructions[call.index].operation.for_each_operand(|argument| {
        let parameter = parameters.next();
        if let Some(&Operation::Binary(BinaryOperator::Add, from, step)) = definitions[argument]
            && parameter == Some(&from)
            && small(step).is_some_and(i16::is_negative)
        {
            shrinking.push(from);
        }
    });

    // Look for the test of the parameter among the branches that dominate the call.
    let dominators = std::iter::successors(Some(call.block), |&block| flow.parent(block));
    let mut decisions = dominators.filter_map(|block| flow.entry_condition(function, block));
    decisions.any(|(condition, truth)| {
        let Some(&Operation::Compare(comparison, counter, bound)) = definitions[condition] else {
            return false;
        };
        let holds = if truth { Some(comparison) } else { comparison.negated() };
        matches!(holds, Some(Comparison::Greater | Comparison::GreaterOrEqual))
            && small(bound).is_some()
            && shrinking.contains(&counter)
    })
}

/// The partial result of the eliminated calls, and the operator with which each iteration extends
/// it.
#[derive(Clone, Copy)]
struct Accumulator {
    operator: BinaryOperator,
    accumulated: Value,
}

impl Accumulator {
    fn accumulate(
        self,
        function: &mut Function,
        block: Block,
        more: Value,
        origin: Origin,
    ) -> Value {
        let operation = Operation::Binary(self.operator, self.accumulated, more);
        function.append(block, operation, function.type_of(more), origin)
    }
}

fn make_loop(function: &mut Function, calls: &[TailCall], operator: Option<BinaryOperator>) {
    let terminates = matches!(calls, [only] if counts_down(function, only));
    let depth = (!terminates).then(|| function.new_value(Type::I32));
    let header = function.new_block();
    let accumulator = operator.map(|operator| Accumulator {
        operator,
        accumulated: function.new_value(function.signature.results[0]),
    });

    // Each return that is not part of a tail call combines its result with the accumulator.
    if let Some(accumulator) = accumulator {
        for block in function.blocks.keys() {
            let data = &function.blocks[block];
            let is_tail_call = calls.binary_search_by_key(&block, |call| call.block).is_ok();
            if !is_tail_call && let Terminator::Return(returned) = &data.terminator {
                let total =
                    accumulator.accumulate(function, block, returned[0], data.terminator_origin);
                function.blocks[block].terminator = Terminator::Return(vec![total]);
            }
        }
    }
    for call in calls {
        jump_back(function, call, header, depth, accumulator);
    }

    // No edge may lead to the entry block, so its code moves to the loop header, and a new entry
    // block passes the initial values.
    function.blocks[header] = std::mem::take(&mut function.blocks[Function::ENTRY]);
    let mut arguments = Vec::new();
    for parameter in function.blocks[header].parameters.clone() {
        arguments.push(function.new_parameter(Function::ENTRY, function.type_of(parameter)));
    }
    if let Some(depth) = depth {
        function.blocks[header].parameters.push(depth);
        arguments.push(function.integer(Type::I32, MAX_DEPTH.into()));
    }
    if let Some(Accumulator { operator, accumulated }) = accumulator {
        let identity = if operator == BinaryOperator::Multiply { 1 } else { 0 };
        function.blocks[header].parameters.push(accumulated);
        arguments.push(function.integer(function.type_of(accumulated), identity));
    }
    let origin = function.blocks[header].first_origin();
    let start = Terminator::Jump(Edge { target: header, arguments });
    function.blocks[Function::ENTRY].end_with(start, origin);
}

fn jump_back(
    function: &mut Function,
    call: &TailCall,
    header: Block,
    depth: Option<Value>,
    accumulator: Option<Accumulator>,
) {
    let block = call.block;
    let instructions = &mut function.blocks[block].instructions;
    let Instruction { operation, origin, .. } = instructions.remove(call.index);
    // The addition or multiplication after the call is replaced by an update of the accumulator.
    if call.afterwards.is_some() {
        instructions.pop();
    }
    let mut arguments = Vec::new();
    operation.for_each_operand(|argument| arguments.push(argument));
    if let Some(depth) = depth {
        arguments.push(count_iteration(function, block, depth, origin));
    }
    if let Some(accumulator) = accumulator {
        arguments.push(match call.afterwards {
            Some((_, other)) => accumulator.accumulate(function, block, other, origin),
            None => accumulator.accumulated,
        });
    }
    function.blocks[block].end_with(Terminator::Jump(Edge { target: header, arguments }), origin);
}

/// Emits and returns `depth - 1`, with a check that it is not zero. `depth` is the number of calls
/// that are left before a stack overflow.
fn count_iteration(function: &mut Function, block: Block, depth: Value, origin: Origin) -> Value {
    let minus_one = function.integer(Type::I32, -1);
    let zero = function.integer(Type::I32, 0);
    let decrement = Operation::Binary(BinaryOperator::Add, depth, minus_one);
    let depth_left = function.append(block, decrement, Type::I32, origin);
    let test = Operation::Compare(Comparison::NotEqual, depth_left, zero);
    let condition = function.append(block, test, Type::Bool, origin);
    let check = Operation::Check { condition, trap: Traps::STACK_OVERFLOW, detail: zero };
    function.blocks[block].instructions.push(Instruction::without_result(check, origin));
    depth_left
}
