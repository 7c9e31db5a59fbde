//! The checked program as shared IR.

pub(super) mod formula;
mod part;
mod rows;
pub(super) mod search;
mod stack;

use rustc_hash::FxHashMap;

use super::typed::{Program, Step};
use crate::lang::lowering::division_by_zero;
use crate::mir::{
    Builder, Builtin, Constant, Function, GlobalData, Linkage, Module, Origin, Signature,
    Terminator, Type,
};
use crate::parallel::Cores;
use crate::source::{Location, Source, Span};
use part::{Part, Surroundings};

/// Lowers one piece of a program. Its globals start with what earlier pieces have left in those of
/// the same names.
pub(crate) type Piece<'a> = Box<dyn Fn() -> Module + Send + 'a>;

/// Cranelift is quickest on functions that fit in the cache, and they compile side by side.
const STEPS_PER_FUNCTION: usize = 6_000;
/// The IR and the code of one piece take a few megabytes.
const FUNCTIONS_PER_PIECE: usize = 8;

/// The generated code does every operation. Only literals are taken from the checker.
pub(super) fn lower(program: &Program, source: &Source) -> Module {
    module_of(program, source, &Vec::from_iter(cut(&program.steps.list)))
}

/// The same, as modules that run one after another.
pub(super) fn pieces<'a>(program: &'a Program, source: &'a Source) -> Vec<Piece<'a>> {
    let parts = Vec::from_iter(cut(&program.steps.list));
    let pieces = parts.chunks(FUNCTIONS_PER_PIECE).map(<[_]>::to_vec);
    pieces.map(|parts| Box::new(move || module_of(program, source, &parts)) as Piece).collect()
}

/// A module that runs these parts.
fn module_of(program: &Program, source: &Source, parts: &[&[Step]]) -> Module {
    let (mut module, mut main) = start(source);
    let division_by_zero = module.faults.add(division_by_zero(module.failure_status));
    let mut surroundings =
        Surroundings { program, globals: FxHashMap::default(), division_by_zero };
    let declare_part = |steps| declare(steps, source, &mut surroundings, &mut module);
    let parts: Vec<Part> = parts.iter().copied().map(declare_part).collect();
    let body = |main: &mut Builder| {
        if let [only] = &parts[..] {
            return only.lower(&surroundings, main);
        }
        // A long program is cut into functions, which `main` calls in turn.
        let cores = Cores::all_if(!parts.is_empty());
        for function in cores.map(parts, |part| function_of(&part, &surroundings)) {
            main.origin = function.blocks[Function::ENTRY].first_origin();
            main.call(module.functions.push(function), &[], &[]);
        }
    };
    if program.inputs.is_empty() {
        body(&mut main);
    } else {
        rows::for_each_row(&surroundings, &mut main, body);
    }
    with_entry(module, main, program)
}

/// Runs of whole statements, each enough for one function.
fn cut(mut steps: &[Step]) -> impl Iterator<Item = &[Step]> {
    std::iter::from_fn(move || {
        let starts_statement = |&index: &usize| matches!(steps[index], Step::Statement { .. });
        let end = (STEPS_PER_FUNCTION..steps.len()).find(starts_statement).unwrap_or(steps.len());
        steps.split_off(..end).filter(|part| !part.is_empty())
    })
}

/// Adds the origins and globals that these steps need, so that lowering them needs no `module`.
fn declare<'a>(
    steps: &'a [Step],
    source: &Source,
    surroundings: &mut Surroundings,
    module: &mut Module,
) -> Part<'a> {
    let Surroundings { program, globals, .. } = surroundings;
    let mut origins = Vec::new();
    let mut origin = Origin::UNSET;
    for &step in steps {
        match step {
            Step::Statement { line } => {
                origin =
                    module.origins.written_at(Location { file: 0, span: source.line_span(line) });
                origins.push(origin);
            }
            Step::CheckDivisor(index) => {
                let span = program.steps.divisors[index as usize];
                origins.push(module.origins.written_at(Location { file: 0, span }));
            }
            Step::Read(variable) | Step::Assign(variable) => {
                globals.entry(variable).or_insert_with(|| {
                    let name = &program.variable_names[variable as usize];
                    module.globals.push(GlobalData {
                        name: format!("variable.{name}").into(),
                        linkage: Linkage::Private,
                        initial: Constant::zero(program.dialect.integer.in_ir()),
                        origin,
                    })
                });
            }
            _ => {}
        }
    }
    Part { steps, origins }
}

fn function_of(part: &Part, surroundings: &Surroundings) -> Function {
    // Origins are numbered through the module, so the first one tells the parts apart.
    let origin = part.origins[0];
    let name = format!("part.{}", origin.as_u32());
    let mut builder =
        Builder::new(Function::new(name, Linkage::Private, Signature::default()), origin);
    part.lower(surroundings, &mut builder);
    builder.terminate(Terminator::Return(Vec::new()));
    builder.finish()
}

/// The checker has computed every value, so all that is left to do is to print one text.
pub(super) fn lower_folded(program: &Program, source: &Source) -> Module {
    let mut text = Vec::new();
    for (_, answer) in &program.answers {
        answer.append_line(program.dialect.integer.style(program.base), &mut text);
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
    let status = main.i32((!program.faulty_lines.is_empty()).into());
    main.terminate(Terminator::Return(vec![status]));
    module.entry = Some(module.functions.push(main.finish()));
    module
}
