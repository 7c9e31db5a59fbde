//! The layout of UDF: one statement on each line, and each `{` on the line of its header. Most line
//! breaks inside a statement are kept. A body without braces may stay on the line of its header.

use super::page::{LayoutStyle, Page, Spacing};
use super::spacing::{QuestionMark, Spacer};
use crate::lang::syntax::descend;

pub(super) const STYLE: LayoutStyle = LayoutStyle { indent_byte: b' ', keeps_blank_lines: false };
const INDENT: usize = 2;

/// The token at which [`put_until`] stops.
#[derive(Clone, Copy, PartialEq)]
enum Until {
    Semicolon,
    /// The `)` that closes a header.
    Parenthesis,
    /// The `;` or the `)` that ends a top-level declaration or function header.
    Either,
}

/// An open bracket.
struct Bracket {
    /// The indentation of the lines that start inside the bracket.
    indentation: usize,
    /// The indentation of the closing bracket if that starts a line, which it may do only if the
    /// opening bracket ends a line.
    closer_indentation: Option<usize>,
}

pub(super) fn lay_out(page: &mut Page) {
    let mut spacing = Spacing::Line;
    while page.next().is_some() {
        put_until(page, spacing, 0, Until::Either);
        spacing = Spacing::Line;
        match page.next_text() {
            b"{" => {
                block(page, Spacing::Space, 0);
                spacing = Spacing::Paragraph;
            }
            b";" => page.put(Spacing::Touch, 0),
            _ => {}
        }
    }
}

fn block(page: &mut Page, spacing: Spacing, indentation: usize) {
    let is_empty = is_empty_block(page);
    page.put(spacing, indentation);
    if is_empty {
        return page.put(Spacing::Touch, indentation);
    }
    while !matches!(page.next_text(), b"}" | b"") {
        statement(page, Spacing::Line, indentation + INDENT);
    }
    if page.upcoming().nth(1).is_some_and(|token| matches!(token.text, b"else" | b"elif")) {
        page.put_comments_before_else(indentation + INDENT, indentation);
    }
    page.put_closer(indentation + INDENT, indentation);
}

/// Returns whether the next block contains no code and is closed on the same line.
fn is_empty_block(page: &Page) -> bool {
    page.upcoming().nth(1).is_some_and(|token| token.text == b"}" && !token.is_on_new_line)
}

/// Places a statement, with `spacing` before its first token.
fn statement(page: &mut Page, spacing: Spacing, indentation: usize) {
    descend(|| match page.next_text() {
        b"{" => block(page, spacing, indentation),
        b"if" => conditional(page, spacing, indentation),
        b"for" => {
            put_until(page, spacing, indentation, Until::Parenthesis);
            body(page, indentation);
        }
        b"break" | b"continue" => {
            page.put(spacing, indentation);
            if page.next_text() == b";" {
                page.put(Spacing::Touch, indentation);
            }
        }
        _ => put_until(page, spacing, indentation, Until::Semicolon),
    })
}

fn conditional(page: &mut Page, mut spacing: Spacing, indentation: usize) {
    loop {
        put_until(page, spacing, indentation, Until::Parenthesis);
        let has_multiline_block = page.next_text() == b"{" && !is_empty_block(page);
        spacing = if has_multiline_block { Spacing::Space } else { Spacing::Line };
        body(page, indentation);
        match page.next_text() {
            b"elif" => {}
            b"else" => {
                page.put(spacing, indentation);
                // An `else if` continues the chain at the same indentation.
                if page.next_text() != b"if" {
                    return body(page, indentation);
                }
                spacing = Spacing::Space;
            }
            _ => return,
        }
    }
}

/// Places the body that follows a header. A nested `if` or `for` gets its own line, so that each
/// `else` is aligned with the `if` that it belongs to.
fn body(page: &mut Page, indentation: usize) {
    let Some(first) = page.next() else { return };
    if first.text == b"{" {
        block(page, Spacing::Space, indentation);
    } else if first.is_on_new_line || matches!(first.text, b"if" | b"for") {
        statement(page, Spacing::Line, indentation + INDENT);
    } else {
        statement(page, Spacing::Space, indentation);
    }
}

/// Places a header, a declaration or a simple statement.
fn put_until(page: &mut Page, first_spacing: Spacing, indentation: usize, mut until: Until) {
    let mut spacer = Spacer::new(QuestionMark::AddressOf);
    let mut brackets: Vec<Bracket> = Vec::new();
    let Some(first) = page.next() else { return };
    spacer.before(first);
    page.put(first_spacing, indentation);
    let mut last = first.text;
    while let Some(token) = page.next() {
        match last {
            b"(" | b"[" => brackets.push(Bracket::just_placed(token.is_on_new_line, page)),
            b"=" if until == Until::Either => until = Until::Semicolon,
            b")" if brackets.is_empty() && until != Until::Semicolon => return,
            b";" if brackets.is_empty() => return,
            _ => {}
        }
        let continued = brackets.last().map_or(indentation + 2 * INDENT, |open| open.indentation);
        let break_indentation = match token.text {
            b")" | b"]" => brackets.pop().and_then(|open| open.closer_indentation),
            b"," | b";" => None,
            _ => Some(continued),
        };
        let spacing = spacer.before(token);
        match break_indentation.filter(|_| token.is_on_new_line) {
            Some(indentation) => page.put(Spacing::Line, indentation),
            None => page.put(spacing, continued),
        }
        last = token.text;
    }
}

impl Bracket {
    /// Lines inside the bracket are aligned with its first item, which may start a new line.
    fn just_placed(is_item_on_new_line: bool, page: &Page) -> Self {
        if is_item_on_new_line {
            let outside = page.indentation();
            Self { indentation: outside + INDENT, closer_indentation: Some(outside) }
        } else {
            Self { indentation: page.column(), closer_indentation: None }
        }
    }
}
