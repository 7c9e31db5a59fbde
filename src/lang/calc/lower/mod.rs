//! The checked program as shared IR.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::typed::{Action, Program, Statement, StepKind, Variable};
use crate::mir::{
    Builder, Builtin, Constant, Function, Global, GlobalData, Linkage, Module, Origin, Place,
    Signature, Terminator, Type, UnaryOperator, Value,
};
use crate::parallel::Cores;
use crate::source::{Location, Source, Span};

/// Cranelift is quickest on functions that fit in the cache, and they compile side by side.
const STEPS_PER_FUNCTION: u32 = 6_000;
const FAULT_TEXT: &str = "Error!\n";

/// A statement, with its whole line as the origin of all that it becomes.
type Placed<'a> = (&'a Statement, Origin);

/// The generated code does every operation. Only literals are taken from the checker.
pub(super) fn lower(program: &Program, source: &Source) -> Module {
    let (mut module, main) = start(source);
    let mut statements = Vec::with_capacity(program.statements.len());
    for statement in &program.statements {
        let span = source.line_span(statement.line);
        let origin = module.origins.written_at(Location { file: 0, span });
        statements.push((statement, origin));
        // Variables are numbered in the order of their first assignments.
        if let Action::Assign(variable) = statement.action
            && variable as usize == module.globals.len()
        {
            module.globals.push(GlobalData {
                name: format!("variable.{}", program.variable_names[variable as usize]).into(),
                linkage: Linkage::Private,
                initial: Constant::zero(program.dialect.integer),
                origin,
            });
        }
    }
    // A long program is cut into functions, which `main` calls in turn.
    let part_of = |(statement, _): &Placed| statement.steps.start / STEPS_PER_FUNCTION;
    let parts: Vec<&[Placed]> =
        statements.chunk_by(|left, right| part_of(left) == part_of(right)).collect();
    let mut main = Part::new(program, main);
    if parts.len() > 1 {
        for function in Cores::all().map(parts, |part| lower_part(program, part)) {
            main.builder.origin = function.blocks[Function::ENTRY].first_origin();
            main.builder.call(module.functions.push(function), &[], &[]);
        }
    } else {
        statements.iter().for_each(|&statement| main.statement(statement));
    }
    with_entry(module, main.builder, program)
}

/// The checker has computed every value, so all that is left to do is to print one text.
pub(super) fn lower_folded(program: &Program, source: &Source) -> Module {
    let mut text = String::new();
    for statement in &program.statements {
        match statement.action {
            Action::Assign(_) => {}
            Action::Print(value) => text.extend([itoa::Buffer::new().format(value), "\n"]),
            Action::Fail => text.push_str(FAULT_TEXT),
        }
    }
    let (module, mut main) = start(source);
    let text = main.constant(Constant::text(text));
    main.call_builtin(Builtin::PrintText, &[text]);
    with_entry(module, main, program)
}

/// An empty module, and the start of its `main`.
fn start(source: &Source) -> (Module, Builder) {
    let mut module = Module::new(1);
    let span = Span::from(0..source.text().len());
    let whole_file = module.origins.written_at(Location { file: 0, span });
    let signature = Signature { parameters: Vec::new(), results: vec![Type::I32] };
    (module, Builder::new(Function::new("main", Linkage::Private, signature), whole_file))
}

fn with_entry(mut module: Module, mut main: Builder, program: &Program) -> Module {
    let status = main.i32(program.faulty_lines().next().is_some().into());
    main.terminate(Terminator::Return(vec![status]));
    module.entry = Some(module.functions.push(main.finish()));
    module
}

fn lower_part(program: &Program, statements: &[Placed]) -> Function {
    let (first, origin) = statements[0];
    let name = format!("line.{}", first.line);
    let function = Function::new(name, Linkage::Private, Signature::default());
    let mut part = Part::new(program, Builder::new(function, origin));
    statements.iter().for_each(|&statement| part.statement(statement));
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
    fn new(program: &'a Program, builder: Builder) -> Self {
        Self { program, builder, values: FxHashMap::default(), stack: Vec::new() }
    }

    fn statement(&mut self, (statement, origin): Placed) {
        let Self { program, builder, values, stack } = self;
        let integer = program.dialect.integer;
        builder.origin = origin;
        // The steps are in postfix order, so each takes its operands from the stack.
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
