//! The grammar, with recovery.
//!
//! A faulty statement is skipped to its line's end. A block never fails once it is open: what is
//! missing is reported, and parsing goes on. So no block is parsed twice, however deep it lies.

mod expressions;
mod statements;

use chumsky::prelude::*;

use super::ast::*;
use super::lexer::Token;
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::Construct;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// ```text
/// program  = "package" "main" EOL { function EOL }
/// function = "func" name "(" [fields] ")" [ type | "(" [ types | fields ] ")" ] block
/// fields   = name type { "," name type }
/// ```
pub(super) fn program<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, &'a [Item<'a>], Extra> {
    let block = statements::block(tree);
    let of = choice((
        just(Token::Int).to(Type::Int),
        just(Token::Float64).to(Type::Float),
        just(Token::StringType).to(Type::String),
        just(Token::Bool).to(Type::Bool),
    ))
    .labelled(Construct::Type);
    let field = move |name, of, tokens| Field { name, of, span: tree.tokens.cover(tokens) };
    let named = tree
        .word(Token::Name)
        .then(of)
        .map_with(move |(name, of), extra| field(Some(name), of, extra.span()));
    let unnamed = of.map_with(move |of, extra| field(None, of, extra.span()));
    let parameters = parenthesised(tree.separated(named, Token::Comma));
    let results = choice((
        unnamed.map(move |only| tree.list(vec![only])),
        parenthesised(
            tree.separated(named, Token::Comma).or(tree.separated(unnamed, Token::Comma)),
        ),
    ));
    let function = group((
        just(Token::Func),
        tree.word(Token::Name),
        parameters,
        results.or_not(),
        block.clone(),
    ))
    .map(|(_, name, parameters, results, body)| {
        Item::Function(Function { name, parameters, results: results.unwrap_or_default(), body })
    })
    .labelled(Construct::Declaration);
    // What follows a stray `}` is the rest of a function, and would only cause more reports.
    let up_to_next_function = any().then(none_of(Token::Func).repeated()).to(Item::Faulty(&[]));
    let item = function.then_ignore(line_end(block.clone())).recover_with(via_parser(choice((
        just(Token::Func)
            .or(just(Token::Name))
            .rewind()
            .ignore_then(faulty_line(tree, block.clone()).map(Item::Faulty)),
        up_to_next_function,
    ))));
    let prolog = just([Token::Package, Token::MainPackage, Token::LineEnd])
        .ignored()
        .recover_with(via_parser(none_of(Token::Func).repeated()));
    prolog.ignore_then(item.repeated().collect()).map(move |items| tree.list(items))
}

fn parenthesised<'a, T: 'a>(
    list: impl Parser<'a, Input<'a>, &'a [T], Extra> + Clone,
) -> impl Parser<'a, Input<'a>, &'a [T], Extra> + Clone {
    list.or_not().map(Option::unwrap_or_default).delimited_by(just(Token::Open), just(Token::Close))
}

/// One token of a faulty line, or a whole block, whose own faults are still reported.
fn skipped<'a>(
    block: impl Parser<'a, Input<'a>, Block<'a>, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, (), Extra> + Clone {
    block.ignored().or(none_of([Token::LineEnd, Token::CloseBrace, Token::Func]).ignored())
}

/// The line end after a statement or a function. Anything before it is reported and skipped.
fn line_end<'a>(
    block: impl Parser<'a, Input<'a>, Block<'a>, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, (), Extra> + Clone {
    just(Token::LineEnd).ignored().recover_with(via_parser(
        skipped(block).repeated().then_ignore(just(Token::LineEnd).or_not()),
    ))
}

/// Skips a line, and gives the names that it may have been meant to define.
fn faulty_line<'a>(
    tree: Tree<'a>,
    block: impl Parser<'a, Input<'a>, Block<'a>, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, &'a [Name<'a>], Extra> + Clone {
    let first = just(Token::Func).ignored().or(skipped(block.clone()));
    first.then(skipped(block).repeated()).then(just(Token::LineEnd).or_not()).map_with(
        move |_, extra| {
            let tokens: SimpleSpan = extra.span();
            let head = tokens.into_range().take_while(|&index| {
                !matches!(tree.tokens.kinds[index], Token::OpenBrace | Token::Open)
            });
            tree.list(
                head.filter(|&index| tree.tokens.kinds[index] == Token::Name)
                    .map(|index| tree.name_at(index))
                    .collect(),
            )
        },
    )
}
