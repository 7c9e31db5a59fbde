//! The names that C, the Linux kernel and Rust give to the integer types and to their limits. C's
//! types have the sizes that they have on x86-64 Linux, where `char` is signed.

use std::sync::LazyLock;

use super::IntegerType::{self, I8, I16, I32, I64, U8, U16, U32, U64};

const TYPES: [(IntegerType, &[&str]); 8] = [
    (I8, &["i8", "s8", "__s8", "int8_t", "char"]),
    (I16, &["i16", "s16", "__s16", "int16_t", "short"]),
    (I32, &["i32", "s32", "__s32", "int32_t", "int", "signed"]),
    (
        I64,
        &[
            "i64",
            "s64",
            "__s64",
            "int64_t",
            "long",
            "isize",
            "ssize_t",
            "intptr_t",
            "intmax_t",
            "ptrdiff_t",
            "off_t",
        ],
    ),
    (U8, &["u8", "__u8", "uint8_t"]),
    (U16, &["u16", "__u16", "uint16_t"]),
    (U32, &["u32", "__u32", "uint32_t", "unsigned"]),
    (U64, &["u64", "__u64", "uint64_t", "usize", "size_t", "uintptr_t", "uintmax_t"]),
];

/// The words that may stand in a declaration or a cast, but that do not affect the type.
const QUALIFIERS: [&str; 9] =
    ["auto", "const", "constexpr", "static", "volatile", "register", "let", "mut", "pub"];

/// Returns every word that is a type by itself, and that type.
pub(super) fn all() -> impl Iterator<Item = (&'static str, IntegerType)> {
    TYPES.into_iter().flat_map(|(ty, names)| names.iter().map(move |&name| (name, ty)))
}

/// Returns the words that completion offers.
pub(super) fn keywords() -> impl Iterator<Item = &'static str> {
    all().map(|(name, _)| name).chain(["as", "const", "let"])
}

pub(super) fn named(word: &str) -> Option<IntegerType> {
    all().find_map(|(name, ty)| (name == word).then_some(ty))
}

pub(super) fn is_qualifier(word: &str) -> bool {
    QUALIFIERS.contains(&word)
}

/// Returns the type that some words name together, such as `unsigned long const`.
pub(super) fn of_words<'a>(words: impl Iterator<Item = &'a str>) -> Option<IntegerType> {
    let mut words: Vec<&str> = words.filter(|word| !is_qualifier(word)).collect();
    if let [only] = words[..] {
        return named(only);
    }
    // C allows the words in any order. Sorting them puts the signedness last.
    words.sort_unstable();
    let signedness = words.pop_if(|word| matches!(*word, "signed" | "unsigned"));
    let [signed, unsigned] = match words[..] {
        ["char"] => [I8, U8],
        ["short"] | ["int", "short"] => [I16, U16],
        ["int"] => [I32, U32],
        ["long"] | ["int" | "long", "long"] | ["int", "long", "long"] => [I64, U64],
        _ => return None,
    };
    Some(if signedness == Some("unsigned") { unsigned } else { signed })
}

/// A set of the words that [`all`] returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypeNameSet(u64);

impl TypeNameSet {
    pub const EMPTY: Self = Self(0);

    fn bit(word: &str) -> u64 {
        all().position(|(name, _)| name == word).map_or(0, |position| 1 << position)
    }

    /// Adds `word` if it is the name of a type.
    pub(super) fn insert(&mut self, word: &str) {
        self.0 |= Self::bit(word);
    }

    pub(super) fn contains(self, word: &str) -> bool {
        self.0 & Self::bit(word) != 0
    }
}

/// The start of the name of each limit, such as `UINT` for `UINT_MAX`, and the type that it limits.
const LIMITED_TYPES: [(IntegerType, &[&str]); 8] = [
    (I8, &["INT8", "S8", "CHAR", "SCHAR"]),
    (I16, &["INT16", "S16", "SHRT"]),
    (I32, &["INT32", "S32", "INT"]),
    (I64, &["INT64", "S64", "LONG", "LLONG", "INTPTR"]),
    (U8, &["UINT8", "U8", "UCHAR"]),
    (U16, &["UINT16", "U16", "USHRT"]),
    (U32, &["UINT32", "U32", "UINT"]),
    (U64, &["UINT64", "U64", "ULONG", "ULLONG", "UINTPTR", "SIZE"]),
];

/// The name, type and value of each of C's constants. As in C, none is narrower than `int`.
pub(super) static CONSTANTS: LazyLock<Vec<(String, IntegerType, i128)>> = LazyLock::new(|| {
    let limits = LIMITED_TYPES.into_iter().flat_map(|(ty, starts)| {
        starts.iter().flat_map(move |start| {
            let limit = |end, number| (format!("{start}_{end}"), ty.promoted(), number);
            let lowest = ty.is_signed().then(|| limit("MIN", ty.lowest()));
            [limit("MAX", ty.highest())].into_iter().chain(lowest)
        })
    });
    limits.chain([("CHAR_BIT".into(), I32, 8)]).collect()
});

pub(super) fn constant(word: &str) -> Option<(IntegerType, i128)> {
    CONSTANTS.iter().find_map(|&(ref name, ty, number)| (name == word).then_some((ty, number)))
}
