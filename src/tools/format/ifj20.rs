//! IFJ20, indented as gofmt would. Its grammar fixes where statements and braces break the line.

use super::page::{Page, Spacing, Style, Token};
use super::spacing::{QuestionMark, Spacer};
use crate::lang::syntax::lexemes::Highlight;

pub(super) const STYLE: Style = Style { blank: b'\t', keeps_line_numbers: false };

/// What a line break inside a statement indents by one tab, until that ends.
#[derive(Clone, Copy, PartialEq)]
enum Stretch {
    /// Not indented itself; it ends the stretches inside it.
    Parentheses,
    /// The rest of a list.
    List,
    /// The right operand of an operator with this precedence.
    Operand(u8),
}

pub(super) fn lay_out(page: &mut Page) {
    let mut depth = 0usize;
    while let Some(first) = page.next() {
        if first.word == b"}" {
            depth = depth.saturating_sub(1);
            page.put_closer(depth + 1, depth);
        } else {
            page.put(if depth == 0 { Spacing::Paragraph } else { Spacing::Line }, depth);
        }
        let steps = steps(page, first);
        put_steps(page, first, &steps, depth);
        if steps.last().is_some_and(|last| last.token.word == b"{") {
            depth += 1;
        }
    }
    page.put_comments(Spacing::Paragraph, 0);
}

/// A token of a statement, other than its first.
struct Step<'a> {
    token: Token<'a>,
    spacing: Spacing,
    /// Its precedence, if it stands between two operands.
    operator: Option<u8>,
    /// What the line break before it starts, if there is one that stays.
    starts: Option<Stretch>,
}

/// The tokens behind `first`, up to the next line end that the grammar sees.
fn steps<'a>(page: &Page<'a>, first: Token<'a>) -> Vec<Step<'a>> {
    let mut spacer = Spacer::new(QuestionMark::Choice);
    spacer.before(first);
    let mut steps = Vec::new();
    let mut previous = first;
    // What a break before the next token would start. Elsewhere, gofmt joins the lines.
    let mut breakable = None;
    for token in page.upcoming().take_while(|token| !token.follows_line_end_token) {
        let operator = precedence(token.word).filter(|_| spacer.follows_operand());
        let starts = breakable.filter(|_| token.is_on_new_line && token.word != b")");
        steps.push(Step { token, spacing: spacer.before(token), operator, starts });
        breakable = match token.word {
            b"(" if previous.highlight == Highlight::Function => Some(Stretch::List),
            b"," | b"=" | b":=" | b"+=" | b"-=" | b"*=" | b"/=" => Some(Stretch::List),
            _ => operator.map(Stretch::Operand),
        };
        previous = token;
    }
    steps
}

fn put_steps(page: &mut Page, first: Token, steps: &[Step], depth: usize) {
    let mut stretches = Vec::new();
    if first.word == b"return" && has_several_broken_results(steps) {
        stretches.push(Stretch::List);
    }
    for &Step { token, spacing, operator, starts } in steps {
        stretches.extend(starts.filter(|stretch| stretches.last() != Some(stretch)));
        let mut indentation = depth;
        if token.is_on_new_line {
            indentation += stretches.iter().filter(|&&each| each != Stretch::Parentheses).count();
        }
        page.put(if starts.is_some() { Spacing::Line } else { spacing }, indentation);

        while stretches.pop_if(|stretch| stretch.ends_at(token.word, operator)).is_some() {}
        match token.word {
            b"(" => stretches.push(Stretch::Parentheses),
            b")" => drop(stretches.pop()),
            _ => {}
        }
    }
}

impl Stretch {
    fn ends_at(self, word: &[u8], operator: Option<u8>) -> bool {
        match (self, operator) {
            (Stretch::Parentheses, _) => false,
            (Stretch::Operand(own), Some(next)) => next <= own,
            (Stretch::Operand(_), None) if word == b"," => true,
            _ => matches!(word, b")" | b";" | b"=" | b":="),
        }
    }
}

/// Whether the lines of a `return` break between its results, or within two of them. Then gofmt
/// indents the whole list.
fn has_several_broken_results(steps: &[Step]) -> bool {
    let mut depth = 0usize;
    let mut starts_result = false;
    let mut is_broken = false;
    let mut follows_broken_result = false;
    for Step { token, starts, .. } in steps {
        if starts.is_some() && (starts_result || follows_broken_result) {
            return true;
        }
        is_broken |= starts.is_some();
        match token.word {
            b"(" => depth += 1,
            b")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        starts_result = token.word == b"," && depth == 0;
        follows_broken_result |= starts_result && is_broken;
    }
    false
}

fn precedence(word: &[u8]) -> Option<u8> {
    match word {
        b"||" => Some(1),
        b"&&" => Some(2),
        b"==" | b"!=" | b"<" | b"<=" | b">" | b">=" => Some(3),
        b"+" | b"-" => Some(4),
        b"*" | b"/" => Some(5),
        _ => None,
    }
}
