//! The grammar of declarations and statements, with recovery.
//!
//! A faulty statement is skipped to its `;` or past its block. A block never fails once it is open,
//! so no block is parsed twice, however deep it lies.

mod expressions;

use chumsky::prelude::*;

use super::ast::*;
use super::lexer::Token;
use super::literals;
use super::types::Type;
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::Construct;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// ```text
/// file = item { item }
/// item = [ "public" | "forward" ] type name ( [ "=" expression ] ";" | "(" [parameters] ")" [block] )
/// ```
/// Also tolerated: `forward` after the type, and `;` after a header without a body.
pub(super) fn file<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, &'a [Item<'a>], Extra> {
    let (expression, written_type) = (expressions::expression(tree), written_type(tree));
    let block = block(tree, &expression, &written_type);
    let qualifier =
        just(Token::Public).to(Qualifier::Public).or(just(Token::Forward).to(Qualifier::Forward));
    let head = choice((
        qualifier.then(written_type.clone()),
        written_type
            .clone()
            .then(just(Token::Forward).to(Qualifier::Forward).or_not())
            .map(|(written, qualifier)| (qualifier.unwrap_or(Qualifier::Private), written)),
    ))
    .then(tree.word(Token::Name));
    let parameter = written_type.then(tree.word(Token::Name)).map(|(written, name)| Variable {
        written,
        name,
        initialiser: None,
    });
    let parameters = parenthesised(
        tree.separated(parameter, Token::Comma).or_not().map(Option::unwrap_or_default),
    );
    let body =
        block
            .clone()
            .map(move |body| Some(&*tree.arena.alloc(body)))
            .or(just(Token::Semicolon).or_not().to(None));
    let function = head.clone().then(parameters).then(body).map(
        |((((qualifier, result), name), parameters), body)| {
            Item::Function(qualifier, Function { result, name, parameters, body })
        },
    );
    let variable = head
        .then(initialiser(tree, &expression))
        .then_ignore(just(Token::Semicolon))
        .map(|(((qualifier, written), name), initialiser)| {
            Item::Variable(qualifier, Variable { written, name, initialiser })
        });
    let skipped = faulty(tree, block).or(just(Token::CloseBrace).to(&[][..])).map(Item::Faulty);
    let item =
        function.or(variable).labelled(Construct::Declaration).recover_with(via_parser(skipped));
    item.repeated().at_least(1).collect().map(move |items| tree.list(items))
}

fn parenthesised<'a, T>(
    inner: impl Parser<'a, Input<'a>, T, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, T, Extra> + Clone {
    inner.delimited_by(just(Token::Open), just(Token::Close))
}

/// ```text
/// type = "int" | "real" | "string" | "void" | "auto" | "tensor" "<" shape ">" | "ptr" "<" type ">"
/// ```
fn written_type<'a>(tree: Tree<'a>) -> Rule<'a, WrittenType<'a>> {
    recursive(|element| {
        let element = element.delimited_by(just(Token::Less), just(Token::Greater));
        choice((
            just(Token::Int).to(Some(Type::Int)),
            just(Token::RealType).to(Some(Type::Real)),
            just(Token::StringType).to(Some(Type::String)),
            just(Token::Void).to(Some(Type::Void)),
            just(Token::Auto).to(None),
            just(Token::Tensor)
                .ignore_then(shape(tree).delimited_by(just(Token::Less), just(Token::Greater)))
                .map(|shape| Some(Type::Tensor(shape))),
            just(Token::Ptr).ignore_then(element).map(move |element: Option<Type>| {
                Some(element.unwrap_or(Type::Void).pointer(tree.arena))
            }),
        ))
        .labelled(Construct::Type)
    })
    .map_with(move |of, extra| WrittenType { of, span: tree.tokens.cover(extra.span()) })
    .boxed()
}

/// ```text
/// shape = integer { "," integer }
/// ```
fn shape<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, &'a [u32], Extra> + Clone {
    tree.separated(
        tree.word(Token::Integer)
            .map(|size| literals::integer(size.text.as_bytes()).unwrap_or(0) as u32),
        Token::Comma,
    )
}

fn initialiser<'a>(
    tree: Tree<'a>,
    expression: &Rule<'a, Expression<'a>>,
) -> Rule<'a, Option<&'a Expression<'a>>> {
    just(Token::Assign)
        .ignore_then(expression.clone())
        .map(move |value| &*tree.arena.alloc(value))
        .or_not()
        .boxed()
}

