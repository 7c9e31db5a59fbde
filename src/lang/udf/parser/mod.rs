//! The grammar, with one function for each rule. This file has the declarations.
//!
//! A faulty statement is skipped to its `;` or past its block. A block never fails once it is open,
//! so no block is parsed twice, however deep it lies.

mod expressions;
mod statements;

use chumsky::prelude::*;

use super::ast::{Expression, Function, Item, Name, Qualifier, Statement, Variable, WrittenType};
use super::lexer::Token;
use super::literals;
use super::types::Type;
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::Construct;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// The rules that many others are made of. They are built once, and a clone is only a pointer.
struct Grammar<'a> {
    tree: Tree<'a>,
    expression: Rule<'a, Expression<'a>>,
    written_type: Rule<'a, WrittenType<'a>>,
}

/// How every declaration at the top level starts.
#[derive(Clone, Copy)]
struct Head<'a> {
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
    let stray_brace = just(Token::CloseBrace).to([].as_slice());
    let skipped = grammar.faulty(block.clone()).or(stray_brace).map(Item::Faulty);
    choice((grammar.function(block), grammar.global()))
        .labelled(Construct::Declaration)
        .recover_with(via_parser(skipped))
        .repeated()
        .at_least(1)
        .collect()
        .map(move |items| tree.list(items))
}

impl<'a> Grammar<'a> {
    /// ```text
    /// head = [ "public" | "forward" ] type name | type "forward" name
    /// ```
    fn head(&self) -> Rule<'a, Head<'a>> {
        let name = self.tree.word(Token::Name);
        let public = just(Token::Public).to(Qualifier::Public);
        let forward = just(Token::Forward).to(Qualifier::Forward);
        let qualifier_first = group((public.or(forward), self.written_type.clone(), name))
            .map(|(qualifier, written, name)| Head { qualifier, written, name });
        let qualifier = forward.or_not().map(|found| found.unwrap_or(Qualifier::Private));
        let type_first = group((self.written_type.clone(), qualifier, name))
            .map(|(written, qualifier, name)| Head { qualifier, written, name });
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
            .map(|(Head { qualifier, written, name }, parameters, body)| {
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
            .map(|(Head { qualifier, written, name }, initialiser)| {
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

    /// Skips a declaration or a statement, and gives the names that it may have been meant to
    /// declare.
    fn faulty(&self, block: Rule<'a, Statement<'a>>) -> Rule<'a, &'a [Name<'a>]> {
        let tree = self.tree;
        let plain = none_of([Token::Semicolon, Token::OpenBrace, Token::CloseBrace]);
        // A block on the way is parsed, so that its own faults are still reported.
        let end = just(Token::Semicolon).ignored().or(block.ignored());
        let part = plain.repeated().at_least(1).then_ignore(end.clone().or_not()).or(end);
        // An `else` whose `if` was faulty would otherwise get a report of its own.
        let further_arm = one_of([Token::Elif, Token::Else]).rewind().then(part.clone());
        part.then(further_arm.repeated())
            .map_with(move |_, extra| declared_names(tree, extra.span()))
            .boxed()
    }
}

/// The names that stand where a declaration would have them, up to the first `{`.
fn declared_names(tree: Tree<'_>, tokens: SimpleSpan) -> &[Name<'_>] {
    let kinds = &tree.tokens.kinds;
    let head = tokens.into_range().take_while(|&index| kinds[index] != Token::OpenBrace).skip(1);
    let is_declared = |&index: &usize| {
        let previous = kinds[index - 1];
        let may_end_type =
            previous.starts_type() || matches!(previous, Token::Greater | Token::Name);
        kinds[index] == Token::Name && (may_end_type || previous == Token::Comma)
    };
    tree.list(head.filter(is_declared).map(|index| tree.name_at(index)).collect())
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

fn parenthesised<'a, T>(
    inner: impl Parser<'a, Input<'a>, T, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, T, Extra> + Clone {
    inner.delimited_by(just(Token::Open), just(Token::Close))
}
