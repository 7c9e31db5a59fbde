//! The loop in which a program with inputs runs.

use super::part::Surroundings;
use crate::mir::{Builder, Builtin, Constant, Place};

/// ```text
/// start_rows(names, style)
/// while next_row() {
///     x = row_value(0)
///     …the body…
///     end_row()
/// }
/// ```
pub(super) fn for_each_row(
    surroundings: &Surroundings,
    builder: &mut Builder,
    body: impl FnOnce(&mut Builder),
) {
    let Surroundings { program, globals, .. } = surroundings;
    let integer = program.dialect.integer;
    let whole_program = builder.origin;
    let names = Vec::from_iter(program.input_names());
    let names = builder.constant(Constant::text(names.join(" ")));
    let style = builder.i32(integer.style(program.base).encode());
    builder.call_builtin(Builtin::StartRows, &[names, style]);

    let [test, row, end] = builder.new_blocks();
    builder.fall_into(test);
    let has_row = builder.builtin_value(Builtin::NextRow, &[]);
    builder.branch(has_row, row, end);

    builder.switch_to(row);
    for (number, input) in (0..).zip(&program.inputs) {
        // An input that the program never names has no global.
        let Some(&global) = globals.get(input) else { continue };
        let number = builder.i32(number);
        let value = builder.builtin_value(Builtin::RowValue, &[number]);
        let value = builder.narrowed(value, integer.in_ir());
        builder.store(Place::Global(global), value);
    }
    body(builder);
    builder.origin = whole_program;
    builder.call_builtin(Builtin::EndRow, &[]);
    builder.jump(test, &[]);
    builder.switch_to(end);
}
