//! The chumsky parser for IFJ20, with one function for each grammar rule. This file contains the
//! declarations and the error recovery.
//!
//! Recovery uses `recover_with(via_parser(fallback))`: if a parser fails, chumsky records its error
//! and runs `fallback` from the same position. An invalid statement is skipped to the end of its
//! line. A block never fails after its `{`: a missing token is recorded and parsing continues. So
//! no block is parsed twice, however deeply it is nested.

mod expressions;
mod statements;

use chumsky::prelude::*;

use super::ast::{Block, Field, Function, Item, Skipped, Type};
use super::lexer::Token;
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::repair::Syntax;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
/// A boxed parser. Boxing erases the large combinator type, and makes the parser cheap to clone.
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// ```text
/// program = prologue { function EOL }
/// ```
pub(super) fn program<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, &'a [Item<'a>], Extra> {
    let block = statements::block(tree);
    let item = function(tree, &block)
        .then_ignore(line_end(&block))
        .recover_with(via_parser(invalid_item(tree, &block)));
    prologue().ignore_then(item.repeated().collect()).map(move |items| tree.list(items))
}

/// ```text
/// prologue = "package" "main" EOL
/// ```
fn prologue<'a>() -> Rule<'a, ()> {
    just([Token::Package, Token::MainPackage, Token::LineEnd])
        .ignored()
        .recover_with(via_parser(none_of(Token::Func).repeated()))
        .boxed()
}

/// ```text
/// function = "func" name "(" [fields] ")" [results] block
/// ```
fn function<'a>(tree: Tree<'a>, block: &Rule<'a, Block<'a>>) -> Rule<'a, Item<'a>> {
    group((
        just(Token::Func).ignore_then(tree.word(Token::Name)),
        parenthesised(fields(tree)),
        results(tree).or_not().map(Option::unwrap_or_default),
        block.clone(),
    ))
    .map(|(name, parameters, results, body)| {
        Item::Function(Function { name, parameters, results, body })
    })
    .labelled(Construct::Declaration)
    .boxed()
}

/// ```text
/// fields = name type { "," name type }
/// ```
fn fields<'a>(tree: Tree<'a>) -> Rule<'a, &'a [Field<'a>]> {
    let field = tree.word(Token::Name).then(type_name()).map_with(move |(name, ty), extra| Field {
        name: Some(name),
        ty,
        span: tree.tokens.cover(extra.span()),
    });
    tree.separated(field, Token::Comma).boxed()
}

/// ```text
/// results = type | "(" [ fields | type { "," type } ] ")"
/// ```
fn results<'a>(tree: Tree<'a>) -> Rule<'a, &'a [Field<'a>]> {
    let unnamed = type_name().map_with(move |ty, extra| Field {
        name: None,
        ty,
        span: tree.tokens.cover(extra.span()),
    });
    let single = unnamed.clone().map(move |only| tree.list(vec![only]));
    single.or(parenthesised(fields(tree).or(tree.separated(unnamed, Token::Comma)))).boxed()
}

/// ```text
/// type = "int" | "float64" | "string" | "bool"
/// ```
fn type_name<'a>() -> Rule<'a, Type> {
    choice((
        just(Token::Int).to(Type::Int),
        just(Token::Float64).to(Type::Float),
        just(Token::StringType).to(Type::String),
        just(Token::Bool).to(Type::Bool),
    ))
    .labelled(Construct::Type)
    .boxed()
}

/// Parses an optional `list` in parentheses.
fn parenthesised<'a, T: 'a>(
    list: impl Parser<'a, Input<'a>, &'a [T], Extra> + Clone,
) -> impl Parser<'a, Input<'a>, &'a [T], Extra> + Clone {
    list.or_not().map(Option::unwrap_or_default).delimited_by(just(Token::Open), just(Token::Close))
}

/// Skips top-level text that is not a valid function.
fn invalid_item<'a>(tree: Tree<'a>, block: &Rule<'a, Block<'a>>) -> Rule<'a, Item<'a>> {
    // `rewind` makes this a lookahead, which tests the next token without consuming it.
    let may_define = one_of([Token::Func, Token::Name]).rewind();
    // The text after a stray `}` is the rest of a function, and would only cause more errors.
    let up_to_next_function = any().then(none_of(Token::Func).repeated());
    choice((
        may_define.ignore_then(invalid_line(tree, block)).map(Item::Invalid),
        up_to_next_function.map_with(move |_, extra| {
            Item::Invalid(tree.skipped(extra.span(), Vec::new(), |_| false, |_| false))
        }),
    ))
    .boxed()
}

/// Skips one token of an invalid line, or parses a whole block so that its errors are reported.
fn skipped<'a>(block: &Rule<'a, Block<'a>>) -> Rule<'a, Option<Block<'a>>> {
    let token = none_of([Token::LineEnd, Token::CloseBrace, Token::Func]);
    block.clone().map(Some).or(token.to(None)).boxed()
}

/// Parses the line ending after a statement or function. Other tokens are reported and skipped.
fn line_end<'a>(block: &Rule<'a, Block<'a>>) -> Rule<'a, ()> {
    let rest_of_line = skipped(block).repeated().then_ignore(just(Token::LineEnd).or_not());
    just(Token::LineEnd).ignored().recover_with(via_parser(rest_of_line)).boxed()
}

/// Skips the rest of a line, including any blocks that start on it.
fn invalid_line<'a>(tree: Tree<'a>, block: &Rule<'a, Block<'a>>) -> Rule<'a, &'a Skipped<'a>> {
    let first = just(Token::Func).to(None).or(skipped(block));
    group((first, skipped(block).repeated().collect::<Vec<_>>(), just(Token::LineEnd).or_not()))
        .map_with(move |(first, rest, _), extra| {
            let blocks = first.into_iter().chain(rest.into_iter().flatten());
            with_names(tree, extra.span(), blocks.collect())
        })
        .boxed()
}

/// Builds the node for a skipped line. The line might define any name before its first bracket. It
/// clearly defines the names before `:=`, or in a function header those after `func` or before a
/// type.
fn with_names<'a>(tree: Tree<'a>, range: SimpleSpan, blocks: Vec<Block<'a>>) -> &'a Skipped<'a> {
    let kinds = &tree.tokens.kinds;
    let is_bracket = |&index: &usize| matches!(kinds[index], Token::Open | Token::OpenBrace);
    let bracket = range.into_range().find(is_bracket).unwrap_or(range.end);
    let is_before_define = |index: usize| {
        const MAX_NAMES: usize = 50;
        let mut pairs = kinds[index..range.end].chunks(2).take(MAX_NAMES);
        pairs.find(|pair| *pair != [Token::Name, Token::Comma])
            == Some(&[Token::Name, Token::Define])
    };
    let is_function = kinds[range.start] == Token::Func;
    let is_in_header = |index: usize| {
        index == range.start + 1 && index + 1 == bracket
            || tree.tokens.kind(index + 1).is_some_and(Token::is_type)
    };
    let defines = |index| if is_function { is_in_header(index) } else { is_before_define(index) };
    tree.skipped(range, blocks, |index| index < bracket, defines)
}
