//! The checked program as shared IR.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::typed::{Action, Program, Statement, StepKind, Variable};
use crate::mir::*;
use crate::parallel::Cores;

/// Cranelift is quickest on functions that fit in the cache, and they compile side by side.
const STEPS_PER_FUNCTION: u32 = 6_000;
const FAULT_TEXT: &str = "Error!\n";

/// The generated code does every operation. Only literals are taken from the checker.
pub(crate) fn lower(program: &Program, file: &str) -> Module {
    let mut module = Module::new(vec![file.into()], 1);
    module.globals.extend(program.variable_names.iter().map(|name| GlobalData {
        name: format!("variable.{name}").into(),
        linkage: Linkage::Private,
        initial: Constant::zero(program.dialect.integer),
    }));
    let part_of = |statement: &Statement| statement.steps.start / STEPS_PER_FUNCTION;
    let parts: Vec<&[Statement]> =
        program.statements.chunk_by(|left, right| part_of(left) == part_of(right)).collect();
    let mut main = Part::new(program, new_main());
    if parts.len() > 1 {
        for function in Cores::all_if(true).map(parts, |part| lower_part(program, part)) {
            main.builder.call(module.functions.push(function), &[], &[]);
        }
    } else {
        program.statements.iter().for_each(|statement| main.statement(statement));
    }
    with_entry(module, main.builder, program)
}

/// The checker has computed every value, so all that is left to do is to print one text.
pub(crate) fn lower_folded(program: &Program, file: &str) -> Module {
    let mut text = String::new();
    for statement in &program.statements {
        match statement.action {
            Action::Assign(_) => {}
            Action::Print(value) => text.extend([itoa::Buffer::new().format(value), "\n"]),
            Action::Fail => text.push_str(FAULT_TEXT),
        }
    }
    let mut main = Builder::new(new_main());
    let text = main.constant(Constant::text(text));
    main.call_builtin(Builtin::PrintText, &[text]);
    with_entry(Module::new(vec![file.into()], 1), main, program)
}

fn new_main() -> Function {
    let signature = Signature { parameters: Vec::new(), results: vec![Type::I32] };
    Function::new("main", Linkage::Private, signature)
}

fn with_entry(mut module: Module, mut main: Builder, program: &Program) -> Module {
    let status = main.i32(program.faulty_lines().next().is_some().into());
    main.terminate(Terminator::Return(vec![status]));
    module.entry = Some(module.functions.push(main.finish()));
    module
}

fn lower_part(program: &Program, statements: &[Statement]) -> Function {
    let name = format!("line.{}", statements[0].line);
    let mut part = Part::new(program, Function::new(name, Linkage::Private, Signature::default()));
    statements.iter().for_each(|statement| part.statement(statement));
    part.builder.terminate(Terminator::Return(Vec::new()));
    part.builder.finish()
}

fn global(variable: Variable) -> Place {
    Place::Global(Global::new(variable as usize))
}

/// A run of lines. There are no branches, so each variable needs loading at most once.
struct Part<'a> {
    program: &'a Program,
    builder: Builder,
    values: FxHashMap<Variable, Value>,
    stack: Vec<Value>,
}

impl<'a> Part<'a> {
    fn new(program: &'a Program, function: Function) -> Self {
        let (values, stack) = Default::default();
        Self { program, builder: Builder::new(function), values, stack }
    }

    fn statement(&mut self, statement: &Statement) {
        let Self { program, builder, values, stack } = self;
        let integer = program.dialect.integer;
        builder.line = statement.line;
        for step in program.steps_of(statement) {
            let value = match (step.kind, &stack[..]) {
                (StepKind::Read(variable), _) => *values
                    .entry(variable)
                    .or_insert_with(|| builder.load(global(variable), integer)),
                (StepKind::Not, &[.., operand]) => builder.unary(UnaryOperator::Not, operand),
                // The checker has shown that no divisor is zero.
                (StepKind::Binary(operator), &[.., left, right]) => {
                    builder.binary(operator, left, right)
                }
                _ => builder.constant(Constant::integer(integer, step.value)),
            };
            stack.truncate(stack.len() - step.kind.operand_count());
            stack.push(value);
        }
        match (statement.action, stack.pop()) {
            (Action::Assign(variable), Some(value)) => {
                values.insert(variable, value);
                // Without the store, Cranelift would skip the operations of an unused value.
                builder.store(global(variable), value);
            }
            (Action::Print(_), Some(mut value)) => {
                if integer == Type::I32 {
                    value = builder.unary(UnaryOperator::Widen, value);
                }
                builder.call_builtin(Builtin::PrintIntegerLine, &[value]);
            }
            _ => {
                let text = builder.constant(Constant::text(FAULT_TEXT));
                builder.call_builtin(Builtin::PrintText, &[text]);
            }
        }
    }
}
