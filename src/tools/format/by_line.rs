//! The layout of the languages whose line breaks are kept: IFJcode20, and the calculators, whose
//! output refers to lines by number.

use super::page::{LayoutStyle, Page, Spacing};
use super::spacing::Spacer;

pub(super) const STYLE: LayoutStyle = LayoutStyle { indent_byte: b' ', keeps_blank_lines: true };

pub(super) fn calculator(page: &mut Page) {
    let mut spacer = Spacer::for_calculator();
    let mut is_first = true;
    while let Some(token) = page.next() {
        // A line that a `\` continues has no line ending of its own.
        let is_continuation = !std::mem::take(&mut is_first) && !token.follows_line_end_token;
        if token.follows_line_end_token {
            spacer = Spacer::for_calculator();
        }
        let spacing = spacer.before(token);
        page.put(
            if token.is_on_new_line { Spacing::Line } else { spacing },
            if is_continuation { 4 } else { 0 },
        );
    }
}

/// Lays out IFJcode20. The header and the labels start at the margin, and other lines are indented.
pub(super) fn ifjcode(page: &mut Page) {
    page.put(Spacing::Line, 0);
    while let Some(token) = page.next() {
        let spacing = if token.is_on_new_line { Spacing::Line } else { Spacing::Space };
        page.put(spacing, if token.text.eq_ignore_ascii_case(b"LABEL") { 0 } else { 2 });
    }
}