/// Skips a declaration or a statement, and gives the names that it may have been meant to declare.
fn faulty<'a>(
    tree: Tree<'a>,
    block: impl Parser<'a, Input<'a>, Statement<'a>, Extra> + Clone + 'a,
) -> Rule<'a, &'a [Name<'a>]> {
    let plain = none_of([Token::Semicolon, Token::OpenBrace, Token::CloseBrace]);
    let end = just(Token::Semicolon).ignored().or(block.ignored());
    let part = plain.repeated().at_least(1).then_ignore(end.clone().or_not()).or(end);
    let further_arms = one_of([Token::Elif, Token::Else]).rewind().then(part.clone()).repeated();
    part.then(further_arms)
        .map_with(move |_, extra| {
            let (tokens, kinds): (SimpleSpan, _) = (extra.span(), &tree.tokens.kinds);
            let head =
                tokens.into_range().take_while(|&index| kinds[index] != Token::OpenBrace).skip(1);
            let is_declared = |&index: &usize| {
                kinds[index] == Token::Name
                    && (kinds[index - 1].starts_type()
                        || matches!(kinds[index - 1], Token::Greater | Token::Comma | Token::Name))
            };
            tree.list(head.filter(is_declared).map(|index| tree.name_at(index)).collect())
        })
        .boxed()
}

/// ```text
/// block     = "{" { variable ";" | statement } "}"
/// statement = expression ";" | ( "write" | "writeln" ) expressions ";" | "return" [expression] ";"
///           | "break" [";"] | "continue" [";"] | block
///           | "if" "(" expression ")" statement { "elif" "(" expression ")" statement } [ "else" statement ]
///           | "for" "(" [ variables | expressions ] ";" [expressions] ";" [expressions] ")" statement
/// ```
fn block<'a>(
    tree: Tree<'a>,
    expression: &Rule<'a, Expression<'a>>,
    written_type: &Rule<'a, WrittenType<'a>>,
) -> Rule<'a, Statement<'a>> {
    let spanned = move |kind, tokens| Statement { kind, span: tree.tokens.cover(tokens) };
    let block_of = move |statement: Rule<'a, Statement<'a>>| {
        let closing = just(Token::CloseBrace).ignored().recover_with(via_parser(empty()));
        let statements =
            statement.repeated().collect().delimited_by(just(Token::OpenBrace), closing);
        statements
            .map_with(move |statements, extra| {
                spanned(StatementKind::Block(tree.list(statements)), extra.span())
            })
            .boxed()
    };
    let variable =
        group((written_type.clone(), tree.word(Token::Name), initialiser(tree, expression)))
            .map(|(written, name, initialiser)| Variable { written, name, initialiser });
    let (expressions, operand) = (
        tree.separated(expression.clone(), Token::Comma),
        expression.clone().map(move |value| &*tree.arena.alloc(value)),
    );
    let simple = choice((
        variable.clone().map(move |variable| StatementKind::Declare(tree.arena.alloc(variable))),
        one_of([Token::Write, Token::Writeln])
            .then(expressions.clone())
            .map(|(word, items)| StatementKind::Write { items, ends_line: word == Token::Writeln }),
        just(Token::Return).ignore_then(operand.clone().or_not()).map(StatementKind::Return),
        operand.map(StatementKind::Evaluate),
    ))
    .then_ignore(just(Token::Semicolon))
    .boxed();
    let jump = just(Token::Break)
        .to(StatementKind::Break)
        .or(just(Token::Continue).to(StatementKind::Continue))
        .then_ignore(just(Token::Semicolon).or_not());
    let optional = expressions.or_not().map(Option::unwrap_or_default);
    let start = tree
        .separated(variable, Token::Comma)
        .map(|variables| (variables, &[][..]))
        .or(optional.clone().map(|start| (&[][..], start)));
    let header = parenthesised(group((
        start,
        optional.clone().delimited_by(just(Token::ClauseEnd), just(Token::ClauseEnd)),
        optional,
    )))
    .boxed();

    let statement =
        recursive(|statement| {
            let block = block_of(statement.clone().boxed());
            let arms = tree
                .separated(parenthesised(expression.clone()).then(statement.clone()), Token::Elif);
            let otherwise = just(Token::Else)
                .ignore_then(statement.clone())
                .map(move |body| &*tree.arena.alloc(body));
            let conditional = just(Token::If)
                .ignore_then(arms)
                .then(otherwise.or_not())
                .map(|(arms, otherwise)| StatementKind::If { arms, otherwise });
            let repetition = just(Token::For).ignore_then(header).then(statement).map(
                move |(((variables, start), conditions, steps), body)| {
                    StatementKind::For(tree.arena.alloc(For {
                        variables,
                        start,
                        conditions,
                        steps,
                        body,
                    }))
                },
            );
            choice((conditional, repetition, jump, simple))
                .map_with(move |kind, extra| spanned(kind, extra.span()))
                .or(block.clone())
                .labelled(Construct::Statement)
                .recover_with(via_parser(faulty(tree, block).map_with(move |names, extra| {
                    spanned(StatementKind::Faulty(names), extra.span())
                })))
        });
    block_of(statement.boxed())
}
