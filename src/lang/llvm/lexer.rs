//! The lexer for LLVM IR. It splits text as LLVM's own lexer does, so line endings are ordinary
//! whitespace.

use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

use super::operators::{BinaryOperator, Predicate};
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(source = [u8])]
#[logos(skip br"[ \t\r\n\x00]+")]
#[logos(skip br";[^\r\n]*")]
pub(super) enum Token {
    #[regex(br"%([-a-zA-Z$._][-a-zA-Z$._0-9]*|[0-9]+)")]
    #[token(b"%\"", close_quote)]
    Local,
    #[regex(br"@([-a-zA-Z$._][-a-zA-Z$._0-9]*|[0-9]+)")]
    #[token(b"@\"", close_quote)]
    Global,
    /// A `Local` that is followed by `=`. With a kind of its own, it cannot be taken for the
    /// missing operand of the previous line. `DefinedGlobal` exists for the same reason.
    DefinedLocal,
    DefinedGlobal,
    /// The name of a block, with its `:`.
    Label,
    #[regex(br"#[0-9]+")]
    GroupNumber,
    #[regex(br"-?[0-9]+")]
    Integer,
    /// A floating-point literal. In LLVM, that includes every number that starts with `0x`.
    #[regex(br"[-+]?[0-9]+\.[0-9]*|0x[0-9A-Za-z]*")]
    Float,
    #[token(b"\"", close_quote)]
    String,
    /// An integer type. It ends with its digits, even if a letter follows.
    #[regex(br"i[0-9]+")]
    IntegerType,
    /// A word that is not a keyword of the subset.
    #[regex(br"[a-hj-zA-Z_][a-zA-Z0-9_]*|i([a-zA-Z_][a-zA-Z0-9_]*)?")]
    Word,
    /// The start of metadata, a comdat, a summary entry or a debug record.
    #[regex(br"[!$^][-a-zA-Z$._0-9]*|#[a-z_]+")]
    Annotation,
    #[token(b"=")]
    Equals,
    #[token(b",")]
    Comma,
    #[token(b"*")]
    Star,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[token(b"[")]
    OpenSquare,
    #[token(b"]")]
    CloseSquare,
    #[token(b"{")]
    OpenBrace,
    #[token(b"}")]
    CloseBrace,
    #[token(b"<")]
    OpenAngle,
    #[token(b"...")]
    Ellipsis,
    Invalid,

    SourceFilename,
    Target,
    Triple,
    Datalayout,
    Declare,
    Define,
    Attributes,
    Constant,
    /// `private` or `internal`.
    Linkage,
    External,
    DsoLocal,
    /// `unnamed_addr` or `local_unnamed_addr`.
    UnnamedAddr,
    ParameterAttribute,
    FunctionAttribute,
    Align,
    Void,
    Ptr,
    LabelType,
    /// The `x` of an array type.
    Times,
    /// The `c` before a string constant.
    Characters,
    Boolean,
    Getelementptr,
    Inbounds,
    Alloca,
    Load,
    Store,
    BinaryOperator,
    /// `nsw`, `nuw` or `exact`.
    Flag,
    Icmp,
    Predicate,
    Select,
    /// `zext`, `sext` or `trunc`.
    Cast,
    To,
    Freeze,
    Br,
    Phi,
    Ret,
    Unreachable,
    Tail,
    Call,
}

/// The keywords of the subset, except for the binary operators and the predicates.
const KEYWORDS: &[(Token, &[&str])] = &[
    (Token::Load, &["load"]),
    (Token::Store, &["store"]),
    (Token::Call, &["call"]),
    (Token::Times, &["x"]),
    (Token::Getelementptr, &["getelementptr"]),
    (Token::Alloca, &["alloca"]),
    (Token::Align, &["align"]),
    (Token::Void, &["void"]),
    (Token::Ptr, &["ptr"]),
    (Token::LabelType, &["label"]),
    (Token::Characters, &["c"]),
    (Token::Boolean, &["true", "false"]),
    (Token::Inbounds, &["inbounds"]),
    (Token::Flag, &["nsw", "nuw", "exact"]),
    (Token::Icmp, &["icmp"]),
    (Token::Select, &["select"]),
    (Token::Cast, &["zext", "sext", "trunc"]),
    (Token::To, &["to"]),
    (Token::Freeze, &["freeze"]),
    (Token::Br, &["br"]),
    (Token::Phi, &["phi"]),
    (Token::Ret, &["ret"]),
    (Token::Unreachable, &["unreachable"]),
    (Token::Tail, &["tail"]),
    (Token::SourceFilename, &["source_filename"]),
    (Token::Target, &["target"]),
    (Token::Triple, &["triple"]),
    (Token::Datalayout, &["datalayout"]),
    (Token::Declare, &["declare"]),
    (Token::Define, &["define"]),
    (Token::Attributes, &["attributes"]),
    (Token::Constant, &["constant"]),
    (Token::Linkage, &["private", "internal"]),
    (Token::External, &["external"]),
    (Token::DsoLocal, &["dso_local"]),
    (Token::UnnamedAddr, &["unnamed_addr", "local_unnamed_addr"]),
    (
        Token::ParameterAttribute,
        &["noundef", "signext", "zeroext", "noalias", "nocapture", "nonnull", "readonly"],
    ),
    (
        Token::FunctionAttribute,
        &[
            "mustprogress",
            "nocallback",
            "nofree",
            "noinline",
            "norecurse",
            "nosync",
            "nounwind",
            "optnone",
            "readnone",
            "speculatable",
            "uwtable",
            "willreturn",
            NO_MEMORY,
        ],
    ),
];

