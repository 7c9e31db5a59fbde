//! The checked program as shared IR. Only literals are taken from the checker; the generated code
//! does every operation that the checker kept.

use cranelift_entity::EntityRef;
use rayon::prelude::*;

use super::typed::{Action, Program, Statement, StepKind};
use crate::mir::*;

/// Cranelift is quickest on small functions, and they can be compiled side by side.
const STEPS_PER_FUNCTION: u32 = 1_000;

pub(crate) fn lower(program: &Program, file: &str) -> Module {
    let mut module = Module::new(vec![file.into()], 1);
    let assigns =
        program.statements.iter().any(|statement| matches!(statement.action, Action::Assign(_)));
    for name in program.variable_names.iter().filter(|_| assigns) {
        module.globals.push(GlobalData {
            name: format!("variable.{name}").into(),
            linkage: Linkage::Private,
            initial: Constant::zero(program.dialect.integer),
        });
    }
    let part_of = |statement: &Statement| statement.steps.start / STEPS_PER_FUNCTION;
    // Where nothing is computed, the optimiser will merge all the output into one call.
    let only_prints =
        !assigns && program.steps.iter().all(|step| matches!(step.kind, StepKind::Literal));
    let parts: Vec<&[Statement]> = program
        .statements
        .chunk_by(|left, right| only_prints || part_of(left) == part_of(right))
        .collect();
    let mut main = Builder::new(Function::new(
        "main",
        Linkage::Private,
        Signature { parameters: Vec::new(), results: vec![Type::I32] },
    ));
    if let [only] = parts[..] {
        lower_statements(program, only, &mut main);
    } else if !parts.is_empty() {
        for function in
            parts.par_iter().map(|statements| lower_part(program, statements)).collect::<Vec<_>>()
        {
            main.call(module.functions.push(function), &[], &[]);
        }
    }
    let status = main.i32(program.faulty_lines().next().is_some().into());
    main.terminate(Terminator::Return(vec![status]));
    module.entry = Some(module.functions.push(main.finish()));
    module
}

fn lower_part(program: &Program, statements: &[Statement]) -> Function {
    let mut builder = Builder::new(Function::new(
        format!("line.{}", statements[0].line),
        Linkage::Private,
        Signature::default(),
    ));
    lower_statements(program, statements, &mut builder);
    builder.terminate(Terminator::Return(Vec::new()));
    builder.finish()
}

fn lower_statements(program: &Program, statements: &[Statement], builder: &mut Builder) {
    let integer = program.dialect.integer;
    let place = |variable| Place::Global(Global::new(variable as usize));
    let mut stack: Vec<Value> = Vec::new();
    for statement in statements {
        builder.line = statement.line;
        for step in program.steps_of(statement) {
            let value = match (step.kind, &stack[..]) {
                (StepKind::Read(variable), _) => builder.load(place(variable), integer),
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
            (Action::Assign(variable), Some(value)) => builder.store(place(variable), value),
            (Action::Print(_), Some(value)) => {
                let value = if integer == Type::I32 {
                    builder.unary(UnaryOperator::Widen, value)
                } else {
                    value
                };
                builder.call_builtin(Builtin::PrintIntegerLine, &[value]);
            }
            _ => {
                let text = builder.constant(Constant::text("Error!\n"));
                builder.call_builtin(Builtin::PrintText, &[text]);
            }
        }
    }
}
