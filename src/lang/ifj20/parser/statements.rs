//! The grammar of statements.

use chumsky::prelude::*;

use super::expressions::{call, expression};
use super::{Input, Rule, Tree, invalid_line, line_end};
use crate::lang::ifj20::ast::{Block, Expression, For, Name, Operator, Statement, StatementKind};
use crate::lang::ifj20::lexer::Token;
use crate::lang::syntax::builder::{Extra, one_operator_of};
use crate::lang::syntax::expectation::Construct;

/// The parsers that the statement rules share. They are built once, and a clone copies a pointer.
struct Grammar<'a> {
    tree: Tree<'a>,
    expression: Rule<'a, Expression<'a>>,
    block: Rule<'a, Block<'a>>,
}

/// ```text
/// block = "{" EOL { statement } "}"
/// ```
pub(super) fn block<'a>(tree: Tree<'a>) -> Rule<'a, Block<'a>> {
    // Recovering with `empty()` records the error, and continues as if the token were present.
    let required = |token| just(token).ignored().recover_with(via_parser(empty()));
    // Blocks and statements contain each other, so `recursive` supplies a handle to this parser.
    recursive(|block| {
        let grammar = Grammar { tree, expression: expression(tree), block: block.boxed() };
        let opening = just(Token::OpenBrace).then(required(Token::LineEnd));
        let statements = grammar.statement().repeated().collect();
        statements.delimited_by(opening, required(Token::CloseBrace)).map_with(
            move |statements, extra| Block {
                statements: tree.list(statements),
                span: tree.tokens.cover(extra.span()),
            },
        )
    })
    .boxed()
}

impl<'a> Grammar<'a> {
    /// ```text
    /// statement = ( simple | if | for ) EOL
    /// ```
    fn statement(&self) -> Rule<'a, Statement<'a>> {
        // The line ending is part of this alternative, so a simple statement with extra tokens
        // after it is invalid as a whole, and its first part is not type-checked.
        let simple = self.spanned(self.simple()).then_ignore(just(Token::LineEnd));
        let compound = self.spanned(self.conditional().or(self.for_loop()));
        // An unindented `func` is not skipped, because it probably follows a forgotten `}`.
        let skipped =
            none_of(Token::Func).rewind().ignore_then(invalid_line(self.tree, &self.block));
        choice((simple, compound.then_ignore(line_end(&self.block))))
            .labelled(Construct::Statement)
            .recover_with(via_parser(self.spanned(skipped.map(StatementKind::Invalid))))
            .boxed()
    }

    /// ```text
    /// simple = call | define | assign | "return" [expressions]
    /// ```
    fn simple(&self) -> Rule<'a, StatementKind<'a>> {
        let values = self.tree.any_separated(self.expression.clone(), Token::Comma);
        choice((
            call(self.tree, self.expression.clone()).map(StatementKind::Call),
            self.define(),
            self.assign(),
            just(Token::Return).ignore_then(values).map(StatementKind::Return),
        ))
        .boxed()
    }

    /// ```text
    /// if  = arm { "else" arm } [ "else" block ]
    /// arm = "if" expression block
    /// ```
    fn conditional(&self) -> Rule<'a, StatementKind<'a>> {
        let arm = just(Token::If).ignore_then(self.expression.clone()).then(self.block.clone());
        let otherwise = just(Token::Else).ignore_then(self.block.clone());
        group((self.tree.separated(arm, Token::Else), otherwise.or_not()))
            .map(|(arms, otherwise)| StatementKind::If { arms, otherwise })
            .boxed()
    }

    /// ```text
    /// for = "for" [define] ";" expression ";" [assign] block
    /// ```
    fn for_loop(&self) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        group((
            just(Token::For).ignore_then(self.spanned(self.define()).or_not()),
            self.expression.clone().delimited_by(just(Token::Semicolon), just(Token::Semicolon)),
            self.spanned(self.assign()).or_not(),
            self.block.clone(),
        ))
        .map(move |(start, condition, step, body)| {
            StatementKind::For(tree.keep(For { start, condition, step, body }))
        })
        .boxed()
    }

    /// ```text
    /// define = names ":=" expressions
    /// ```
    fn define(&self) -> Rule<'a, StatementKind<'a>> {
        self.lists_around(Token::Define)
            .map(|(targets, values)| StatementKind::Define(targets, values))
            .boxed()
    }

    /// ```text
    /// assign = names "=" expressions | name ( "+=" | "-=" | "*=" | "/=" ) expression
    /// ```
    fn assign(&self) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let plain = self
            .lists_around(Token::Assign)
            .map(|(targets, values)| StatementKind::Assign(targets, values));
        let operator = one_operator_of(&[
            (Token::PlusAssign, Operator::ADD),
            (Token::MinusAssign, Operator::SUBTRACT),
            (Token::StarAssign, Operator::MULTIPLY),
            (Token::SlashAssign, Operator::DIVIDE),
        ]);
        let compound = group((tree.word(Token::Name), operator, self.expression.clone())).map(
            move |(target, operator, value)| {
                StatementKind::Compound(target, operator, tree.keep(value))
            },
        );
        plain.or(compound).boxed()
    }

    /// Parses a list of names, then `symbol`, then a list of expressions.
    fn lists_around(&self, symbol: Token) -> Rule<'a, (&'a [Name<'a>], &'a [Expression<'a>])> {
        let names = self.tree.separated(self.tree.word(Token::Name), Token::Comma);
        let values = self.tree.separated(self.expression.clone(), Token::Comma);
        names.then_ignore(just(symbol)).then(values).boxed()
    }

    /// Wraps the output of `kind` in a statement whose span covers the tokens that it consumed.
    fn spanned(
        &self,
        kind: impl Parser<'a, Input<'a>, StatementKind<'a>, Extra> + 'a,
    ) -> Rule<'a, Statement<'a>> {
        let tokens = self.tree.tokens;
        kind.map_with(|kind, extra| Statement { kind, span: tokens.cover(extra.span()) }).boxed()
    }
}
