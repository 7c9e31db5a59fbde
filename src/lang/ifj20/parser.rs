//! The grammar, with recovery.
//!
//! A faulty statement is skipped to its line's end. A block never fails once it is open: what is
//! missing is reported, and parsing goes on. So no block is parsed twice, however deep it lies.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::ast::*;
use super::lexer::Token;
use super::literals::{self, Number};
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::operators::Relation;
use crate::source::Span;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// ```text
/// program  = "package" "main" EOL { function EOL }
/// function = "func" name "(" [fields] ")" [ type | "(" [ types | fields ] ")" ] block
/// fields   = name type { "," name type }
/// ```
pub(super) fn program<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, &'a [Item<'a>], Extra> {
    let block = block(tree);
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

/// ```text
/// block     = "{" EOL { statement EOL } "}"
/// statement = define | assign | call | if | for | "return" [expressions]
/// if        = "if" expression block { "else" "if" expression block } [ "else" block ]
/// for       = "for" [define] ";" expression ";" [assign] block
/// ```
fn block<'a>(tree: Tree<'a>) -> Rule<'a, Block<'a>> {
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

/// ```text
/// call = name "(" [expressions] ")"
/// ```
fn call<'a>(
    tree: Tree<'a>,
    expression: impl Parser<'a, Input<'a>, Expression<'a>, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, &'a Call<'a>, Extra> + Clone {
    tree.word(Token::Name).then(parenthesised(tree.separated(expression, Token::Comma))).map_with(
        move |(callee, arguments), extra| {
            &*tree.arena.alloc(Call { callee, arguments, span: tree.tokens.cover(extra.span()) })
        },
    )
}

/// ```text
/// expression = unary { operator unary }     loosest first:  ||   &&   comparisons   + -   * /
/// unary      = { "+" | "-" | "!" } ( literal | call | name | "(" expression ")" )
/// ```
fn expression<'a>(tree: Tree<'a>) -> Rule<'a, Expression<'a>> {
    recursive(|expression| {
        let atom = choice((
            call(tree, expression.clone()).map(ExpressionKind::Call),
            tree.word(Token::Name).map(ExpressionKind::Name),
            literal(tree).map(ExpressionKind::Literal),
            expression
                .delimited_by(just(Token::Open), just(Token::Close))
                .map(move |inner| ExpressionKind::Parentheses(tree.arena.alloc(inner))),
        ))
        .map_with(move |kind, extra| Expression { kind, span: tree.tokens.cover(extra.span()) })
        .labelled(Construct::Expression);
        let unary = move |(operator, span): (Prefix, Span), operand: Expression<'a>| Expression {
            kind: ExpressionKind::Prefix(operator, tree.arena.alloc(operand)),
            span: span.to(operand.span),
        };
        let binary = move |left: Expression<'a>, operator, right: Expression<'a>| Expression {
            kind: ExpressionKind::Binary(operator, tree.arena.alloc([left, right])),
            span: left.span.to(right.span),
        };
        let level = |precedence, operators: &[(Token, Operator)]| {
            let symbols: Vec<_> =
                operators.iter().map(|&(token, operator)| tree.symbol(token, operator)).collect();
            infix(left(precedence), choice(symbols), move |left, (operator, _), right, _| {
                binary(left, operator, right)
            })
        };
        let comparisons = [
            (Token::Equal, Relation::Equal),
            (Token::NotEqual, Relation::NotEqual),
            (Token::Less, Relation::Less),
            (Token::LessOrEqual, Relation::LessOrEqual),
            (Token::Greater, Relation::Greater),
            (Token::GreaterOrEqual, Relation::GreaterOrEqual),
        ];
        let prefixes = [
            tree.symbol(Token::Plus, Prefix::Plus),
            tree.symbol(Token::Minus, Prefix::Minus),
            tree.symbol(Token::Not, Prefix::Not),
        ];
        atom.boxed().pratt((
            prefix(6, choice(prefixes), move |operator, operand, _| unary(operator, operand)),
            level(5, &[(Token::Star, Operator::MULTIPLY), (Token::Slash, Operator::DIVIDE)]),
            level(4, &[(Token::Plus, Operator::ADD), (Token::Minus, Operator::SUBTRACT)]),
            level(
                3,
                &comparisons.map(|(token, comparison)| (token, Operator::Compare(comparison))),
            ),
            level(2, &[(Token::And, Operator::And)]),
            level(1, &[(Token::Or, Operator::Or)]),
        ))
    })
    .boxed()
}

/// The lexer has made sure that these tokens are well-formed.
fn literal<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, Literal<'a>, Extra> + Clone {
    let number =
        |token: Name| match literals::number(token.text.as_bytes()).unwrap_or(Number::Int(0)) {
            Number::Int(value) => Literal::Int(value),
            Number::Float(value) => Literal::Float(value),
        };
    let string = move |token: Name| {
        Literal::String(
            tree.list(literals::string(token.span.of(tree.tokens.text)).unwrap_or_default()),
        )
    };
    choice((
        tree.word(Token::Number).map(number),
        tree.word(Token::String).map(string),
        just(Token::True).to(Literal::Bool(true)),
        just(Token::False).to(Literal::Bool(false)),
    ))
}
