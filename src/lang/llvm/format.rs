//! The chumsky parser for the format of a call to `printf`.

use std::sync::Arc;

use chumsky::prelude::*;

use super::typed::{Conversion, Piece, Width};
use crate::runtime::output::MAX_CONVERSION_WIDTH;

/// A note for the mistakes that a compiler in C makes when it writes the format with `fprintf`.
pub(super) const FORMAT_IN_C: &str =
    r#"to write `c"%d\0A\00"` with C's `fprintf`, put `c\"%%d\\0A\\00\"` in its format"#;

/// Returns the pieces of a format, or `None` unless it has only text and integer conversions.
///
/// ```text
/// format     = { text | "%%" | conversion }
/// conversion = "%" { flag } [ number ] [ "." [ number ] ] [ length ] letter
/// ```
pub(super) fn parse(format: &[u8]) -> Option<Vec<Piece>> {
    let is_small = |digits: &&[u8]| {
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<usize>().ok());
        digits.is_empty() || number.is_some_and(|number| number <= MAX_CONVERSION_WIDTH)
    };
    let number = one_of(b'0'..=b'9').repeated().to_slice().filter(is_small);
    let flags = one_of(b"-+ #0").repeated();
    let start = group((just(b'%'), flags, number.clone(), just(b'.').then(number).or_not()));
    let length = choice((
        just(b"hh").to(Width::I8),
        just(b"h").to(Width::I16),
        just(b"ll").to(Width::I64),
        one_of(b"ljzt").to(Width::I64),
        empty().to(Width::I32),
    ));
    let letter = length.then(one_of(b"diuoxX")).or(just(b'c').map(|letter| (Width::I8, letter)));
    let conversion = start.to_slice().then(letter).map(|(start, (width, letter)): (&[u8], _)| {
        let length: &[u8] = if letter == b'c' { b"" } else { b"ll" };
        let widened = [start, length, &[letter, 0]].concat();
        Conversion { widened, width, is_signed: matches!(letter, b'd' | b'i') }
    });
    let character = none_of::<_, _, extra::Default>(b'%').or(just(b"%%").to(b'%'));
    let text = character.repeated().at_least(1).collect();
    let piece = text.map(|text| Piece::Text(Arc::new(text))).or(conversion.map(Piece::Conversion));
    piece.repeated().collect().parse(format).into_output()
}
