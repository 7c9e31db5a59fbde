//! What the prompt colours in a line.

use super::lexer::{Token, lex};
use super::{Dialect, functions};
use crate::source::Span;

/// How the prompt may colour a token.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Highlight {
    Number,
    Function,
    Bracket,
    Comment,
    Invalid,
}

pub(crate) fn highlights(
    line: &[u8],
    dialect: Dialect,
) -> Vec<(Highlight, std::ops::Range<usize>)> {
    let tokens = lex(line, Span::from(0..line.len()), dialect);
    let highlight = |(index, token): (usize, &Token)| {
        let span = tokens.span(index);
        let highlight = match token {
            Token::Number => Highlight::Number,
            Token::Name if functions::find(span.of(line), dialect).is_some() => Highlight::Function,
            Token::Open | Token::Close | Token::OpenSquare | Token::CloseSquare => {
                Highlight::Bracket
            }
            Token::InvalidName | Token::InvalidNumber | Token::ForeignOperator | Token::Unknown => {
                Highlight::Invalid
            }
            _ => return None,
        };
        Some((highlight, span.start as usize..span.end as usize))
    };
    // A comment is whatever stands behind the last token, before the line end that `lex` adds.
    let end = tokens.gap_before(tokens.kinds.len() - 1).end as usize;
    let comment = line[end..].trim_ascii_start();
    let comment =
        (!comment.is_empty()).then(|| (Highlight::Comment, line.len() - comment.len()..line.len()));
    tokens.kinds.iter().enumerate().filter_map(highlight).chain(comment).collect()
}
