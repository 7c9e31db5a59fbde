//! IFJ20, indented as gofmt would. Its grammar fixes where statements and braces break the line.

use super::page::{Page, Spacing, Style, Token};
use super::spacing::{QuestionMark, Spacer};
use crate::driver::Highlight;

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
        if rest_of_statement(page, first, depth).word == b"{" {
            depth += 1;
        }
    }
    page.put_comments(Spacing::Paragraph, 0);
}

/// Places the tokens up to the next line end that the grammar sees, and gives the last.
fn rest_of_statement<'a>(page: &mut Page<'a>, first: Token<'a>, depth: usize) -> Token<'a> {
    let mut spacer = Spacer::new(QuestionMark::Choice);
    spacer.before(first);
    let mut stretches = Vec::new();
    if first.word == b"return" && has_several_broken_results(page) {
        stretches.push(Stretch::List);
    }
    let mut last = first;
    // What a break before the next token would start. Elsewhere, gofmt joins the lines.
    let mut breakable = None;
    while let Some(token) = page.next().filter(|token| !token.follows_line_end_token) {
        let operator = precedence(token.word).filter(|_| spacer.follows_operand());
        let mut spacing = spacer.before(token);
        let mut indentation = depth;
        if token.is_on_new_line {
            if let Some(stretch) = breakable.filter(|_| token.word != b")") {
                spacing = Spacing::Line;
                stretches.extend((stretches.last() != Some(&stretch)).then_some(stretch));
            }
            indentation += stretches.iter().filter(|&&each| each != Stretch::Parentheses).count();
        }
        page.put(spacing, indentation);

        while stretches.pop_if(|stretch| stretch.ends_at(token.word, operator)).is_some() {}
        match token.word {
            b"(" => stretches.push(Stretch::Parentheses),
            b")" => drop(stretches.pop()),
            _ => {}
        }
        breakable = match token.word {
            b"(" if last.highlight == Highlight::Function => Some(Stretch::List),
            b"," | b"=" | b":=" | b"+=" | b"-=" | b"*=" | b"/=" => Some(Stretch::List),
            _ => operator.map(Stretch::Operand),
        };
        last = token;
    }
    last
}

impl Stretch {
    /// `operator` is the word's precedence, if it stands between two operands.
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
fn has_several_broken_results(page: &Page) -> bool {
    let mut depth = 0usize;
    let mut starts_result = false;
    let mut is_broken = false;
    let mut follows_broken_result = false;
    for token in page.upcoming().take_while(|token| !token.follows_line_end_token) {
        if token.is_on_new_line && (starts_result || follows_broken_result) {
            return true;
        }
        is_broken |= token.is_on_new_line;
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
