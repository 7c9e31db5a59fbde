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
    Expression = 124,
    Type,
    Statement,
    Declaration,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    /// The index of the token at which parsing could not go on.
    pub index: usize,
    expected: u128,
}

impl Expectation {
    pub fn wants(&self, kind: impl TokenKind) -> bool {
        self.expected >> kind.number() & 1 == 1
    }

    pub fn wants_construct(&self, construct: Construct) -> bool {
        self.expected >> construct as u8 & 1 == 1
    }
}

impl<'a, Kind: TokenKind> Error<'a, &'a [Kind]> for Expectation {
    fn merge(self, other: Self) -> Self {
        Self { index: self.index, expected: self.expected | other.expected }
    }
}

impl<'a, Kind: TokenKind> LabelError<'a, &'a [Kind], DefaultExpected<'a, Kind>> for Expectation {
    fn expected_found<Expected>(
        expected: Expected,
        _found: Option<MaybeRef<'a, Kind>>,
        span: SimpleSpan,
    ) -> Self
    where
        Expected: IntoIterator<Item = DefaultExpected<'a, Kind>>,
    {
        let bit = |pattern: DefaultExpected<Kind>| {
            if let DefaultExpected::Token(kind) = pattern { 1 << kind.number() } else { 0 }
        };
        Self {
            index: span.start,
            expected: expected.into_iter().map(bit).fold(0, |set, bit| set | bit),
        }
    }
}

impl<'a, Kind: TokenKind> LabelError<'a, &'a [Kind], Construct> for Expectation {
    fn expected_found<Expected>(
        expected: Expected,
        _found: Option<MaybeRef<'a, Kind>>,
        span: SimpleSpan,
    ) -> Self
    where
        Expected: IntoIterator<Item = Construct>,
    {
        Self {
            index: span.start,
            expected: expected.into_iter().fold(0, |set, construct| set | 1 << construct as u8),
        }
    }

    fn label_with(&mut self, construct: Construct) {
        self.expected = 1 << construct as u8;
    }
}
