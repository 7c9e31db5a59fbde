//! The IR verifier, which checks the rules that passes and back ends rely on. Debug builds run it
//! after every pass.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::flow::Flow;
use super::{
    BinaryOperator, Block, Callee, Edge, Function, FunctionId, Global, Instruction, Lane, Linkage,
    Module, Operation, Origin, Place, Signature, Terminator, Type, UnaryOperator, Value,
};

/// The types of a module's functions and globals. It is a copy, so that one function can be
/// verified while passes are changing the others.
pub(crate) struct Declarations {
    signatures: PrimaryMap<FunctionId, Signature>,
    global_types: PrimaryMap<Global, Type>,
}

impl Declarations {
    pub fn of(module: &Module) -> Self {
        Self {
            signatures: module.functions.values().map(|each| each.signature.clone()).collect(),
            global_types: module.globals.values().map(|each| each.initial.type_of()).collect(),
        }
    }

    /// Verifies one function. The error describes the first rule that it breaks.
    pub fn verify(&self, function: &Function) -> Result<(), String> {
        verify_function(self, function)
            .map_err(|problem| format!("in @{}: {problem}", function.name))
    }
}

/// Verifies every function of a module. The error describes the first rule that is broken.
pub(crate) fn verify(module: &Module) -> Result<(), String> {
    let declarations = Declarations::of(module);
    module.functions.values().try_for_each(|function| declarations.verify(function))
}

fn verify_function(declarations: &Declarations, function: &Function) -> Result<(), String> {
    if function.blocks.is_empty() {
        return require(function.linkage == Linkage::Imported, || "the body is missing".into());
    }
    let flow = Flow::new(function);
    let types =
        |values: &[Value]| values.iter().map(|&value| function.type_of(value)).collect::<Vec<_>>();
    require(flow.predecessors[Function::ENTRY].is_empty(), || "an edge leads to the entry".into())?;
    let parameters = types(&function.blocks[Function::ENTRY].parameters);
    require(parameters == function.signature.parameters, || {
        "the parameters differ from the signature".into()
    })?;
    verify_definitions(function, &flow)?;
    for &block in &flow.order {
        let data = &function.blocks[block];
        for (index, instruction) in data.instructions.iter().enumerate() {
            require(is_well_typed(declarations, function, instruction), || {
                format!("instruction {index} of {block} has wrong types")
            })?;
            require(instruction.origin != Origin::UNSET, || {
                format!("instruction {index} of {block} has no origin")
            })?;
        }
        require(data.terminator_origin != Origin::UNSET, || {
            format!("the end of {block} has no origin")
        })?;
        let expected: &[Type] = match data.terminator {
            Terminator::Branch(..) => &[Type::Bool],
            Terminator::Return(_) => &function.signature.results,
            Terminator::Jump(_) | Terminator::Unreachable => &[],
        };
        require(types(data.terminator.own_operands()) == expected, || {
            format!("{block} ends with wrong types")
        })?;
        for Edge { target, arguments } in data.terminator.edges() {
            let fits = types(arguments) == types(&function.blocks[*target].parameters);
            require(fits, || format!("{block} passes wrong arguments to {target}"))?;
            // The dominator search relies on every loop being entered only at its header.
            let enters_at_header =
                !flow.is_back_edge(block, *target) || flow.dominates(*target, block);
            require(enters_at_header, || format!("the loop at {target} has a second entry"))?;
        }
    }
    Ok(())
}

/// Checks that each value is defined once, and that its definition dominates all its uses.
fn verify_definitions(function: &Function, flow: &Flow) -> Result<(), String> {
    // Blocks are visited after their dominators, so a value that has not been seen is unavailable.
    let mut defined_in = SecondaryMap::<Value, Option<Block>>::new();
    let mut operands = Vec::new();
    for &block in &flow.order {
        let data = &function.blocks[block];
        let define = |defined_in: &mut SecondaryMap<_, Option<Block>>, value: Value| {
            require(defined_in[value].replace(block).is_none(), || {
                format!("{value} is defined twice")
            })
        };
        let read = |defined_in: &SecondaryMap<_, Option<Block>>, value: Value| {
            let is_available = function.as_constant(value).is_some()
                || defined_in[value].is_some_and(|home| flow.dominates(home, block));
            require(is_available, || format!("{block} uses {value} where it may be undefined"))
        };
        data.parameters.iter().try_for_each(|&value| define(&mut defined_in, value))?;
        for instruction in &data.instructions {
            instruction.operation.for_each_operand(|value| operands.push(value));
            operands.drain(..).try_for_each(|value| read(&defined_in, value))?;
            instruction.results.iter().try_for_each(|value| define(&mut defined_in, value))?;
        }
        data.terminator.for_each_operand(|value| operands.push(value));
        operands.drain(..).try_for_each(|value| read(&defined_in, value))?;
    }
    Ok(())
}

