//! The chumsky parser for the subset of LLVM IR, with one function for each grammar rule.
//!
//! A line ending means nothing in LLVM's grammar, but compilers write one instruction on each line.
//! So after a syntax error, the parser continues on the next line.

mod statements;

use bumpalo::Bump;
use chumsky::prelude::*;

use super::ast::{
    Address, Attributed, Constant, Function, Header, Item, Operand, Parameter, Value, ValueKind,
    WrittenType,
};
use super::lexer::{self, Token};
use super::types::{Base, Parameters, Suffix, Type};
use crate::diagnostics::Diagnostic;
use crate::lang::syntax::builder::{Extra, TreeBuilder};
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::nesting;
use crate::source::Span;

type Tree<'a> = TreeBuilder<'a, Token>;
type Input<'a> = &'a [Token];
/// A boxed parser. Boxing erases the large combinator type, and makes the parser cheap to clone.
type Rule<'a, Output> = Boxed<'a, 'a, Input<'a>, Output, Extra>;

/// The rules that most other rules are built from.
struct Grammar<'a> {
    tree: Tree<'a>,
    ty: Rule<'a, &'a WrittenType<'a>>,
    value: Rule<'a, Value<'a>>,
}

/// Returns the items, and the syntax errors in order. Fails if brackets are nested too deeply.
pub(super) fn parse(tree: Tree<'_>) -> Result<(Vec<Item<'_>>, Vec<Expectation>), Diagnostic> {
    nesting::check(tree.tokens.roles(0..tree.tokens.kinds.len()))?;
    let ty = written_type(tree);
    let grammar = Grammar { tree, value: value(tree, ty.clone()), ty };
    let module = grammar.item().repeated().collect();
    let (items, mut failures) = module.parse(&tree.tokens.kinds).into_output_errors();
    failures.sort_by_key(|failure| failure.index);
    failures.dedup_by_key(|failure| failure.index);
    Ok((items.unwrap_or_default(), failures))
}

pub(super) fn is_valid(text: &[u8]) -> bool {
    let (tokens, arena) = (&lexer::lex(text), &Bump::new());
    parse(TreeBuilder { tokens, arena }).is_ok_and(|(_, failures)| failures.is_empty())
}

/// Parses one token of this kind, and yields its span.
fn token<'a>(tree: Tree<'a>, kind: Token) -> impl Parser<'a, Input<'a>, Span, Extra> + Copy {
    tree.symbol(kind, ()).map(|((), span)| span)
}

/// Parses any number of `item`s.
fn many<'a, T: Copy + 'a>(
    tree: Tree<'a>,
    item: impl Parser<'a, Input<'a>, T, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, &'a [T], Extra> + Clone {
    item.repeated().collect().map(move |items| tree.list(items))
}

/// Parses `item`s in parentheses, and yields them and whether they end with `...`.
///
/// ```text
/// parameters(item) = "(" [ "..." | item { "," item } [ "," "..." ] ] ")"
/// ```
fn parameters<'a, T: Copy + 'a>(
    tree: Tree<'a>,
    item: impl Parser<'a, Input<'a>, T, Extra> + Clone + 'a,
) -> Rule<'a, (&'a [T], bool)> {
    let ellipsis = just([Token::Comma, Token::Ellipsis]).or_not().map(|dots| dots.is_some());
    choice((
        just(Token::Ellipsis).to((&[][..], true)),
        tree.separated(item, Token::Comma).then(ellipsis),
        empty().to((&[][..], false)),
    ))
    .delimited_by(just(Token::Open), just(Token::Close))
    .boxed()
}

/// ```text
/// type = ( integer_type | "void" | "ptr" | "label" | "[" length "x" type "]" )
///        { "*" | parameters(type) }
/// ```
fn written_type(tree: Tree<'_>) -> Rule<'_, &WrittenType<'_>> {
    let ty = recursive(|ty| {
        let length = tree.word(Token::Integer).filter_map(|length| length.text.parse().ok());
        let array = length
            .then_ignore(just(Token::Times))
            .then(ty.clone())
            .delimited_by(just(Token::OpenSquare), just(Token::CloseSquare));
        let base = choice((
            tree.word(Token::IntegerType)
                .map(|name| Base::Integer(name.text[1..].parse().unwrap_or(u64::MAX))),
            array.map(move |(length, element)| Base::Array(length, tree.keep(element))),
            just(Token::Void).to(Base::Void),
            just(Token::Ptr).to(Base::Ptr),
            just(Token::LabelType).to(Base::Label),
        ));
        let function = parameters(tree, ty)
            .map(|(types, is_variadic)| Suffix::Function(Parameters { types, is_variadic }));
        let suffix = just(Token::Star).to(Suffix::Pointer).or(function);
        base.labelled(Construct::Type)
            .then(many(tree, suffix))
            .map(|(base, suffixes)| Type { base, suffixes })
    });
    ty.map_with(move |ty, extra| {
        tree.keep(WrittenType { ty, span: tree.tokens.cover(extra.span()) })
    })
    .boxed()
}

