//! The grammar rules for statements, with error recovery inside blocks.

use chumsky::prelude::*;

use super::{Grammar, Input, Rule, parenthesised};
use crate::lang::syntax::builder::Extra;
use crate::lang::syntax::expectation::Construct;
use crate::lang::udf::ast::{Expression, For, Statement, StatementKind, Variable};
use crate::lang::udf::lexer::Token;

/// The first clause of a `for`: either declarations or expressions. The other list is empty.
type Start<'a> = (&'a [Variable<'a>], &'a [Expression<'a>]);

impl<'a> Grammar<'a> {
    /// ```text
    /// statement = if | for | jump | simple | block
    /// ```
    pub(super) fn statement(&self) -> Rule<'a, Statement<'a>> {
        recursive(|statement| {
            let statement = statement.boxed();
            let block = self.block(statement.clone());
            let skipped = self.skip_invalid(block.clone()).map(StatementKind::Invalid);
            let kind = choice((
                self.conditional(statement.clone()),
                self.for_loop(statement),
                self.jump(),
                self.simple(),
            ));
            // If no alternative matches, the error is recorded and the skipped tokens become an
            // `Invalid` statement, so parsing continues with the next statement.
            self.spanned(kind)
                .or(block)
                .labelled(Construct::Statement)
                .recover_with(via_parser(self.spanned(skipped)))
        })
        .boxed()
    }

    /// ```text
    /// block = "{" { statement } "}"
    /// ```
    pub(super) fn block(&self, statement: Rule<'a, Statement<'a>>) -> Rule<'a, Statement<'a>> {
        let tree = self.tree;
        // `empty()` always succeeds, so a missing `}` is reported and the block still parses.
        let closing = just(Token::CloseBrace).ignored().recover_with(via_parser(empty()));
        let statements =
            statement.repeated().collect().delimited_by(just(Token::OpenBrace), closing);
        self.spanned(statements.map(move |statements| StatementKind::Block(tree.list(statements))))
    }

    /// ```text
    /// if  = "if" arm { "elif" arm } [ "else" statement ]
    /// arm = "(" expression ")" statement
    /// ```
    fn conditional(&self, statement: Rule<'a, Statement<'a>>) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let arm = parenthesised(self.expression.clone()).then(statement.clone());
        let otherwise = just(Token::Else).ignore_then(statement).map(move |body| tree.keep(body));
        // `or_not` is greedy, so a dangling `else` belongs to the innermost `if`.
        just(Token::If)
            .ignore_then(tree.separated(arm, Token::Elif))
            .then(otherwise.or_not())
            .map(|(arms, otherwise)| StatementKind::If { arms, otherwise })
            .boxed()
    }

    /// ```text
    /// for = "for" "(" start ";" [expressions] ";" [expressions] ")" statement
    /// ```
    fn for_loop(&self, statement: Rule<'a, Statement<'a>>) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let expressions = tree.any_separated(self.expression.clone(), Token::Comma);
        group((
            just([Token::For, Token::Open]),
            self.start().then_ignore(just(Token::ClauseEnd)),
            expressions.clone().then_ignore(just(Token::ClauseEnd)),
            expressions.then_ignore(just(Token::Close)),
            statement,
        ))
        .map(move |(_, (variables, start), conditions, steps, body)| {
            StatementKind::For(tree.keep(For { variables, start, conditions, steps, body }))
        })
        .boxed()
    }

    /// ```text
    /// start = variable { "," variable } | [expressions]
    /// ```
    fn start(&self) -> Rule<'a, Start<'a>> {
        let variables = self.tree.separated(self.variable(), Token::Comma);
        let expressions = self.tree.any_separated(self.expression.clone(), Token::Comma);
        choice((
            variables.map(|variables| (variables, [].as_slice())),
            expressions.map(|expressions| ([].as_slice(), expressions)),
        ))
        .boxed()
    }

    /// ```text
    /// jump = ( "break" | "continue" ) [";"]
    /// ```
    fn jump(&self) -> Rule<'a, StatementKind<'a>> {
        choice((
            just(Token::Break).to(StatementKind::Break),
            just(Token::Continue).to(StatementKind::Continue),
        ))
        .then_ignore(just(Token::Semicolon).or_not())
        .boxed()
    }

    /// ```text
    /// simple = ( variable | write | "return" [expression] | expression ) ";"
    /// write  = ( "write" | "writeln" ) expressions
    /// ```
    fn simple(&self) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let value = self.expression.clone().map(move |value| tree.keep(value));
        let write = one_of([Token::Write, Token::Writeln])
            .then(tree.separated(self.expression.clone(), Token::Comma))
            .map(|(token, items)| StatementKind::Write {
                items,
                ends_line: token == Token::Writeln,
            });
        choice((
            self.variable().map(move |variable| StatementKind::Declare(tree.keep(variable))),
            write,
            just(Token::Return).ignore_then(value.clone().or_not()).map(StatementKind::Return),
            value.map(StatementKind::Evaluate),
        ))
        .then_ignore(just(Token::Semicolon))
        .boxed()
    }

    /// Wraps the output of `kind` in a statement whose span covers the tokens that `kind` consumed.
    fn spanned(
        &self,
        kind: impl Parser<'a, Input<'a>, StatementKind<'a>, Extra> + 'a,
    ) -> Rule<'a, Statement<'a>> {
        let tokens = self.tree.tokens;
        kind.map_with(|kind, extra| Statement { kind, span: tokens.cover(extra.span()) }).boxed()
    }
}
