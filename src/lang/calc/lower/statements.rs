//! Lowers the statements of a program. Each variable becomes one global for each of its types.

use rustc_hash::FxHashMap;

use super::arithmetic::convert;
use super::expressions::LowerExpression;
use crate::lang::calc::output::Answer;
use crate::lang::calc::packed::Packed;
use crate::lang::calc::typed::{Action, Node, Statement, Variable};
use crate::lang::calc::{IntegerType, Program};
use crate::lang::lowering::division_by_zero;
use crate::mir::{
    Builder, Builtin, Constant, Function, Global, GlobalData, Linkage, Module, Place, Signature,
    Terminator, TrapId, Type, UnaryOperator, Value,
};
use crate::runtime::style::Base;
use crate::source::{Location, Source, Span};

/// The state of the lowering of one module.
pub(super) struct Lowering<'a> {
    pub program: &'a Program,
    sources: &'a [Source],
    /// The number of the source whose statements are being lowered.
    pub file: usize,
    /// Whether a statement has printed a value since this was last cleared.
    pub has_printed: bool,
    module: Module,
    /// The builder of the current function, which is `main` or the function for one batch.
    pub builder: Builder,
    globals: FxHashMap<(Variable, IntegerType), Global>,
    /// The value that the current function last loaded from, or stored in, each variable.
    values: FxHashMap<Variable, Value>,
    locals: FxHashMap<u32, Value>,
    division_by_zero: TrapId,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program, sources: &'a [Source]) -> Self {
        let mut module = Module::new(1);
        let span = Span::from(0..sources[0].text().len());
        let whole_file = module.origins.written_at(Location { file: 0, span });
        let signature = Signature { parameters: Vec::new(), results: vec![Type::I32] };
        Self {
            program,
            sources,
            file: 0,
            has_printed: false,
            builder: Builder::new(Function::new("main", Linkage::Private, signature), whole_file),
            globals: FxHashMap::default(),
            values: FxHashMap::default(),
            locals: FxHashMap::default(),
            division_by_zero: module.traps.add(division_by_zero(module.failure_status)),
            module,
        }
    }

    pub fn finish(mut self) -> Module {
        let status = self.builder.i32((!self.program.invalid_lines.is_empty()).into());
        self.builder.terminate(Terminator::Return(vec![status]));
        self.module.entry = Some(self.module.functions.push(self.builder.finish()));
        self.module
    }

    /// Lowers the batches. If there are several, each becomes a function that `main` calls.
    pub fn batches(&mut self, batches: &[Packed]) {
        self.values.clear();
        if let [only] = batches {
            return only.for_each(|statement| self.statement(statement));
        }
        for batch in batches {
            let number = self.module.functions.len();
            let function =
                Function::new(format!("part.{number}"), Linkage::Private, Signature::default());
            let builder = Builder::new(function, self.builder.origin);
            let main = std::mem::replace(&mut self.builder, builder);
            self.values.clear();
            batch.for_each(|statement| self.statement(statement));
            self.builder.terminate(Terminator::Return(Vec::new()));
            let function = std::mem::replace(&mut self.builder, main).finish();
            self.builder.origin = function.blocks[Function::ENTRY].first_origin();
            self.builder.call(self.module.functions.push(function), &[], &[]);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let expression = statement.expression;
        match statement.action {
            Action::Define => return,
            Action::Invalid { .. } => {
                self.set_origin(statement.span());
                return self.print_text(Answer::ERROR_TEXT.into());
            }
            _ => {}
        }
        let value = self.value(expression);
        self.set_origin(statement.span());
        if let Some(variable) = statement.assigned() {
            self.values.insert(variable, value);
            // Other functions load the variable from its global. The store also keeps Cranelift
            // from skipping the operations of a value that is never read.
            let place = self.place(variable, expression.ty);
            self.builder.store(place, value);
        }
        if let Action::Print { .. } = statement.action {
            self.print(value, &expression);
        }
    }

    /// Returns the global that holds the variable while it has this type. Declares it on first use.
    pub fn place(&mut self, variable: Variable, ty: IntegerType) -> Place {
        Place::Global(*self.globals.entry((variable, ty)).or_insert_with(|| {
            let name = &self.program.variable_names[variable as usize];
            let suffix =
                if ty == self.program.dialect.integer { String::new() } else { format!(".{ty}") };
            let initial =
                self.program.initial_value(variable).filter(|&(initial, _)| initial == ty);
            self.module.globals.push(GlobalData {
                name: format!("variable.{name}{suffix}").into(),
                linkage: Linkage::Private,
                initial: Constant::integer(ty.ir_type(), initial.map_or(0, |(_, value)| value)),
                origin: self.builder.origin,
            })
        }))
    }

    fn print(&mut self, value: Value, &Node { ty, span, .. }: &Node) {
        let Self { program, builder, sources, file, has_printed, .. } = self;
        *has_printed = true;
        let has_rows = !program.inputs.is_empty();
        let only_base = program.settings.output.only_base().filter(|_| !has_rows);
        if only_base == Some(Base::Decimal) {
            let value = convert(builder, value, ty, IntegerType::I64);
            let print =
                if ty.is_signed() { Builtin::PrintIntegerLine } else { Builtin::PrintUnsignedLine };
            builder.call_builtin(print, &[value]);
            return;
        }
        if let Some(label) = program.settings.output.label(span, sources[*file].text()) {
            let label = builder.constant(Constant::text(label));
            builder.call_builtin(Builtin::PrintLabel, &[label]);
        }
        let value = builder.widened(UnaryOperator::Widen, value);
        let print =
            if only_base.is_some() { Builtin::PrintStyledLine } else { Builtin::PrintField };
        for &base in &program.settings.output.bases {
            let style = builder.i32(ty.style(base).encode());
            builder.call_builtin(print, &[value, style]);
        }
        if only_base.is_none() && !has_rows {
            builder.call_builtin(Builtin::EndRow, &[]);
        }
    }

    pub fn print_text(&mut self, text: Vec<u8>) {
        let text = self.builder.constant(Constant::text(text));
        self.builder.call_builtin(Builtin::PrintText, &[text]);
    }
}

impl LowerExpression for Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn locals(&mut self) -> &mut FxHashMap<u32, Value> {
        &mut self.locals
    }

    fn set_origin(&mut self, span: Span) {
        self.builder.origin = self.module.origins.written_at(Location { file: self.file, span });
    }

    fn read(&mut self, node: &Node, is_conditional: bool) -> Value {
        let variable = node.variable();
        if let Some(&value) = self.values.get(&variable) {
            return value;
        }
        self.set_origin(node.span);
        let place = self.place(variable, node.ty);
        let value = self.builder.load(place, node.ty.ir_type());
        if !is_conditional {
            self.values.insert(variable, value);
        }
        value
    }

    fn check_divisor(&mut self, is_nonzero: Value) {
        self.builder.check(is_nonzero, self.division_by_zero, None);
    }
}
