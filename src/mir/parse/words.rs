//! Parses the words that name types, operators and constants.

use std::fmt::Debug;

use super::Result;
use super::grammar::Term;
use crate::listing::snake_case;
use crate::mir::{
    Access, BinaryOperator, Builtin, Comparison, Constant, Lane, Linkage, Type, UnaryOperator,
};

/// An enum whose variants can be looked up by the names that the printer gives them.
pub(super) trait Named: Copy + Debug + 'static {
    const ALL: &[Self];

    fn named(word: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|variant| snake_case(variant) == word);
        found.copied().ok_or_else(|| format!("`{word}` is not known"))
    }
}

macro_rules! named {
    ($name:ident: $($variant:ident)*) => {
        impl Named for $name {
            const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

named!(Linkage: Private Public Fallback Imported);
named!(Access: Immutable ImmutableByte Cell FreshCell Unchecked);
named!(Comparison: Equal NotEqual Less LessOrEqual Greater GreaterOrEqual Below);
named!(UnaryOperator:
    Negate Not CountOnes LeadingZeros TrailingZeros SwapBytes ReverseBits
    Widen WidenUnsigned Narrow NarrowToI16 NarrowToI8 FromBool ToFloat ToInteger Address
    Splat Ramp ReverseLanes WidenLowLanes WidenHighLanes AnyLane);
named!(BinaryOperator:
    Add Subtract Multiply Divide Remainder DivideUnsigned RemainderUnsigned
    And Or Xor ShiftLeft ShiftRight ShiftRightUnsigned RotateLeft RotateRight
    Minimum Maximum Offset Extract Pack);

impl Named for Type {
    const ALL: &[Self] = &[Self::Bool, Self::Pointer, Self::Text];

    fn named(word: &str) -> Result<Self> {
        let numbers = Lane::ALL.into_iter().flat_map(|lane| [lane.scalar(), Type::Vector(lane)]);
        let found = Self::ALL.iter().copied().chain(numbers).find(|ty| ty.to_string() == word);
        found.ok_or_else(|| format!("`{word}` is not a type"))
    }
}

impl Named for Builtin {
    const ALL: &[Self] = Builtin::ALL;
}

pub(super) fn constant(term: &Term) -> Result<Constant> {
    Ok(match *term {
        Term::Text(ref bytes) => Constant::text(bytes.clone()),
        Term::Data(ref bytes) => Constant::data(bytes.clone()),
        Term::Word("null") => Constant::Null,
        Term::Word(word) if let Ok(truth) = word.parse() => Constant::Bool(truth),
        Term::Word(word) if let Ok(number) = word.parse() => Constant::I64(number),
        Term::Word(word) if let Ok(number) = word.parse() => Constant::float(number),
        Term::Word(word)
            if let Some((digits, suffix)) = word.split_once('_')
                && let Ok(number) = digits.parse() =>
        {
            Constant::integer(Type::named(suffix)?, number)
        }
        _ => return Err(format!("{term:?} is not a constant")),
    })
}

/// Returns the number in a name such as `v12` or `block3`.
pub(super) fn number(word: &str, prefix: &str) -> Result<usize> {
    let number = word.strip_prefix(prefix).and_then(|digits| digits.parse().ok());
    number.ok_or_else(|| format!("`{word}` is not `{prefix}` and a number"))
}
