//! The UDF parser, written with chumsky. Each grammar rule is a function that builds and returns a
//! parser. This file has the rules for declarations and types, and the error recovery.
//!
//! The input is a slice of token kinds, so a chumsky span is a range of token indices.
//! [`TreeBuilder`] maps those to text and source spans, and allocates the nodes in an arena.
//!
//! Errors are handled by panic-mode recovery: an invalid statement is skipped up to its `;`, or to
//! the end of its body if it has one. A block never fails after its `{`, so the parser never
//! backtracks over one, however deeply it is nested.

mod expressions;
mod statements;

use chumsky::prelude::*;

use super::ast::{
    Expression, Function, Item, Name, Qualifier, Skipped, Statement, Variable, WrittenType,
};
use super::lexer::Token;
use super::literals;
use super::types::Type;
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::Construct;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
/// A parser for one rule. Boxing hides the long combinator type, which keeps compile times down.
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// The rules that many other rules use. Each is built once, and cloning one only copies a pointer.
struct Grammar<'a> {
    tree: Tree<'a>,
    expression: Rule<'a, Expression<'a>>,
    written_type: Rule<'a, WrittenType<'a>>,
}

/// The part that every top-level declaration starts with.
#[derive(Clone, Copy)]
struct DeclarationHead<'a> {
    qualifier: Qualifier,
    written: WrittenType<'a>,
    name: Name<'a>,
}

/// ```text
/// file = item { item }
/// item = function | global
/// ```
pub(super) fn file<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, &'a [Item<'a>], Extra> {
    let expression = expressions::expression(tree);
    let grammar = Grammar { tree, expression, written_type: written_type(tree) };
    let block = grammar.block(grammar.statement());
    // `skip_invalid` never consumes an unmatched `}`, so the top level has to skip that itself.
    let stray_brace =
        just(Token::CloseBrace).map_with(move |_, extra| skipped(tree, extra.span(), Vec::new()));
    let invalid_item = grammar.skip_invalid(block.clone()).or(stray_brace).map(Item::Invalid);
    // `choice` tries its alternatives in order, and backtracks after each failure. If both fail at
    // the first token, `labelled` makes the error expect "a declaration" instead of a set of
    // tokens. `recover_with` then records the error, and runs `invalid_item` from the same
    // position.
    choice((grammar.function(block), grammar.global()))
        .labelled(Construct::Declaration)
        .recover_with(via_parser(invalid_item))
        .repeated()
        .at_least(1)
        .collect()
        .map(move |items| tree.list(items))
}

impl<'a> Grammar<'a> {
    /// ```text
    /// head = [ "public" | "forward" ] type name | type "forward" name
    /// ```
    fn head(&self) -> Rule<'a, DeclarationHead<'a>> {
        let name = self.tree.word(Token::Name);
        let public = just(Token::Public).to(Qualifier::Public);
        let forward = just(Token::Forward).to(Qualifier::Forward);
        // `group` runs a tuple of parsers in sequence, and outputs a flat tuple of their results.
        let qualifier_first = group((public.or(forward), self.written_type.clone(), name))
            .map(|(qualifier, written, name)| DeclarationHead { qualifier, written, name });
        let qualifier = forward.or_not().map(|found| found.unwrap_or(Qualifier::Private));
        let type_first = group((self.written_type.clone(), qualifier, name))
            .map(|(written, qualifier, name)| DeclarationHead { qualifier, written, name });
        qualifier_first.or(type_first).boxed()
    }

    /// ```text
    /// function  = head "(" [ parameter { "," parameter } ] ")" [ block | ";" ]
    /// parameter = type name
    /// ```
    fn function(&self, block: Rule<'a, Statement<'a>>) -> Rule<'a, Item<'a>> {
        let tree = self.tree;
        let parameter = group((self.written_type.clone(), tree.word(Token::Name)))
            .map(|(written, name)| Variable { written, name, initialiser: None });
        let parameters = parenthesised(tree.any_separated(parameter, Token::Comma));
        let no_body = just(Token::Semicolon).or_not().to(None);
        let body = block.map(move |body| Some(tree.keep(body))).or(no_body);
        group((self.head(), parameters, body))
            .map(|(DeclarationHead { qualifier, written, name }, parameters, body)| {
                Item::Function(qualifier, Function { result: written, name, parameters, body })
            })
            .boxed()
    }

