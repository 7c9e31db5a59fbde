//! The binary instructions, and the predicates of `icmp`.

/// Defines an enum whose variants are keywords.
macro_rules! keywords {
    ($name:ident { $($variant:ident = $word:literal,)* }) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(crate) enum $name {
            $($variant,)*
        }

        impl $name {
            pub const ALL: [Self; [$($word,)*].len()] = [$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }

            pub fn named(word: &str) -> Option<Self> {
                Self::ALL.into_iter().find(|each| each.name() == word)
            }
        }
    };
}

keywords!(BinaryOperator {
    Add = "add",
    Sub = "sub",
    Mul = "mul",
    Sdiv = "sdiv",
    Udiv = "udiv",
    Srem = "srem",
    Urem = "urem",
    Shl = "shl",
    Lshr = "lshr",
    Ashr = "ashr",
    And = "and",
    Or = "or",
    Xor = "xor",
});

keywords!(Predicate {
    Eq = "eq",
    Ne = "ne",
    Slt = "slt",
    Sle = "sle",
    Sgt = "sgt",
    Sge = "sge",
    Ult = "ult",
    Ule = "ule",
    Ugt = "ugt",
    Uge = "uge",
});
