//! The grammar of the IR's text form. The other parser modules give the words their meaning.

use chumsky::prelude::*;

type Extra<'a> = extra::Err<Rich<'a, char>>;

/// A name and its type, as in `v1: i64`.
pub(super) type Declaration<'a> = (&'a str, &'a str);

#[derive(Clone)]
pub(super) enum Item<'a> {
    Global {
        linkage: &'a str,
        name: &'a str,
        initial: Term<'a>,
        span: SimpleSpan,
    },
    /// The line that names the entry or the initialiser, as in `entry @main`.
    StartFunction(&'a str, &'a str),
    Function(Function<'a>),
}

#[derive(Clone)]
pub(super) struct Function<'a> {
    pub linkage: &'a str,
    pub name: &'a str,
    pub parameters: Vec<&'a str>,
    pub results: Vec<&'a str>,
    pub lines: Vec<Line<'a>>,
}

#[derive(Clone)]
pub(super) enum Line<'a> {
    Slot {
        is_root: bool,
        declaration: Declaration<'a>,
        name: Option<&'a str>,
    },
    Block {
        is_cold: bool,
        name: &'a str,
        parameters: Vec<Declaration<'a>>,
    },
    /// An instruction or a terminator.
    Statement(Statement<'a>),
}

#[derive(Clone)]
pub(super) struct Statement<'a> {
    pub results: Vec<Declaration<'a>>,
    pub opcode: &'a str,
    pub operands: Vec<Term<'a>>,
    pub span: SimpleSpan,
}

#[derive(Clone, Debug)]
pub(super) enum Term<'a> {
    /// A value, a slot, a global, or a constant other than a string.
    Word(&'a str),
    Text(Vec<u8>),
    Data(Vec<u8>),
    /// A callee or a block, with its arguments.
    Applied(&'a str, Vec<Term<'a>>),
    /// The kind of access, the address and the offset.
    Memory(&'a str, Box<Term<'a>>, &'a str),
}

/// ```text
/// module = { ( global | role | function ) EOL }
/// global = linkage "global" name ":" type "=" term
/// role   = ( "entry" | "initialiser" ) name
/// ```
pub(super) fn module<'a>() -> impl Parser<'a, &'a str, Vec<Item<'a>>, Extra<'a>> {
    let global = group((word(), token("global"), declaration(), token("="), term())).map_with(
        |(linkage, (), (name, _), (), initial), extra| Item::Global {
            linkage,
            name,
            initial,
            span: extra.span(),
        },
    );
    let role = word().then(word()).map(|(role, name)| Item::StartFunction(role, name));
    let item = choice((global, function().map(Item::Function), role));
    line_endings().or_not().ignore_then(item.then_ignore(line_endings()).repeated().collect())
}

/// ```text
/// function = linkage "function" name "(" types ")" "->" "(" types ")" [ "{" EOL { line EOL } "}" ]
/// ```
fn function<'a>() -> impl Parser<'a, &'a str, Function<'a>, Extra<'a>> {
    let lines = line().then_ignore(line_endings()).repeated().collect();
    let body = lines.delimited_by(token("{").then(line_endings()), token("}"));
    group((
        word().then_ignore(token("function")),
        word(),
        parenthesised(word()).then_ignore(token("->")),
        parenthesised(word()),
        body.or_not().map(Option::unwrap_or_default),
    ))
    .map(|(linkage, name, parameters, results, lines)| Function {
        linkage,
        name,
        parameters,
        results,
        lines,
    })
}

