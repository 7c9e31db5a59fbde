//! The layout of the languages whose line breaks are kept: IFJcode20, and the calculators, whose
//! output refers to lines by number.

use super::page::{LayoutStyle, Page, Spacing};
use super::spacing::Spacer;

pub(super) const STYLE: LayoutStyle = LayoutStyle { indent_byte: b' ', keeps_blank_lines: true };

pub(super) fn calculator(page: &mut Page) {
    let mut spacer = Spacer::for_calculator();
    while let Some(token) = page.next() {
        if token.is_on_new_line {
            spacer = Spacer::for_calculator();
        }
        let spacing = spacer.before(token);
        page.put(if token.is_on_new_line { Spacing::Line } else { spacing }, 0);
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
