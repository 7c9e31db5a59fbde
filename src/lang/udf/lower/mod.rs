//! Lowers the typed trees of all files into one MIR module: first the symbols, then the bodies.

mod cellwise;
mod expressions;
mod outline;
mod statements;
mod tensors;

use rustc_hash::FxHashMap;

use super::link::{LinkTarget, LinkedProgram, SYMBOL_PREFIX};
use super::typed::{self, Body, Definition, ExpressionKind, File, Symbol};
use super::{FAILURE_STATUS, types};
use crate::lang::lowering::{Lower, LowerControlFlow};
use crate::lang::syntax::scopes::Declared;
use crate::mir::{
    Block, Builder, Builtin, Callee, Constant, Function, Global, GlobalData, Linkage, Module,
    Optimisation, Origin, Place, Signature, SourceGlobal, Terminator, Traps, Type, Value,
    add_roots,
};
use crate::source::{Location, Span};

/// The MIR entity that a symbol is lowered to.
#[derive(Clone, Copy)]
enum Lowered {
    Global(Global),
    Callee(Callee),
    /// A symbol that is declared, but neither defined nor used.
    Absent,
}

/// The state for lowering one function.
struct Lowering<'a> {
    file: usize,
    symbols: &'a [Lowered],
    module: &'a mut Module,
    builder: Builder,
    locals: Vec<Place>,
    /// The target blocks of `continue` and `break`, for each enclosing loop.
    loops: Vec<(Block, Block)>,
    /// The result of `FrameMark` at function entry, if the function uses `objects`. Passing it to
    /// `FrameRelease` frees the memory from `objects`.
    frame_mark: Option<Value>,
    optimisation: Optimisation,
    /// The number of instructions that may still be spent on unrolling small tensor contractions.
    unrolling_budget: usize,
}

const UNROLLING_BUDGET: usize = 1_500;

pub(super) fn lower(files: &[File], program: &LinkedProgram, optimisation: Optimisation) -> Module {
    let mut module = Module::new(FAILURE_STATUS);
    let symbols = declare_all(&mut module, files, program);
    // One function allocates all the global tensors. It is created when the first of them is found.
    let mut initialiser: Option<Builder> = None;
    for (file, data) in files.iter().enumerate() {
        for (symbol, &lowered) in data.symbols.iter().zip(&symbols[file]) {
            let (Some(definition), Some(ty)) = (&symbol.definition, symbol.ty) else { continue };
            let origin = module.origins.written_at(Location { file, span: symbol.name.span });
            if let Lowered::Global(global) = lowered {
                let name = symbol.name.text.into();
                module.outline.globals.push(SourceGlobal {
                    name,
                    global,
                    is_public: symbol.is_public,
                    ty: outline::source_type(ty),
                });
            }
            let start = |builder, module| {
                Lowering::new(file, &symbols[file], module, builder, optimisation)
            };
            match (definition, lowered) {
                (Definition::Function(body), Lowered::Callee(Callee::Function(id))) => {
                    let name = module.functions[id].name.clone();
                    module.outline.add(outline::function(symbol, body, file, name));
                    let builder = Builder::new(module.functions[id].clone(), origin);
                    module.functions[id] = start(builder, &mut module).body(body, ty);
                }
                (Definition::Variable(value), Lowered::Global(global)) if ty.is_tensor() => {
                    let builder = initialiser.unwrap_or_else(|| new_initialiser(origin));
                    let mut lowering = start(builder, &mut module);
                    let zero = typed::Expression::new(ExpressionKind::Zero, ty, symbol.name.span);
                    let tensor = lowering.value(&value.unwrap_or(zero));
                    lowering.builder.origin = origin;
                    lowering.builder.store(Place::Global(global), tensor);
                    initialiser = Some(lowering.builder);
                }
                _ => {}
            }
        }
    }
    if let Some(mut initialiser) = initialiser {
        initialiser.terminate(Terminator::Return(Vec::new()));
        module.initialiser = Some(module.functions.push(initialiser.finish()));
    }
    if let Some(Lowered::Callee(Callee::Function(entry))) =
        program.entry.map(|(file, symbol)| symbols[file][symbol])
    {
        module.entry = Some(entry);
    }
    add_roots(&mut module);
    module
}

fn new_initialiser(origin: Origin) -> Builder {
    Builder::new(Function::new("start.tensors", Linkage::Private, Signature::default()), origin)
}

