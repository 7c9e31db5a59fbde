//! The layout of IFJ20, which is indented as gofmt would indent it. The grammar determines where
//! statements and braces break the line.

use super::page::{LayoutStyle, Page, Spacing, Token};
use super::spacing::{QuestionMark, Spacer};
use crate::lang::syntax::lexemes::Highlight;

pub(super) const STYLE: LayoutStyle = LayoutStyle { indent_byte: b'\t', keeps_blank_lines: false };

/// A part of a statement that can continue over several lines. After a line break inside it, lines
/// are indented by one more tab until the part ends.
#[derive(Clone, Copy, PartialEq)]
enum Continuation {
    /// A pair of parentheses. It adds no indentation, but ends the continuations inside it.
    Parentheses,
    /// The rest of a list.
    List,
    /// The right operand of an operator with this precedence.
    Operand(u8),
}

pub(super) fn lay_out(page: &mut Page) {
    let mut depth = 0usize;
    while let Some(first) = page.next() {
        if first.text == b"}" {
            depth = depth.saturating_sub(1);
            page.put_closer(depth + 1, depth);
        } else {
            page.put(if depth == 0 { Spacing::Paragraph } else { Spacing::Line }, depth);
        }
        let planned = plan_line(page, first);
        put_planned(page, first, &planned, depth);
        if planned.last().is_some_and(|last| last.token.text == b"{") {
            depth += 1;
        }
    }
    page.put_comments(Spacing::Paragraph, 0);
}

/// A token of a statement, other than its first.
struct PlannedToken<'a> {
    token: Token<'a>,
    spacing: Spacing,
    /// The token's precedence, if it is a binary operator.
    operator: Option<u8>,
    /// The continuation that starts here, if a line break that is kept precedes the token.
    starts: Option<Continuation>,
}

/// Plans the tokens that follow `first`, up to the next line ending that is a token of the grammar.
fn plan_line<'a>(page: &Page<'a>, first: Token<'a>) -> Vec<PlannedToken<'a>> {
    let mut spacer = Spacer::new(QuestionMark::Conditional);
    spacer.before(first);
    let mut planned = Vec::new();
    let mut previous = first;
    // This is the continuation that a line break before the next token would start. Where it is
    // `None`, gofmt joins the lines.
    let mut breakable = None;
    for token in page.upcoming().take_while(|token| !token.follows_line_end_token) {
        let operator = precedence(token.text).filter(|_| spacer.follows_operand());
        let starts = breakable.filter(|_| token.is_on_new_line && token.text != b")");
        planned.push(PlannedToken { token, spacing: spacer.before(token), operator, starts });
        breakable = match token.text {
            b"(" if previous.highlight == Highlight::Function => Some(Continuation::List),
            b"," | b"=" | b":=" | b"+=" | b"-=" | b"*=" | b"/=" => Some(Continuation::List),
            _ => operator.map(Continuation::Operand),
        };
        previous = token;
    }
    planned
}

/// Places the planned tokens, with a stack of the open continuations to determine the indentation.
fn put_planned(page: &mut Page, first: Token, planned: &[PlannedToken], depth: usize) {
    let mut continuations = Vec::new();
    if first.text == b"return" && has_several_broken_results(planned) {
        continuations.push(Continuation::List);
    }
    for &PlannedToken { token, spacing, operator, starts } in planned {
        continuations.extend(starts.filter(|new| continuations.last() != Some(new)));
        let mut indentation = depth;
        if token.is_on_new_line {
            indentation +=
                continuations.iter().filter(|&&each| each != Continuation::Parentheses).count();
        }
        page.put(if starts.is_some() { Spacing::Line } else { spacing }, indentation);

        while continuations.pop_if(|open| open.ends_at(token.text, operator)).is_some() {}
        match token.text {
            b"(" => continuations.push(Continuation::Parentheses),
            b")" => drop(continuations.pop()),
            _ => {}
        }
    }
}

impl Continuation {
    fn ends_at(self, text: &[u8], operator: Option<u8>) -> bool {
        match (self, operator) {
            (Continuation::Parentheses, _) => false,
            (Continuation::Operand(own), Some(next)) => next <= own,
            (Continuation::Operand(_), None) if text == b"," => true,
            _ => matches!(text, b")" | b";" | b"=" | b":="),
        }
    }
}

/// Returns whether a `return` has a line break between its results, or inside two of them. In that
/// case gofmt indents the whole list.
fn has_several_broken_results(planned: &[PlannedToken]) -> bool {
    let mut depth = 0usize;
    let mut starts_result = false;
    let mut is_broken = false;
    let mut follows_broken_result = false;
    for PlannedToken { token, starts, .. } in planned {
        if starts.is_some() && (starts_result || follows_broken_result) {
            return true;
        }
        is_broken |= starts.is_some();
        match token.text {
            b"(" => depth += 1,
            b")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        starts_result = token.text == b"," && depth == 0;
        follows_broken_result |= starts_result && is_broken;
    }
    false
}

fn precedence(text: &[u8]) -> Option<u8> {
    match text {
        b"||" => Some(1),
        b"&&" => Some(2),
        b"==" | b"!=" | b"<" | b"<=" | b">" | b">=" => Some(3),
        b"+" | b"-" => Some(4),
        b"*" | b"/" => Some(5),
        _ => None,
    }
}