/// ```text
/// value = local | global | integer | "true" | "false" | "c" string
///       | "getelementptr" ["inbounds"] "(" type "," operand { "," operand } ")"
/// ```
fn value<'a>(tree: Tree<'a>, ty: Rule<'a, &'a WrittenType<'a>>) -> Rule<'a, Value<'a>> {
    recursive(|value| {
        let operand = ty.clone().then(value).map(|(ty, value)| Operand { ty, value });
        let next_operand = just(Token::Comma).ignore_then(operand);
        let address = group((ty, next_operand.clone(), many(tree, next_operand)))
            .delimited_by(just(Token::Open), just(Token::Close))
            .map(move |(element, base, indices)| tree.keep(Address { element, base, indices }));
        let keywords = just(Token::Getelementptr).then(just(Token::Inbounds).or_not());
        choice((
            just(Token::Local).to(ValueKind::Local),
            just(Token::Integer).to(ValueKind::Integer),
            just(Token::Global).to(ValueKind::Global),
            just(Token::Boolean).to(ValueKind::Boolean),
            just(Token::Characters).ignore_then(token(tree, Token::String)).map(ValueKind::String),
            keywords.ignore_then(address).map(ValueKind::Address),
        ))
        .map_with(move |kind, extra| Value { kind, span: tree.tokens.cover(extra.span()) })
        .labelled(Construct::Expression)
    })
    .boxed()
}

impl<'a> Grammar<'a> {
    /// ```text
    /// item = setting | constant | "declare" header | "define" header body | group
    /// ```
    fn item(&self) -> Rule<'a, Item<'a>> {
        let tree = self.tree;
        let declaration =
            just(Token::Declare).ignore_then(self.header()).map_with(move |header, extra| {
                let span = tree.tokens.cover(extra.span());
                Item::Function(Function {
                    header: Some(header),
                    header_span: span,
                    body: None,
                    span,
                })
            });
        let invalid = any()
            .then(self.skip_until(|kind, _| kind.starts_item()))
            .map_with(move |_, extra| Item::Invalid(tree.tokens.cover(extra.span())));
        choice((self.setting(), self.constant(), declaration, self.definition(), self.group()))
            .labelled(Construct::Declaration)
            .recover_with(via_parser(invalid))
            .boxed()
    }

    /// ```text
    /// setting = ( "source_filename" | "target" "triple" | "target" "datalayout" ) "=" string
    /// ```
    fn setting(&self) -> Rule<'a, Item<'a>> {
        let tree = self.tree;
        let target = just(Token::Target).ignore_then(one_of([Token::Triple, Token::Datalayout]));
        just(Token::SourceFilename)
            .or(target)
            .then_ignore(just(Token::Equals))
            .then(token(tree, Token::String))
            .map_with(move |(kind, value), extra| Item::Setting {
                kind,
                value,
                span: tree.tokens.cover(extra.span()),
            })
            .boxed()
    }

    /// ```text
    /// constant = global "=" [linkage] ["dso_local"] [unnamed_addr] "constant" operand alignments
    /// ```
    fn constant(&self) -> Rule<'a, Item<'a>> {
        let tree = self.tree;
        let [linkage, dso_local, unnamed_addr] =
            [Token::Linkage, Token::DsoLocal, Token::UnnamedAddr].map(|kind| just(kind).or_not());
        let keywords =
            group((just(Token::Equals), linkage, dso_local, unnamed_addr, just(Token::Constant)));
        let name = token(tree, Token::DefinedGlobal).then_ignore(keywords);
        group((name, self.operand(), self.alignments()))
            .map_with(move |(name, initialiser, alignments), extra| {
                let span = tree.tokens.cover(extra.span());
                Item::Constant(Constant { name, initialiser, alignments, span })
            })
            .boxed()
    }

    /// ```text
    /// group = "attributes" group_number "=" "{" attribute { attribute } "}"
    /// ```
    fn group(&self) -> Rule<'a, Item<'a>> {
        let tree = self.tree;
        let attributes = self.function_attribute().repeated().at_least(1).collect();
        just(Token::Attributes)
            .ignore_then(token(tree, Token::GroupNumber))
            .then_ignore(just(Token::Equals))
            .then(attributes.delimited_by(just(Token::OpenBrace), just(Token::CloseBrace)))
            .map_with(move |(number, attributes), extra| Item::AttributeGroup {
                number,
                attributes: tree.list(attributes),
                span: tree.tokens.cover(extra.span()),
            })
            .boxed()
    }

