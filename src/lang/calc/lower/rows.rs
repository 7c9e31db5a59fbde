//! Lowers a program with inputs (`--each`) to a loop that runs once for each row of standard input.

use super::expressions::LowerExpression;
use super::statements::Lowering;
use crate::lang::calc::typed::Kind;
use crate::mir::{Builtin, Constant, Place};
use crate::runtime::style::Base;

/// Emits this loop around the program's statements:
/// ```text
/// start_rows(names, style)
/// while next_row() {
///     x = row_value(0)
///     …the body…
///     end_row()
/// }
/// ```
pub(super) fn for_each_row(lowering: &mut Lowering) {
    let whole_program = lowering.builder.origin;
    declare_variables(lowering);
    let &mut Lowering { program, ref globals, ref mut builder, .. } = lowering;
    let integer = program.dialect.integer;
    builder.origin = whole_program;
    let names = Vec::from_iter(program.input_names());
    let names = builder.constant(Constant::text(names.join(" ")));
    let style = builder.i32(integer.style(Base::Decimal).encode());
    builder.call_builtin(Builtin::StartRows, &[names, style]);

    let [test, row, end] = builder.new_blocks();
    builder.fall_into(test);
    let has_row = builder.builtin_value(Builtin::NextRow, &[]);
    builder.branch(has_row, row, end);

    builder.switch_to(row);
    for (number, &input) in (0..).zip(&program.inputs) {
        // An input that the program never uses has no global.
        let Some(&global) = globals.get(&(input, integer)) else { continue };
        let number = builder.i32(number);
        let value = builder.builtin_value(Builtin::RowValue, &[number]);
        let value = builder.narrowed(value, integer.ir_type());
        builder.store(Place::Global(global), value);
    }
    lowering.batches(&program.batches);
    let builder = &mut lowering.builder;
    builder.origin = whole_program;
    builder.call_builtin(Builtin::EndRow, &[]);
    builder.jump(test, &[]);
    builder.switch_to(end);
}

/// Declares the globals in advance, because the inputs are stored before the body is lowered.
fn declare_variables(lowering: &mut Lowering) {
    lowering.program.for_each_statement(|statement| {
        lowering.set_origin(statement.span());
        statement.expression.walk(&mut |node| {
            if node.kind == Kind::Variable {
                lowering.place(node.variable(), node.ty);
            }
        });
        if let Some(variable) = statement.assigned() {
            lowering.place(variable, statement.expression.ty);
        }
    });
}