fn is_well_typed(
    declarations: &Declarations,
    function: &Function,
    instruction: &Instruction,
) -> bool {
    use BinaryOperator::Offset;
    let type_of = |value| function.type_of(value);
    let results: Vec<Type> = instruction.results.iter().map(type_of).collect();
    let is_address = |value| matches!(type_of(value), Type::Pointer | Type::Text);
    let holds = |place, held: Type| match place {
        Place::Slot(slot) => function.slots[slot].holds == held,
        Place::Global(global) => declarations.global_types[global] == held,
        Place::Memory { address, .. } => is_address(address),
    };
    match instruction.operation {
        Operation::Unary(UnaryOperator::Ramp, step) if function.as_integer(step).is_none() => false,
        Operation::Unary(operator, operand) => {
            unary_accepts(operator, type_of(operand))
                && results == [operator.result_type(type_of(operand))]
        }
        Operation::Binary(Offset, left, right) => {
            is_address(left) && type_of(right) == Type::I64 && results == [Type::Pointer]
        }
        Operation::Binary(operator, left, right) => {
            binary_accepts(operator, type_of(left), type_of(right), function.as_integer(right))
                && results == [operator.result_type(type_of(left))]
        }
        Operation::Compare(_, left, right) => {
            type_of(left) == type_of(right) && results == [type_of(left).condition()]
        }
        Operation::Select(condition, left, right) => {
            type_of(condition) == type_of(left).condition()
                && type_of(left) == type_of(right)
                && results == [type_of(left)]
        }
        Operation::Load(place) => matches!(results[..], [result] if holds(place, result)),
        Operation::Store(place, value) => holds(place, type_of(value)) && results.is_empty(),
        Operation::AddressOf(place) => {
            !matches!(place, Place::Memory { .. }) && results == [Type::Pointer]
        }
        Operation::Call(callee, ref arguments) => {
            let (parameters, expected) = match callee {
                Callee::Builtin(builtin) => (builtin.parameters(), builtin.results()),
                Callee::Function(id) => {
                    let signature = &declarations.signatures[id];
                    (&signature.parameters[..], &signature.results[..])
                }
            };
            arguments.iter().map(|&value| type_of(value)).eq(parameters.iter().copied())
                && results == expected
        }
        Operation::Check { condition, detail, .. } => {
            (type_of(condition), type_of(detail)) == (Type::Bool, Type::I32) && results.is_empty()
        }
    }
}

fn unary_accepts(operator: UnaryOperator, operand: Type) -> bool {
    use UnaryOperator::*;
    match operator {
        Negate => operand.scalar().is_integer() || operand.scalar() == Type::Float,
        Not => operand.scalar().is_integer() || operand == Type::Bool,
        ToFloat => operand.is_integer() || operand == Type::Vector(Lane::I64),
        Ramp | CountOnes | LeadingZeros | TrailingZeros | SwapBytes | ReverseBits => {
            operand.is_integer()
        }
        Widen | WidenUnsigned => operand.is_integer() && operand != Type::I64,
        Narrow | NarrowToI16 | NarrowToI8 => operand == Type::I64,
        FromBool => operand == Type::Bool,
        ToInteger => operand == Type::Float,
        Address => operand == Type::Pointer,
        Splat => Lane::of(operand).is_some(),
        ReverseLanes => operand.is_vector(),
        WidenLowLanes | WidenHighLanes => operand.lane().is_some_and(|lane| lane.size() < 8),
        AnyLane => operand.is_vector() && operand == operand.condition(),
    }
}

/// Checks an operator's operand types. `constant` is the right operand if it is a known integer.
fn binary_accepts(
    operator: BinaryOperator,
    left: Type,
    right: Type,
    constant: Option<i64>,
) -> bool {
    use BinaryOperator::*;
    match (operator, left) {
        (Extract, Type::Vector(lane)) => {
            constant.is_some_and(|index| (0..lane.per_vector().into()).contains(&index))
        }
        (Pack, Type::Vector(Lane::I16 | Lane::I32 | Lane::I64)) => left == right,
        (Extract | Pack, _) => false,
        (Add | Subtract | Multiply | Divide, _) if left.scalar() == Type::Float => left == right,
        _ if !left.scalar().is_integer() => false,
        (_, Type::Vector(lane)) if operator.is_division() => {
            lane != Lane::I64
                && right == lane.scalar()
                && constant.is_some_and(|divisor| divisor != 0)
        }
        _ if operator.is_shift() => right == left.scalar(),
        _ => left == right,
    }
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}

#[cfg(test)]
mod tests {
    use crate::mir::parse::parse;
    use crate::mir::{Function, Module, Origin, verify};

    fn module_with(body: &str) -> Module {
        parse(&format!("private function @f(bool) -> (i32) {{\nblock0(v0: bool):\n{body}\n}}\n"))
            .unwrap()
    }

    #[test]
    fn operands_of_two_widths_are_rejected() {
        let module = module_with("v1: i32 = add 1_i32, 1\nreturn v1");
        assert_eq!(verify(&module).unwrap_err(), "in @f: instruction 0 of block0 has wrong types");
    }

    #[test]
    fn a_value_from_one_side_of_a_branch_is_rejected() {
        let module = module_with(
            "    branch v0, block1(), block2()
            block1():
                v1: i32 = from_bool v0
                jump block2()
            block2():
                return v1",
        );
        assert_eq!(verify(&module).unwrap_err(), "in @f: block2 uses v1 where it may be undefined");
    }

    #[test]
    fn code_without_an_origin_is_rejected() {
        let valid = module_with("v1: i32 = from_bool v0\nreturn v1");
        assert_eq!(verify(&valid), Ok(()));
        let id = valid.functions.keys().next().unwrap();

        let mut module = valid.clone();
        module.functions[id].blocks[Function::ENTRY].instructions[0].origin = Origin::UNSET;
        assert_eq!(verify(&module).unwrap_err(), "in @f: instruction 0 of block0 has no origin");

        let mut module = valid;
        module.functions[id].blocks[Function::ENTRY].terminator_origin = Origin::UNSET;
        assert_eq!(verify(&module).unwrap_err(), "in @f: the end of block0 has no origin");
    }
}