    /// ```text
    /// global = head [initialiser] ";"
    /// ```
    fn global(&self) -> Rule<'a, Item<'a>> {
        group((self.head(), self.initialiser()))
            .then_ignore(just(Token::Semicolon))
            .map(|(DeclarationHead { qualifier, written, name }, initialiser)| {
                Item::Variable(qualifier, Variable { written, name, initialiser })
            })
            .boxed()
    }

    /// ```text
    /// variable = type name [initialiser]
    /// ```
    fn variable(&self) -> Rule<'a, Variable<'a>> {
        group((self.written_type.clone(), self.tree.word(Token::Name), self.initialiser()))
            .map(|(written, name, initialiser)| Variable { written, name, initialiser })
            .boxed()
    }

    /// ```text
    /// initialiser = "=" expression
    /// ```
    fn initialiser(&self) -> Rule<'a, Option<&'a Expression<'a>>> {
        let tree = self.tree;
        let value = self.expression.clone().map(move |value| tree.keep(value));
        just(Token::Assign).ignore_then(value).or_not().boxed()
    }

    /// Skips an invalid declaration or statement, up to and including its `;` or its block. Stops
    /// early at an unmatched `}` or at the end of the file. Fails if that leaves nothing to skip,
    /// and this failure ends the enclosing list of statements or items.
    fn skip_invalid(&self, block: Rule<'a, Statement<'a>>) -> Rule<'a, &'a Skipped<'a>> {
        let tree = self.tree;
        let other_token = none_of([Token::Semicolon, Token::OpenBrace, Token::CloseBrace]);
        // A block is parsed, not skipped, so that syntax errors inside it are still reported.
        let end = just(Token::Semicolon).to(None).or(block.map(Some));
        let optional_end = end.clone().or_not().map(Option::flatten);
        let part = other_token.repeated().at_least(1).ignore_then(optional_end).or(end);
        // The `elif` and `else` arms of an invalid `if` are skipped too, or each would be another
        // error. `rewind` is lookahead: it matches the keyword without consuming it.
        let further_arm = one_of([Token::Elif, Token::Else]).rewind().ignore_then(part.clone());
        part.then(further_arm.repeated().collect::<Vec<_>>())
            .map_with(move |(first, further), extra| {
                let blocks = first.into_iter().chain(further.into_iter().flatten());
                skipped(tree, extra.span(), blocks.collect())
            })
            .boxed()
    }
}

/// Builds the node for a range of skipped tokens. The node records the names that these tokens may
/// have declared, so that the checker does not report later uses of them as undeclared.
fn skipped<'a>(tree: Tree<'a>, range: SimpleSpan, blocks: Vec<Statement<'a>>) -> &'a Skipped<'a> {
    use Token::{Comma, Greater, Integer, Less, Name};
    let before = |index: usize| tree.tokens.kinds[range.start..index].iter().rev().copied();
    let may_follow_type = |index| {
        before(index)
            .next()
            .is_some_and(|kind| kind.starts_type() || matches!(kind, Greater | Name | Comma))
    };
    let follows_type = |index| {
        let mut outside_brackets =
            before(index).skip_while(|kind| matches!(kind, Greater | Less | Integer | Comma));
        outside_brackets.next().is_some_and(Token::starts_type)
    };
    tree.skipped(range, blocks, may_follow_type, follows_type)
}

/// ```text
/// type = "int" | "real" | "string" | "void" | "auto" | "tensor" "<" shape ">" | "ptr" "<" type ">"
/// ```
fn written_type<'a>(tree: Tree<'a>) -> Rule<'a, WrittenType<'a>> {
    // `recursive` passes in the parser that is being defined, for use inside `ptr<…>`.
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
    .map_with(move |ty, extra| WrittenType { ty, span: tree.tokens.cover(extra.span()) })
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

fn parenthesised<'a, T>(
    inner: impl Parser<'a, Input<'a>, T, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, T, Extra> + Clone {
    inner.delimited_by(just(Token::Open), just(Token::Close))
}
