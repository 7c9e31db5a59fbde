//! The syntax tree node that error recovery creates for an invalid declaration or statement.

use chumsky::span::SimpleSpan;

use super::builder::{Name, TreeBuilder};
use super::nesting::TokenRole;
use super::repair::Syntax;
use crate::source::Span;

#[derive(Clone, Copy)]
pub(crate) struct Skipped<'a, Block> {
    /// The names that the skipped code might declare. Their uses must not be reported as undefined.
    pub maybe_declared: &'a [Name<'a>],
    /// The function that the skipped code clearly declares. Only the editor's index uses this field
    /// and the following ones.
    pub function: Option<Name<'a>>,
    /// The variables that the skipped code clearly declares.
    pub variables: &'a [Name<'a>],
    /// The end offset of the first `;`, or else of the last token before any block.
    clause_end: u32,
    pub first_word: &'a [u8],
    pub blocks: &'a [Block],
    pub span: Span,
}

impl<Block> Skipped<'_, Block> {
    /// Returns whether the variables are local to the skipped code, as in a function or a loop.
    pub fn is_scope(&self) -> bool {
        self.function.is_some() || self.first_word == b"for" || !self.blocks.is_empty()
    }

    /// Returns the span from the name of `variable` to the point from which it can be used.
    pub fn declaration_of(&self, variable: Name) -> Span {
        Span { start: variable.span.start, end: self.clause_end.max(variable.span.end) }
    }
}

impl<'a, Kind: Syntax> TreeBuilder<'a, Kind> {
    /// Builds the node for the tokens in `range`. `may_declare` and `declares` are called with the
    /// token index of each name before the first `{`.
    pub fn skipped<Block: Copy>(
        self,
        range: SimpleSpan,
        blocks: Vec<Block>,
        may_declare: impl Fn(usize) -> bool,
        declares: impl Fn(usize) -> bool,
    ) -> &'a Skipped<'a, Block> {
        let tokens = self.tokens;
        let head = || {
            range
                .into_range()
                .take_while(|&index| tokens.kinds[index].role() != TokenRole::OpenBlock)
        };
        let names = || head().filter(|&index| tokens.kinds[index] == Kind::NAME);
        let list = |indices: Vec<usize>| {
            self.list(indices.into_iter().map(|index| self.name_at(index)).collect())
        };
        let (functions, variables): (Vec<_>, Vec<_>) = names()
            .filter(|&index| declares(index))
            .partition(|&index| tokens.word(index + 1) == b"(");
        let clause_end = head().find(|&index| tokens.word(index) == b";").or(head().last());
        self.keep(Skipped {
            maybe_declared: list(names().filter(|&index| may_declare(index)).collect()),
            function: functions.first().map(|&index| self.name_at(index)),
            variables: list(variables),
            clause_end: tokens.span(clause_end.unwrap_or(range.start)).end,
            first_word: tokens.span(range.start).of(tokens.text),
            blocks: self.list(blocks),
            span: tokens.cover(range),
        })
    }
}
