//! LLVM's types, as they are written. They go beyond the subset, because a type such as `i64**`
//! must be understood to say whether the text that contains it is valid.
//!
//! LLVM 14 has *typed pointers*, so `i32*` and `i64*` differ. LLVM 19 has *opaque pointers*: it
//! reads both as `ptr`. `==` compares types as LLVM 14 does.

use std::fmt::{self, Display};

use bumpalo::Bump;

use crate::diagnostics::quoted;

/// The widest integer type that LLVM has.
const MAX_BITS: u64 = 1 << 23;

/// A base type and its suffixes, such as `i32` with `(i8*, ...)` and `*`. The suffixes are a list,
/// so that only brackets make a type nest, and the limit on nesting bounds every recursion.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Type<'a> {
    pub base: Base<'a>,
    pub suffixes: &'a [Suffix<'a>],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Base<'a> {
    Integer(u64),
    Void,
    Label,
    Ptr,
    Array(u64, &'a Type<'a>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Suffix<'a> {
    Pointer,
    Function(Parameters<'a>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameters<'a> {
    pub types: &'a [Type<'a>],
    pub is_variadic: bool,
}

impl<'a> From<Base<'a>> for Type<'a> {
    fn from(base: Base<'a>) -> Self {
        Self { base, suffixes: &[] }
    }
}

impl<'a> Type<'a> {
    pub const VOID: Self = Self { base: Base::Void, suffixes: &[] };
    pub const LABEL: Self = Self { base: Base::Label, suffixes: &[] };
    pub const PTR: Self = Self { base: Base::Ptr, suffixes: &[] };
    pub const I1: Self = Self { base: Base::Integer(1), suffixes: &[] };
    pub const I8: Self = Self { base: Base::Integer(8), suffixes: &[] };

    pub fn with(self, suffix: Suffix<'a>, arena: &'a Bump) -> Self {
        Self { suffixes: arena.alloc_slice_copy(&[self.suffixes, &[suffix]].concat()), ..self }
    }

    /// Returns the number of bits, if this is an integer type.
    pub fn bits(self) -> Option<u64> {
        if let (Base::Integer(bits), []) = (self.base, self.suffixes) { Some(bits) } else { None }
    }

    /// Returns the length and the element type, if this is an array type.
    pub fn as_array(self) -> Option<(u64, Self)> {
        match (self.base, self.suffixes) {
            (Base::Array(length, element), []) => Some((length, *element)),
            _ => None,
        }
    }

    /// Returns the type that a typed pointer points to.
    pub fn pointee(self) -> Option<Self> {
        let [suffixes @ .., Suffix::Pointer] = self.suffixes else { return None };
        Some(Self { suffixes, ..self })
    }

    /// Returns the result type and the parameters, if this is a function type.
    pub fn as_function(self) -> Option<(Self, Parameters<'a>)> {
        let [suffixes @ .., Suffix::Function(parameters)] = self.suffixes else { return None };
        Some((Self { suffixes, ..self }, *parameters))
    }

    pub fn is_pointer(self) -> bool {
        self == Self::PTR || self.pointee().is_some()
    }

    /// Returns whether a value can have this type.
    pub fn is_first_class(self) -> bool {
        self != Self::VOID && self.as_function().is_none()
    }

    /// Returns whether memory can hold a value of this type.
    pub fn is_sized(self) -> bool {
        self.is_first_class() && self != Self::LABEL
    }

    /// Returns whether a function can have this result type.
    pub fn is_valid_result(self) -> bool {
        self == Self::VOID || self.is_sized()
    }

    /// Returns whether LLVM 19 considers the two types equal.
    pub fn equals_in_llvm_19(self, other: Self) -> bool {
        let are_equal = |(left, right): (&Self, &Self)| left.equals_in_llvm_19(*right);
        if let Some(((result, own), (other_result, others))) =
            self.as_function().zip(other.as_function())
        {
            (own.types.len(), own.is_variadic) == (others.types.len(), others.is_variadic)
                && own.types.iter().zip(others.types).all(are_equal)
                && result.equals_in_llvm_19(other_result)
        } else if let Some(((length, element), (other_length, other_element))) =
            self.as_array().zip(other.as_array())
        {
            length == other_length && element.equals_in_llvm_19(other_element)
        } else {
            self.is_pointer() && other.is_pointer() || self == other
        }
    }

    /// Returns the rule that the type breaks, if LLVM has no such type.
    pub fn broken_rule(self) -> Option<&'static str> {
        let in_base = match self.base {
            Base::Integer(0) => Some("an integer type has at least one bit"),
            Base::Integer(bits) if bits > MAX_BITS => Some("no integer type has so many bits"),
            Base::Array(_, element) if !element.is_sized() => {
                Some("an array cannot have elements of this type")
            }
            Base::Array(_, element) => element.broken_rule(),
            _ => None,
        };
        let in_suffix = |(index, suffix): (usize, &Suffix)| {
            let before = Self { suffixes: &self.suffixes[..index], ..self };
            match suffix {
                Suffix::Pointer if before == Self::PTR => {
                    Some("`ptr` is already a pointer, and takes no `*`")
                }
                Suffix::Pointer if before == Self::VOID || before == Self::LABEL => {
                    Some("nothing can point to `void` or `label`; use `i8*`")
                }
                Suffix::Pointer => None,
                Suffix::Function(_) if !before.is_valid_result() => {
                    Some("a function cannot return a label or a function")
                }
                Suffix::Function(parameters) => parameters.types.iter().find_map(|parameter| {
                    let rule = "a parameter cannot be `void` or a function; write `()` for none";
                    parameter.broken_rule().or((!parameter.is_first_class()).then_some(rule))
                }),
            }
        };
        in_base.or_else(|| self.suffixes.iter().enumerate().find_map(in_suffix))
    }

    pub fn quoted(self) -> String {
        quoted(self.to_string())
    }
}

impl Display for Type<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.base {
            Base::Integer(bits) => write!(formatter, "i{bits}"),
            Base::Void => formatter.write_str("void"),
            Base::Label => formatter.write_str("label"),
            Base::Ptr => formatter.write_str("ptr"),
            Base::Array(length, element) => write!(formatter, "[{length} x {element}]"),
        }?;
        self.suffixes.iter().try_for_each(|suffix| match suffix {
            Suffix::Pointer => formatter.write_str("*"),
            Suffix::Function(Parameters { types, is_variadic }) => {
                let names = types.iter().map(Type::to_string);
                let names = Vec::from_iter(names.chain(is_variadic.then(|| "...".into())));
                write!(formatter, " ({})", names.join(", "))
            }
        })
    }
}
