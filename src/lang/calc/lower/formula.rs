//! Lowers a formula to a function that does not need the runtime. Its variables are SSA values, and
//! it reports a division by zero through a second result instead of a trap.

use rustc_hash::FxHashMap;

use super::arithmetic::convert;
use super::expressions::LowerExpression;
use crate::lang::calc::typed::{Action, Node};
use crate::lang::calc::{CheckedFormula, InitialValue, IntegerType};
use crate::mir::{
    Access, Builder, Edge, Function, Linkage, Module, Place, Signature, Terminator, Type,
    UnaryOperator, Value,
};
use crate::source::{Location, Span};

pub(super) struct Evaluation {
    /// The formula's value, or 0 after a division by zero.
    pub value: Value,
    /// A flag that is 1 after a division by zero, and otherwise 0. It has the same type as `value`.
    pub has_failed: Value,
}

/// Builds a function that takes the address of the inputs `names`, which are `stride` bytes apart.
/// That function returns the formula's value, converted to `ty` and sign-extended, and whether a
/// divisor was zero.
pub(crate) fn lower_formula(
    formula: &CheckedFormula,
    ty: IntegerType,
    names: &[String],
    stride: usize,
) -> Module {
    function_of_arguments(|arguments, builder| {
        let integer = formula.program.dialect.integer.ir_type();
        let inputs = Vec::from_iter(
            (0..names.len())
                .map(|index| builder.load(argument(arguments, index * stride), integer)),
        );
        let Evaluation { value, has_failed } = evaluate(formula, ty, names, &inputs, builder);
        [value, has_failed]
    })
}

/// Builds a module whose only function takes a pointer to its arguments and returns two `i64`s.
pub(super) fn function_of_arguments(
    body: impl FnOnce(Value, &mut Builder) -> [Value; 2],
) -> Module {
    let mut module = Module::new(1);
    // The function cannot trap and is never shown in a listing, so one origin is enough.
    let origin = module.origins.written_at(Location { file: 0, span: Span::default() });
    let signature = Signature { parameters: vec![Type::Pointer], results: vec![Type::I64; 2] };
    let mut builder = Builder::new(Function::new("formula", Linkage::Public, signature), origin);
    let results = body(builder.parameters()[0], &mut builder);
    let results = results.map(|result| builder.widened(UnaryOperator::Widen, result));
    builder.terminate(Terminator::Return(results.into()));
    module.functions.push(builder.finish());
    module
}

pub(super) fn argument(address: Value, offset: usize) -> Place {
    Place::Memory { address, offset: offset as i32, access: Access::Immutable }
}

/// Emits the formula's code, and converts its result to `ty`. `inputs` are the values of `names`,
/// which must include all its inputs.
pub(super) fn evaluate(
    formula: &CheckedFormula,
    ty: IntegerType,
    names: &[String],
    inputs: &[Value],
    builder: &mut Builder,
) -> Evaluation {
    let integer = ty.ir_type();
    let zero = builder.zero(integer);
    let one = builder.integer(integer, 1);
    let by_name: FxHashMap<&str, Value> =
        names.iter().map(String::as_str).zip(inputs.iter().copied()).collect();
    let variables = formula.initial_values().into_iter().map(|initial| match initial {
        InitialValue::Input(name) => by_name[name],
        InitialValue::Constant(ty, value) => builder.integer(ty.ir_type(), value),
        InitialValue::Unassigned => zero,
    });
    let variables = variables.collect();
    let end = builder.new_block();
    let on_zero_divisor = Edge { target: end, arguments: vec![zero, one] };
    let mut lowering =
        Lowering { builder, variables, locals: FxHashMap::default(), on_zero_divisor };
    let mut result = zero;
    formula.for_each_statement(|statement| {
        if let Action::Define = statement.action {
            return;
        }
        result = lowering.value(statement.expression);
        if let Some(variable) = statement.assigned() {
            lowering.variables[variable as usize] = result;
        }
    });
    let result = convert(builder, result, formula.result_type, ty);
    builder.jump(end, &[result, zero]);
    builder.switch_to(end);
    Evaluation {
        value: builder.new_parameter(end, integer),
        has_failed: builder.new_parameter(end, integer),
    }
}

struct Lowering<'a> {
    builder: &'a mut Builder,
    variables: Vec<Value>,
    locals: FxHashMap<u32, Value>,
    on_zero_divisor: Edge,
}

impl LowerExpression for Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn locals(&mut self) -> &mut FxHashMap<u32, Value> {
        &mut self.locals
    }

    /// Does nothing, because the whole function has one origin.
    fn set_origin(&mut self, _: Span) {}

    fn read(&mut self, node: &Node, _: bool) -> Value {
        self.variables[node.variable() as usize]
    }

    fn check_divisor(&mut self, is_nonzero: Value) {
        let next = self.builder.new_block();
        let edges = [next.into(), self.on_zero_divisor.clone()];
        self.builder.terminate(Terminator::Branch(is_nonzero, edges));
        self.builder.switch_to(next);
    }
}