/// LLVM 19's spelling of the attribute `readnone`, which is read as a single token.
pub(super) const NO_MEMORY: &str = "memory(none)";

/// Returns every keyword of the subset, with its kind.
pub(super) fn keywords() -> impl Iterator<Item = (Token, &'static str)> {
    let operators = BinaryOperator::ALL.map(|operator| (Token::BinaryOperator, operator.name()));
    let predicates = Predicate::ALL.map(|predicate| (Token::Predicate, predicate.name()));
    let others = KEYWORDS.iter().flat_map(|&(kind, words)| words.iter().map(move |&w| (kind, w)));
    operators.into_iter().chain(others).chain(predicates)
}

/// Extends a token to its closing `"`. Without one, the rest of the line is an invalid token.
fn close_quote(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder();
    let closing = memchr::memchr(b'"', rest);
    let line_length = || memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len());
    lexer.bump(closing.map_or_else(line_length, |index| index + 1));
    closing.is_some()
}

fn is_name_character(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"-$._".contains(byte)
}

pub(super) fn lex(text: &[u8]) -> Tokens<'_, Token> {
    let mut tokens = Tokens::with_capacity(text, text.len() / 4);
    let mut lexer = Token::lexer(text);
    let keywords = FxHashMap::from_iter(keywords().map(|(kind, word)| (word.as_bytes(), kind)));
    // The end of the latest run of name characters. A run is a label if a `:` follows it, whatever
    // tokens it would otherwise consist of.
    let mut run_end = 0;
    while let Some(kind) = lexer.next() {
        let mut kind = kind.unwrap_or(Token::Invalid);
        let start = lexer.span().start;
        if start >= run_end {
            run_end =
                start + text[start..].iter().take_while(|byte| is_name_character(byte)).count();
        }
        let name_end = if kind == Token::String { lexer.span().end } else { run_end };
        if name_end >= lexer.span().end && text.get(name_end) == Some(&b':') {
            lexer.bump(name_end + 1 - lexer.span().end);
            kind = Token::Label;
        } else if kind == Token::Word {
            if text[start..].starts_with(NO_MEMORY.as_bytes()) {
                lexer.bump(start + NO_MEMORY.len() - lexer.span().end);
            }
            kind = keywords.get(lexer.slice()).copied().unwrap_or(Token::Word);
        }
        match (tokens.kinds.last_mut(), kind) {
            (Some(name @ Token::Local), Token::Equals) => *name = Token::DefinedLocal,
            (Some(name @ Token::Global), Token::Equals) => *name = Token::DefinedGlobal,
            _ => {}
        }
        tokens.push(kind, Span::from(lexer.span()));
    }
    tokens
}

impl Token {
    pub fn is_opcode(self) -> bool {
        use Token::*;
        matches!(self, Alloca | Load | Store | BinaryOperator | Icmp | Select | Cast | Freeze)
            || matches!(self, Br | Phi | Ret | Unreachable | Tail | Call)
    }

    pub fn starts_statement(self) -> bool {
        self.is_opcode() || matches!(self, Token::DefinedLocal | Token::Label)
    }

    /// Returns whether the token starts a top-level item, and so cannot be inside a function.
    pub fn starts_item(self) -> bool {
        use Token::*;
        matches!(self, SourceFilename | Target | Declare | Define | Attributes | DefinedGlobal)
    }

    pub fn starts_type(self) -> bool {
        use Token::*;
        matches!(self, IntegerType | Void | Ptr | LabelType | OpenSquare)
    }
}

impl TokenKind for Token {
    fn number(self) -> u8 {
        self as u8
    }

    fn role(self) -> TokenRole {
        match self {
            Token::Open | Token::OpenSquare => TokenRole::OpenBracket,
            Token::Close | Token::CloseSquare => TokenRole::CloseBracket,
            // No token ends a statement, but the start of the next one has the same effect.
            _ if self.starts_statement() || self.starts_item() => TokenRole::StatementEnd,
            _ => TokenRole::Other,
        }
    }
}

/// Returns the bytes that a quoted text stands for. LLVM has two escapes: `\\`, and `\` with two
/// hexadecimal digits. Any other backslash stands for itself.
pub(super) fn unescaped(quoted: &[u8]) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let mut bytes = Vec::new();
    let mut rest = &quoted[1..quoted.len() - 1];
    loop {
        let (byte, length) = match *rest {
            [] => return bytes,
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', high, low, ..] if let Some((high, low)) = digit(high).zip(digit(low)) => {
                ((high << 4 | low) as u8, 3)
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
