//! The grammar of statements.

use chumsky::prelude::*;

use super::expressions::{call, expression};
use super::{Rule, Tree, faulty_line, line_end};
use crate::lang::ifj20::ast::*;
use crate::lang::ifj20::lexer::Token;
use crate::lang::syntax::expectation::Construct;

/// ```text
/// block     = "{" EOL { statement EOL } "}"
/// statement = define | assign | call | if | for | "return" [expressions]
/// if        = "if" expression block { "else" "if" expression block } [ "else" block ]
/// for       = "for" [define] ";" expression ";" [assign] block
/// ```
pub(super) fn block<'a>(tree: Tree<'a>) -> Rule<'a, Block<'a>> {
    let expression = expression(tree);
    let expressions = tree.separated(expression.clone(), Token::Comma).boxed();
    let (define, assign) = assignments(tree, &expression, &expressions);
    let spanned = move |kind, tokens| Statement { kind, span: tree.tokens.cover(tokens) };
    recursive(|block| {
        let arm = just(Token::If).ignore_then(expression.clone()).then(block.clone());
        let conditional = tree
            .separated(arm, Token::Else)
            .then(just(Token::Else).ignore_then(block.clone()).or_not());
        let clause = |rule: &Rule<'a, StatementKind<'a>>| {
            rule.clone().map_with(move |kind, extra| spanned(kind, extra.span())).or_not()
        };
        let condition =
            expression.clone().delimited_by(just(Token::Semicolon), just(Token::Semicolon));
        let repetition =
            group((just(Token::For), clause(&define), condition, clause(&assign), block.clone()));
        let simple = choice((
            call(tree, expression.clone()).map(StatementKind::Call),
            define.clone(),
            assign.clone(),
            just(Token::Return)
                .ignore_then(expressions.clone().or_not())
                .map(|values| StatementKind::Return(values.unwrap_or_default())),
        ));
        // A simple statement with something behind it is faulty as a whole, lest its start be checked.
        let statement = choice((
            simple
                .map_with(move |kind, extra| spanned(kind, extra.span()))
                .then_ignore(just(Token::LineEnd)),
            choice((
                conditional.map(|(arms, otherwise)| StatementKind::If { arms, otherwise }),
                repetition.map(move |(_, start, condition, step, body)| {
                    StatementKind::For(tree.arena.alloc(For { start, condition, step, body }))
                }),
            ))
            .map_with(move |kind, extra| spanned(kind, extra.span()))
            .then_ignore(line_end(block.clone())),
        ));
        let faulty = none_of(Token::Func).rewind().ignore_then(faulty_line(tree, block));
        let statement =
            statement.labelled(Construct::Statement).recover_with(via_parser(faulty.map_with(
                move |names, extra| spanned(StatementKind::Faulty(names), extra.span()),
            )));
        let required = |token| just(token).ignored().recover_with(via_parser(empty()));
        just(Token::OpenBrace)
            .ignore_then(required(Token::LineEnd))
            .ignore_then(statement.repeated().collect())
            .then_ignore(required(Token::CloseBrace))
            .map_with(move |statements, extra| Block {
                statements: tree.list(statements),
                span: tree.tokens.cover(extra.span()),
            })
    })
    .boxed()
}

/// ```text
/// define = names ":=" expressions
/// assign = names "=" expressions | name ("+=" | "-=" | "*=" | "/=") expression
/// ```
fn assignments<'a>(
    tree: Tree<'a>,
    expression: &Rule<'a, Expression<'a>>,
    expressions: &Rule<'a, &'a [Expression<'a>]>,
) -> (Rule<'a, StatementKind<'a>>, Rule<'a, StatementKind<'a>>) {
    let with_symbol = |symbol| {
        tree.separated(tree.word(Token::Name), Token::Comma)
            .then_ignore(just(symbol))
            .then(expressions.clone())
    };
    let operator = choice([
        tree.symbol(Token::PlusAssign, Operator::ADD),
        tree.symbol(Token::MinusAssign, Operator::SUBTRACT),
        tree.symbol(Token::StarAssign, Operator::MULTIPLY),
        tree.symbol(Token::SlashAssign, Operator::DIVIDE),
    ]);
    let compound = group((tree.word(Token::Name), operator, expression.clone())).map(
        move |(target, (operator, _), value)| {
            StatementKind::Compound(target, operator, tree.arena.alloc(value))
        },
    );
    let define =
        with_symbol(Token::Define).map(|(targets, values)| StatementKind::Define(targets, values));
    let assign =
        with_symbol(Token::Assign).map(|(targets, values)| StatementKind::Assign(targets, values));
    (define.boxed(), assign.or(compound).boxed())
}
