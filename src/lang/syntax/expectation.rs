//! A parse error that is only a place and a set of bits.
//!
//! chumsky builds an error at every alternative that does not match, so `Rich`, which allocates,
//! makes even a correct file several times slower to parse. The reports are worded afterwards, by
//! each language's `syntax_errors`.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::tokens::TokenKind;

/// What a parser is `labelled` with, to be named in place of its first tokens.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Expression,
    Type,
    Statement,
    Declaration,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    /// The index of the token at which parsing could not go on.
    pub index: usize,
    /// What would have fitted there: one bit for each kind of token, and one for each construct.
    tokens: u128,
    constructs: u8,
}

impl Expectation {
    pub fn of_nothing(index: usize) -> Self {
        Self { index, tokens: 0, constructs: 0 }
    }

    pub fn wants(&self, kind: impl TokenKind) -> bool {
        self.tokens & 1 << kind.number() != 0
    }

    pub fn wants_construct(&self, construct: Construct) -> bool {
        self.constructs & 1 << construct as u8 != 0
    }
}

/// chumsky keeps the error that got furthest, and merges those that failed at the same token.
impl<'a, Kind: TokenKind> Error<'a, &'a [Kind]> for Expectation {
    fn merge(self, other: Self) -> Self {
        Self {
            index: self.index,
            tokens: self.tokens | other.tokens,
            constructs: self.constructs | other.constructs,
        }
    }
}

/// This is how `just` and `one_of` fail.
impl<'a, Kind: TokenKind> LabelError<'a, &'a [Kind], DefaultExpected<'a, Kind>> for Expectation {
    fn expected_found<Expected>(
        expected: Expected,
        _found: Option<MaybeRef<'a, Kind>>,
        span: SimpleSpan,
    ) -> Self
    where
        Expected: IntoIterator<Item = DefaultExpected<'a, Kind>>,
    {
        let mut tokens = 0;
        for pattern in expected {
            if let DefaultExpected::Token(kind) = pattern {
                tokens |= 1 << kind.number();
            }
        }
        Self { index: span.start, tokens, constructs: 0 }
    }
}

/// This is how a `labelled` parser fails at its first token.
impl<'a, Kind: TokenKind> LabelError<'a, &'a [Kind], Construct> for Expectation {
    fn expected_found<Expected>(
        expected: Expected,
        _found: Option<MaybeRef<'a, Kind>>,
        span: SimpleSpan,
    ) -> Self
    where
        Expected: IntoIterator<Item = Construct>,
    {
        let constructs = expected.into_iter().fold(0, |set, construct| set | 1 << construct as u8);
        Self { index: span.start, tokens: 0, constructs }
    }

    fn label_with(&mut self, construct: Construct) {
        self.tokens = 0;
        self.constructs = 1 << construct as u8;
    }
}
