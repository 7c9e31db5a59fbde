//! What a parser's recovery keeps of a declaration or a statement that does not parse.

use chumsky::span::SimpleSpan;

use super::builder::{Name, TreeBuilder};
use super::nesting::Role;
use super::repair::Syntax;
use crate::source::Span;

#[derive(Clone, Copy)]
pub(crate) struct Skipped<'a, Block> {
    /// It may have been meant to declare these, so no report may depend on them.
    pub doubtful: &'a [Name<'a>],
    /// The rest is for the index. These it plainly declares.
    pub function: Option<Name<'a>>,
    pub variables: &'a [Name<'a>],
    /// Where its first clause ends.
    clause_end: u32,
    pub first_word: &'a [u8],
    pub blocks: &'a [Block],
    pub span: Span,
}

impl<Block> Skipped<'_, Block> {
    /// Whether its variables end with it, as those of a function or a loop do.
    pub fn is_scope(&self) -> bool {
        self.function.is_some() || self.first_word == b"for" || !self.blocks.is_empty()
    }

    /// From one of its variables up to where that can be used.
    pub fn declaration_of(&self, variable: Name) -> Span {
        Span { start: variable.span.start, end: self.clause_end.max(variable.span.end) }
    }
}

impl<'a, Kind: Syntax> TreeBuilder<'a, Kind> {
    /// The two tests are given the index of each name before the first `{`.
    pub fn skipped<Block: Copy>(
        self,
        range: SimpleSpan,
        blocks: Vec<Block>,
        may_declare: impl Fn(usize) -> bool,
        declares: impl Fn(usize) -> bool,
    ) -> &'a Skipped<'a, Block> {
        let tokens = self.tokens;
        let head = || {
            range.into_range().take_while(|&index| tokens.kinds[index].role() != Role::OpenBlock)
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
            doubtful: list(names().filter(|&index| may_declare(index)).collect()),
            function: functions.first().map(|&index| self.name_at(index)),
            variables: list(variables),
            clause_end: tokens.span(clause_end.unwrap_or(range.start)).end,
            first_word: tokens.span(range.start).of(tokens.text),
            blocks: self.list(blocks),
            span: tokens.cover(range),
        })
    }
}