fn declare_all(module: &mut Module, files: &[File], program: &LinkedProgram) -> Vec<Vec<Lowered>> {
    // The defined symbols are added first. If there are several files, a name that is not exported
    // gets the file's number as a suffix, because private names may clash.
    let mut symbols: Vec<Vec<Lowered>> = Vec::new();
    for (file, data) in files.iter().enumerate() {
        let mut define = |symbol: &Symbol| match symbol.name.text {
            _ if symbol.definition.is_none() => Lowered::Absent,
            name if symbol.is_public && program.exports => {
                declare(module, file, symbol, format!("{SYMBOL_PREFIX}{name}"), Linkage::Public)
            }
            name if files.len() > 1 => {
                declare(module, file, symbol, format!("{name}.{file}"), Linkage::Private)
            }
            name => declare(module, file, symbol, name.into(), Linkage::Private),
        };
        symbols.push(data.symbols.iter().map(&mut define).collect());
    }
    // Each symbol that is used then maps to the definition that the linker resolved it to.
    let mut imports = FxHashMap::default();
    for (file, data) in files.iter().enumerate() {
        for (index, symbol) in
            data.symbols.iter().enumerate().filter(|(_, symbol)| symbol.first_use.is_some())
        {
            let name = || format!("{SYMBOL_PREFIX}{}", symbol.name.text);
            symbols[file][index] = match program.targets[file][index] {
                LinkTarget::Source { file, symbol } => symbols[file][symbol],
                LinkTarget::Library(function) if !program.exports => {
                    Lowered::Callee(Callee::Builtin(function.builtin))
                }
                LinkTarget::Library(function) => *imports
                    .entry(symbol.name.text)
                    .or_insert_with(|| fallback(module, file, symbol, name(), function.builtin)),
                LinkTarget::External => *imports
                    .entry(symbol.name.text)
                    .or_insert_with(|| declare(module, file, symbol, name(), Linkage::Imported)),
            };
        }
    }
    symbols
}

fn declare(
    module: &mut Module,
    file: usize,
    symbol: &Symbol,
    name: String,
    linkage: Linkage,
) -> Lowered {
    let ty = symbol.ty.unwrap_or(types::Type::Void);
    if let Some(parameters) = symbol.parameters {
        let signature = Signature {
            parameters: parameters.iter().map(|ty| ty.machine_type()).collect(),
            results: result_types(ty),
        };
        return Lowered::Callee(Callee::Function(
            module.functions.push(Function::new(name, linkage, signature)),
        ));
    }
    // A global tensor is null until the module's initialiser allocates it.
    let literal = if let Some(Definition::Variable(Some(value))) = &symbol.definition {
        literal(value)
    } else {
        None
    };
    Lowered::Global(module.globals.push(GlobalData {
        name: name.into(),
        linkage,
        initial: literal.unwrap_or(Constant::zero(ty.machine_type())),
        origin: module.origins.written_at(Location { file, span: symbol.name.span }),
    }))
}

/// Defines a wrapper that exports a runtime function under its UDF name. The wrapper is a fallback,
/// so a module that is linked later can override it.
fn fallback(
    module: &mut Module,
    file: usize,
    symbol: &Symbol,
    name: String,
    builtin: Builtin,
) -> Lowered {
    let origin = module.origins.written_at(Location { file, span: symbol.name.span });
    let signature =
        Signature { parameters: builtin.parameters().into(), results: builtin.results().into() };
    let mut builder = Builder::new(Function::new(name, Linkage::Fallback, signature), origin);
    let results = builder.call_builtin(builtin, &builder.parameters());
    builder.terminate(Terminator::Return(results.iter().collect()));
    Lowered::Callee(Callee::Function(module.functions.push(builder.finish())))
}

fn result_types(result: types::Type) -> Vec<Type> {
    if result == types::Type::Void { Vec::new() } else { vec![result.machine_type()] }
}

fn literal(expression: &typed::Expression) -> Option<Constant> {
    match expression.kind {
        ExpressionKind::Int(number) => Some(Constant::I32(number)),
        ExpressionKind::Real(number) => Some(Constant::float(number)),
        ExpressionKind::String(bytes) => Some(Constant::data([bytes, b"\0"].concat())),
        _ => None,
    }
}

impl Lower for Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn traps(&mut self) -> &mut Traps {
        &mut self.module.traps
    }

    fn new_origin(&mut self, span: Span) -> Origin {
        self.module.origins.written_at(Location { file: self.file, span })
    }
}

impl<'a> Lowering<'a> {
    fn new(
        file: usize,
        symbols: &'a [Lowered],
        module: &'a mut Module,
        builder: Builder,
        optimisation: Optimisation,
    ) -> Self {
        let unrolling_budget =
            if optimisation == Optimisation::Full { UNROLLING_BUDGET } else { 0 };
        Self {
            file,
            symbols,
            module,
            builder,
            locals: Vec::new(),
            loops: Vec::new(),
            frame_mark: None,
            optimisation,
            unrolling_budget,
        }
    }

    fn body(mut self, body: &Body, result: types::Type) -> Function {
        for &Declared { name, ty, .. } in &body.locals {
            self.locals.push(self.builder.variable(name.text, ty.machine_type()));
        }
        for (local, value) in self.builder.parameters().into_iter().enumerate() {
            self.builder.store(self.locals[local], value);
        }
        self.frame_mark =
            body.uses_objects.then(|| self.builder.builtin_value(Builtin::FrameMark, &[]));
        self.statements(body.statements);
        self.builder.origin = self.new_origin(body.closing_brace);
        // A function that reaches its end without a `return` returns zero.
        let zero = typed::Expression::new(ExpressionKind::Zero, result, body.closing_brace);
        self.return_with((result != types::Type::Void).then_some(&zero));
        self.builder.finish()
    }
}
