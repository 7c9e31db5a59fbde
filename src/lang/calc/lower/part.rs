//! A run of statements, as the body of one function.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::stack::Stack;
use crate::lang::calc::typed::{Answer, Program, Step, Variable};
use crate::mir::{
    Builder, Builtin, Constant, FaultId, Global, Origin, Place, UnaryOperator, Value,
};
use crate::runtime::style::Base;

/// Whole statements, with an origin for each and for each checked divisor, in their order.
pub(super) struct Part<'a> {
    pub steps: &'a [Step],
    pub origins: Vec<Origin>,
}

/// What the parts of one module share.
pub(super) struct Surroundings<'a> {
    pub program: &'a Program,
    pub globals: FxHashMap<Variable, Global>,
    pub division_by_zero: FaultId,
}

impl Part<'_> {
    pub fn lower(&self, surroundings: &Surroundings, builder: &mut Builder) {
        let Surroundings { program, globals, division_by_zero } = surroundings;
        let integer = program.dialect.integer.in_ir();
        let place = |variable| Place::Global(globals[&variable]);
        let mut origins = self.origins.iter().copied();
        let mut stack = Stack::new(program);
        // Outside forks, each variable needs loading at most once.
        let mut values = FxHashMap::<Variable, Value>::default();
        for &step in self.steps {
            match step {
                Step::Statement { .. } => builder.origin = origins.next().unwrap_or_default(),
                Step::Read(variable) => {
                    let mut load = || builder.load(place(variable), integer);
                    stack.push(match values.entry(variable) {
                        Entry::Vacant(_) if stack.is_in_fork() => load(),
                        entry => *entry.or_insert_with(load),
                    });
                }
                Step::Compute(computation) => stack.compute(builder, computation),
                Step::CheckDivisor(_) => {
                    let is_usable = stack.is_top_nonzero(builder);
                    let statement =
                        std::mem::replace(&mut builder.origin, origins.next().unwrap_or_default());
                    builder.check(is_usable, *division_by_zero, None);
                    builder.origin = statement;
                }
                Step::Assign(variable) => {
                    let value = stack.pop(builder);
                    values.insert(variable, value);
                    // Without the store, Cranelift would skip the operations of an unused value.
                    builder.store(place(variable), value);
                }
                Step::Print => print(program, stack.pop(builder), builder),
                Step::Fail => {
                    let text = builder.constant(Constant::text(Answer::FAULT_TEXT));
                    builder.call_builtin(Builtin::PrintText, &[text]);
                }
            }
        }
    }
}

fn print(program: &Program, value: Value, builder: &mut Builder) {
    let integer = program.dialect.integer;
    if !program.inputs.is_empty() {
        let value = builder.widened(UnaryOperator::Widen, value);
        builder.call_builtin(Builtin::PrintInRow, &[value]);
    } else if program.base != Base::Decimal {
        let value = builder.widened(UnaryOperator::Widen, value);
        let style = builder.i32(integer.style(program.base).encode());
        builder.call_builtin(Builtin::PrintStyledLine, &[value, style]);
    } else if integer.is_signed() {
        let value = builder.widened(UnaryOperator::Widen, value);
        builder.call_builtin(Builtin::PrintIntegerLine, &[value]);
    } else {
        let value = builder.widened(UnaryOperator::WidenUnsigned, value);
        builder.call_builtin(Builtin::PrintUnsignedLine, &[value]);
    }
}
