//! Builds a line of a calculator program's output from several values. The line is written only
//! when it is complete, so that a row of input that fails prints nothing.

use super::style::{self, Style};
use super::text::Text;
use super::{ProgramState, output};

pub(super) static LINE: ProgramState<Vec<u8>> = ProgramState::new(Vec::new());

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_field(value: i64, style: i32) {
    LINE.with(|line| Style::decode(style).append_field(value, line));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_print_label(label: Text) {
    // SAFETY: compiled code passes live texts.
    let label = unsafe { label.bytes() };
    LINE.with(|line| style::append_label(label, line));
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_end_row() {
    // Writing may suspend the program and swap `LINE` out (see `hosted`), so the text is taken out
    // of it meanwhile.
    let mut text = LINE.with(std::mem::take);
    style::end_fields(&mut text);
    output::write(&text);
    text.clear();
    LINE.exchange(&mut text);
}
