//! Lowers a program with inputs (`--each`) to a loop that runs once for each row of standard input.

use super::arithmetic::convert;
use super::statements::Lowering;
use crate::mir::{Builtin, Constant};
use crate::runtime::style::Base;

/// Emits this loop around the program's statements:
/// ```text
/// …the output of `--begin`…
/// start_rows(names, style)
/// while next_row() {
///     x = row_value(0)
///     …the body…
///     end_row()
/// }
/// …the code of `--end`…
/// ```
pub(super) fn for_each_row(lowering: &mut Lowering) {
    let whole_program = lowering.builder.origin;
    let program = lowering.program;
    if !program.begin_output.is_empty() {
        lowering.print_text(program.begin_output.clone());
    }
    let builder = &mut lowering.builder;
    let integer = program.dialect.integer;
    let names = Vec::from_iter(program.input_names());
    let names = builder.constant(Constant::text(names.join(" ")));
    let style = builder.i32(integer.style(Base::Decimal).encode());
    builder.call_builtin(Builtin::StartRows, &[names, style]);
    let settings = &program.settings;
    let columns = Vec::from_iter(settings.columns.iter().map(u32::to_string)).join(" ");
    let options = [
        Constant::text(columns),
        Constant::I32(settings.input_radix.unwrap_or(10)),
        Constant::Bool(settings.skips_bad_rows),
    ];
    let options = options.map(|option| builder.constant(option));
    builder.call_builtin(Builtin::SetRowOptions, &options);

    let [test, row, end] = builder.new_blocks();
    builder.fall_into(test);
    let has_row = builder.builtin_value(Builtin::NextRow, &[]);
    builder.branch(has_row, row, end);

    builder.switch_to(row);
    for (number, &input) in (0..).zip(&program.inputs) {
        let place = lowering.place(input, integer);
        let builder = &mut lowering.builder;
        let number = builder.i32(number);
        let value = builder.builtin_value(Builtin::RowValue, &[number]);
        let value = builder.narrowed(value, integer.ir_type());
        builder.store(place, value);
    }
    lowering.batches(&program.batches);
    lowering.builder.origin = whole_program;
    carry_variables(lowering);
    // If the rows only add to a total, the output is not one empty line for each.
    if std::mem::take(&mut lowering.has_printed) || settings.begin.or(settings.end).is_none() {
        lowering.builder.call_builtin(Builtin::EndRow, &[]);
    }
    lowering.builder.jump(test, &[]);

    lowering.builder.switch_to(end);
    if let Some(file) = settings.end {
        lowering.file = file;
        lowering.batches(&program.end_batches);
        lowering.builder.origin = whole_program;
        if lowering.has_printed {
            lowering.builder.call_builtin(Builtin::EndRow, &[]);
        }
    }
}

/// Converts each variable that the next row reads back to the type that it has when a row starts.
fn carry_variables(lowering: &mut Lowering) {
    for &(variable, after) in &lowering.program.carried {
        if let Some((before, _)) = lowering.program.initial_value(variable)
            && before != after
        {
            let [from, to] = [after, before].map(|ty| lowering.place(variable, ty));
            let builder = &mut lowering.builder;
            let value = builder.load(from, after.ir_type());
            let value = convert(builder, value, after, before);
            builder.store(to, value);
        }
    }
}
