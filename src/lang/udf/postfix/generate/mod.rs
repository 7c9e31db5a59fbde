//! Generates Postfix code from the typed tree, with one module for each source file. This file
//! handles modules and function definitions.

mod checks;
mod expressions;
mod globals;
mod pointers;
mod statements;
mod tensors;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::builder::Builder;
use super::instruction::{Instruction, Label, Module, Segment, SymbolKind, WORD_SIZE, Width};
use super::symbols;
use crate::diagnostics::Diagnostics;
use crate::lang::syntax::scopes::Declared;
use crate::lang::udf::link::{ENTRY_NAME, LinkedProgram};
use crate::lang::udf::typed::{
    Body, Definition, Expression, ExpressionKind, File, StatementKind, Symbol, SymbolIndex,
};
use crate::lang::udf::types::Type;
use crate::source::{Location, Source, Span};
use checks::TrapStub;
use statements::Loop;

/// The first argument's offset, just above the saved frame pointer and the return address.
const FIRST_ARGUMENT_OFFSET: i32 = 2 * WORD_SIZE;

struct Generator<'a> {
    code: Builder,
    file: usize,
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    symbols: &'a [Symbol<'a>],
    /// The assembly name of each symbol.
    symbol_names: Vec<String>,
    /// The labels that failed run-time checks jump to. The stubs come after the last function.
    trap_stubs: IndexMap<TrapStub, Label, FxBuildHasher>,
    /// The cell counts of the large tensors that have already been warned about.
    large_sizes: FxHashSet<u64>,
    /// The total size of the global tensors in this module and the earlier ones.
    static_bytes: u64,
    /// The frame offsets of the current function's parameters and variables.
    slots: Vec<i32>,
    loops: Vec<Loop>,
}

pub(in crate::lang::udf) fn generate(
    files: &[File],
    program: &LinkedProgram,
    sources: &[Source],
    diagnostics: &mut Diagnostics,
) -> Vec<Module> {
    let mut modules = Vec::new();
    let mut static_bytes = 0;
    for (index, File { symbols }) in files.iter().enumerate() {
        diagnostics.set_file(Some(index));
        let name_of = |(symbol, &target)| symbols::symbol_name(symbol, target, program.exports);
        let mut generator = Generator {
            code: Builder::default(),
            file: index,
            source: &sources[index],
            diagnostics,
            symbols,
            symbol_names: symbols.iter().zip(&program.targets[index]).map(name_of).collect(),
            trap_stubs: IndexMap::default(),
            large_sizes: FxHashSet::default(),
            static_bytes,
            slots: Vec::new(),
            loops: Vec::new(),
        };
        generator.definitions(program.exports);
        generator.emit_trap_stubs();
        static_bytes = generator.static_bytes;
        modules.push(generator.code.finish());
    }
    diagnostics.set_file(None);
    modules
}

fn width(ty: Type) -> Width {
    if ty == Type::Real { Width::Double } else { Width::Word }
}

fn result_width(ty: Type) -> Option<Width> {
    (ty != Type::Void).then(|| width(ty))
}

impl Generator<'_> {
    fn definitions(&mut self, exports: bool) {
        // Symbols are numbered by first declaration, but are emitted in the order of definition.
        let mut in_order: Vec<_> = self.symbols.iter().enumerate().collect();
        in_order.sort_by_key(|(_, symbol)| symbol.name.span.start);
        for (index, symbol) in in_order {
            let (Some(definition), Some(ty)) = (&symbol.definition, symbol.ty) else { continue };
            symbols::check_definition(symbol, exports, self.diagnostics);
            self.code.set_function(symbol.parameters.map(|_| symbol.name.text));
            self.set_location(symbol.name.span);
            match definition {
                Definition::Variable(value) => self.global(index, ty, *value),
                Definition::Function(body) => self.function(index, body, ty),
            }
        }
    }

    fn set_location(&mut self, span: Span) {
        self.code.set_location(Location { file: self.file, span });
    }

    fn label_of(&mut self, symbol: SymbolIndex) -> Label {
        let symbol_name = &self.symbol_names[symbol];
        match self.symbols[symbol].definition {
            Some(_) => Label::Named(symbol_name.clone()),
            None => self.code.import(symbol_name),
        }
    }

    fn define(&mut self, symbol: SymbolIndex, segment: Segment, kind: SymbolKind) {
        let label = self.label_of(symbol);
        self.code.extend([Instruction::Segment(segment), Instruction::Align]);
        if self.symbols[symbol].is_public {
            self.code.add(Instruction::Global(label.clone(), kind));
        }
        self.code.place_label(&label);
    }

    fn function(&mut self, symbol: SymbolIndex, body: &Body, result: Type) {
        self.define(symbol, Segment::Text, SymbolKind::Function);
        self.code.begin_function();
        let parameter_count = self.symbols[symbol].parameters.map_or(0, <[_]>::len);
        let (parameters, variables) = body.locals.split_at(parameter_count);
        self.slots.clear();
        let mut next_argument = FIRST_ARGUMENT_OFFSET;
        for &Declared { ty, .. } in parameters {
            self.slots.push(next_argument);
            next_argument += width(ty).size();
        }
        for &Declared { ty, .. } in variables {
            self.slots.push(self.code.new_slot(width(ty).size()));
        }

        // The library's allocator fails until `mem_init` has been called.
        if self.symbols[symbol].is_public && self.symbols[symbol].name.text == ENTRY_NAME {
            self.code.call_library("mem_init", 0, None);
        }
        self.statements(body.statements);
        // A function that reaches its end without a `return` returns zero.
        let last = body.statements.last().map(|last| last.kind);
        if !matches!(last, Some(StatementKind::Return(_))) {
            self.set_location(body.closing_brace);
            let zero = Expression::new(ExpressionKind::Zero, result, body.closing_brace);
            self.return_with((result != Type::Void).then_some(&zero));
        }
        self.code.end_function();
    }
}