    /// ```text
    /// attribute = function_attribute | string [ "=" string ]
    /// ```
    fn function_attribute(&self) -> Rule<'a, Span> {
        let tree = self.tree;
        let string = just(Token::String).then_ignore(just([Token::Equals, Token::String]).or_not());
        just(Token::FunctionAttribute)
            .or(string)
            .map_with(move |_, extra| tree.tokens.cover(extra.span()))
            .boxed()
    }

    /// ```text
    /// attributes = { attribute | group_number }
    /// ```
    fn function_attributes(&self) -> Rule<'a, &'a [Span]> {
        many(self.tree, self.function_attribute().or(token(self.tree, Token::GroupNumber))).boxed()
    }

    /// ```text
    /// result = { parameter_attribute } type
    /// ```
    fn result(&self) -> Rule<'a, Attributed<'a>> {
        many(self.tree, token(self.tree, Token::ParameterAttribute))
            .then(self.ty.clone())
            .map(|(attributes, ty)| Attributed { ty, attributes })
            .boxed()
    }

    /// ```text
    /// parameter_type = type { parameter_attribute }
    /// ```
    fn parameter_type(&self) -> Rule<'a, Attributed<'a>> {
        self.ty
            .clone()
            .then(many(self.tree, token(self.tree, Token::ParameterAttribute)))
            .map(|(ty, attributes)| Attributed { ty, attributes })
            .boxed()
    }

    /// ```text
    /// header = [ "external" | linkage ] ["dso_local"] result global
    ///          parameters(parameter_type [local]) [unnamed_addr] attributes
    /// ```
    fn header(&self) -> Rule<'a, &'a Header<'a>> {
        let tree = self.tree;
        let linkage = just(Token::External).to(None).or(token(tree, Token::Linkage).or_not());
        let parameter = self
            .parameter_type()
            .then(token(tree, Token::Local).or_not())
            .map(|(declared, name)| Parameter { declared, name });
        group((
            linkage.then_ignore(just(Token::DsoLocal).or_not()),
            self.result(),
            token(tree, Token::Global),
            parameters(tree, parameter).then_ignore(just(Token::UnnamedAddr).or_not()),
            self.function_attributes(),
        ))
        .map(move |(linkage, result, name, (parameters, is_variadic), attributes)| {
            tree.keep(Header { linkage, result, name, parameters, is_variadic, attributes })
        })
        .boxed()
    }

    /// Parses a `define`. It never fails after its keyword, so the body is checked even if the
    /// header is invalid or a brace is missing.
    ///
    /// ```text
    /// body = "{" { statement } "}"
    /// ```
    fn definition(&self) -> Rule<'a, Item<'a>> {
        let tree = self.tree;
        let is_after_header = |kind: Token, _| {
            kind == Token::OpenBrace || kind.starts_statement() || kind.starts_item()
        };
        let invalid_header = self.skip_until(is_after_header).then(just(Token::OpenBrace).or_not());
        let header = self
            .header()
            .then_ignore(just(Token::OpenBrace))
            .map(Some)
            .recover_with(via_parser(invalid_header.to(None)));
        just(Token::Define)
            .ignore_then(header)
            .map_with(move |header, extra| (header, tree.tokens.cover(extra.span())))
            .then(many(tree, self.statement()))
            .then_ignore(just(Token::CloseBrace).ignored().recover_with(via_parser(empty())))
            .map_with(move |((header, header_span), body), extra| {
                let span = tree.tokens.cover(extra.span());
                Item::Function(Function { header, header_span, body: Some(body), span })
            })
            .boxed()
    }

    /// ```text
    /// operand = type value
    /// ```
    fn operand(&self) -> Rule<'a, Operand<'a>> {
        self.ty.clone().then(self.value.clone()).map(|(ty, value)| Operand { ty, value }).boxed()
    }

    /// ```text
    /// alignments = { "," "align" integer }
    /// ```
    fn alignments(&self) -> Rule<'a, &'a [Span]> {
        let alignment = token(self.tree, Token::Integer);
        many(self.tree, just([Token::Comma, Token::Align]).ignore_then(alignment)).boxed()
    }

    /// Skips tokens up to the first one for which `stops` is true. Its arguments are the token's
    /// kind, and whether the token starts a line.
    fn skip_until(&self, stops: impl Fn(Token, bool) -> bool + 'a) -> Rule<'a, ()> {
        let tokens = self.tree.tokens;
        any()
            .map_with(|kind, extra| (kind, extra.span()))
            .filter(move |&(kind, range): &(Token, SimpleSpan)| {
                !stops(kind, tokens.starts_line(range.start))
            })
            .repeated()
            .boxed()
    }
}
