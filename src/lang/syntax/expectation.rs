//! A cheap error type for chumsky: a token index, and bit sets of what was expected there.
//!
//! chumsky builds an error at every alternative that does not match, so `Rich`, which allocates,
//! makes even a correct file several times slower to parse. Each language's `syntax_errors` turns
//! these errors into diagnostics after parsing.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::tokens::TokenKind;

/// A label for chumsky's `labelled`. If a labelled parser fails at its first token, the error
/// expects this construct instead of the individual tokens that could start it.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Expression,
    Type,
    Statement,
    Declaration,
}

/// A parse failure: where the parser could not continue, and what it expected there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    /// The index of the token at which parsing failed.
    pub index: usize,
    /// The expected token kinds, one bit for each. `constructs` has a bit for each [`Construct`].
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

/// chumsky calls this implementation when a primitive such as `just` or `one_of` fails.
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

/// chumsky calls this implementation when a `labelled` parser fails at its first token.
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