/// ```text
/// line = [ "cold" ] block "(" declarations ")" ":"
///      | [ declarations "=" ] opcode terms
///      | [ "root" ] slot ":" type [ "named" name ]
/// ```
fn line<'a>() -> impl Parser<'a, &'a str, Line<'a>, Extra<'a>> {
    let block = group((token("cold").or_not(), word(), parenthesised(declaration())))
        .then_ignore(token(":"))
        .map(|(cold, name, parameters)| Line::Block { is_cold: cold.is_some(), name, parameters });
    let slot = group((
        token("root").or_not(),
        declaration().filter(|(name, _)| name.starts_with("slot")),
        token("named").ignore_then(word()).or_not(),
    ))
    .map(|(root, declaration, name)| Line::Slot {
        is_root: root.is_some(),
        declaration,
        name,
    });
    let results = list(declaration()).then_ignore(token("=")).or_not();
    let statement = group((results.map(Option::unwrap_or_default), word(), list(term()))).map_with(
        |(results, opcode, operands), extra| {
            Line::Statement(Statement { results, opcode, operands, span: extra.span() })
        },
    );
    choice((block, slot, statement))
}

/// ```text
/// term = [ "data" ] string | word "(" terms ")" | access "[" term "+" offset "]" | word
/// ```
fn term<'a>() -> impl Parser<'a, &'a str, Term<'a>, Extra<'a>> + Clone {
    recursive(|term| {
        let applied = word().then(parenthesised(term.clone()));
        let memory = group((word(), token("["), term, token("+"), word(), token("]")));
        choice((
            string().map(Term::Text),
            token("data").ignore_then(string()).map(Term::Data),
            applied.map(|(name, arguments)| Term::Applied(name, arguments)),
            memory.map(|(access, (), address, (), offset, ())| {
                Term::Memory(access, Box::new(address), offset)
            }),
            word().map(Term::Word),
        ))
        .boxed()
    })
}

/// Parses a string literal, with the escapes of Rust's byte strings.
fn string<'a>() -> impl Parser<'a, &'a str, Vec<u8>, Extra<'a>> + Clone {
    let hex = text::digits(16).exactly(2).to_slice();
    let escape = just('\\').ignore_then(choice((
        just('x').ignore_then(hex).map(|digits| u8::from_str_radix(digits, 16).unwrap_or_default()),
        just('n').to(b'\n'),
        just('r').to(b'\r'),
        just('t').to(b'\t'),
        one_of("\\\"'").map(|character: char| character as u8),
    )));
    let plain = none_of("\\\"\n").filter(char::is_ascii).map(|character| character as u8);
    plain.or(escape).repeated().collect().delimited_by(just('"'), token("\"")).boxed()
}

fn declaration<'a>() -> impl Parser<'a, &'a str, Declaration<'a>, Extra<'a>> + Clone {
    word().then_ignore(token(":")).then(word())
}

fn parenthesised<'a, T>(
    item: impl Parser<'a, &'a str, T, Extra<'a>> + Clone,
) -> impl Parser<'a, &'a str, Vec<T>, Extra<'a>> + Clone {
    list(item).delimited_by(token("("), token(")"))
}

fn list<'a, T>(
    item: impl Parser<'a, &'a str, T, Extra<'a>> + Clone,
) -> impl Parser<'a, &'a str, Vec<T>, Extra<'a>> + Clone {
    item.separated_by(token(",")).collect()
}

/// Parses a word. Like every token, it also consumes the spaces after it.
fn word<'a>() -> impl Parser<'a, &'a str, &'a str, Extra<'a>> + Clone {
    let character =
        any().filter(|each: &char| each.is_ascii_alphanumeric() || "_.@-".contains(*each));
    character.repeated().at_least(1).to_slice().then_ignore(text::inline_whitespace()).boxed()
}

fn token<'a>(symbol: &'static str) -> impl Parser<'a, &'a str, (), Extra<'a>> + Clone {
    just(symbol).ignore_then(text::inline_whitespace())
}

/// Parses one or more line endings, each of which may follow a comment that starts with `;`.
fn line_endings<'a>() -> impl Parser<'a, &'a str, (), Extra<'a>> + Clone {
    let comment = just(';').then(none_of('\n').repeated());
    comment.or_not().then(token("\n")).repeated().at_least(1)
}
