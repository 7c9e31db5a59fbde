//! A `bits` expression with named inputs, compiled once and then called from Rust.

use std::fmt;
use std::marker::PhantomData;

use super::{Error, calculator};
use crate::backend::Input;
use crate::backend::cranelift::Callable;
use crate::diagnostics::{Diagnostic, Diagnostics, count_of};
use crate::lang::calc::{Calculator, CheckedFormula, Dialect, IntegerType, lower_formula};
use crate::mir::{self, Module, Optimisation};
use crate::opt::{self, Goal};
use crate::source::Source;

/// A [`bits`](crate::Language::Bits) program, compiled to machine code whose inputs and plain
/// literals have the integer type `T`.
///
/// The result of a formula is the value of its last expression, converted to `T`. Other statements
/// may precede it. Any number of threads can call a formula at once. Dropping it frees its machine
/// code.
///
/// ```
/// use advcalc::{CallError, Formula};
///
/// let formula = Formula::<u16>::compile("high = x[15:8]; high / y", &["x", "y"])?;
/// assert_eq!(formula.call(&[0x0c34, 4]), Ok(3));
/// assert_eq!(formula.call(&[0x0c34, 0]), Err(CallError::ZeroDivisor));
/// # Ok::<(), advcalc::FormulaError>(())
/// ```
pub struct Formula<T> {
    code: Callable,
    input_count: usize,
    integer: PhantomData<T>,
}

impl<T: Integer> Formula<T> {
    /// Compiles `text` as a formula whose inputs have the names in `inputs`.
    ///
    /// Every name that `text` reads without assigning it must be one of `inputs`.
    pub fn compile(text: &str, inputs: &[&str]) -> Result<Self, FormulaError> {
        let names: Vec<String> = inputs.iter().map(|&name| name.into()).collect();
        calculator::check_input_names(&names).map_err(FormulaError::Other)?;
        let source = Source::new("<formula>", text)
            .map_err(|error| FormulaError::Other(Error::Unsupported(error.to_string())))?;
        let mut diagnostics = Diagnostics::new(None);
        let Some(checked) = CheckedFormula::check(
            &source,
            Calculator::new(Dialect::bits(T::TYPE)),
            &names,
            false,
            &mut diagnostics,
        ) else {
            return Err(FormulaError::Faulty { source, diagnostics: diagnostics.finish().0 });
        };
        let code = callable(lower_formula(&checked, T::TYPE, &names, size_of::<T>()))
            .map_err(FormulaError::Other)?;
        Ok(Self { code, input_count: names.len(), integer: PhantomData })
    }

    /// Evaluates the formula. `inputs` must contain one value for each name that was passed to
    /// [`compile`](Self::compile), in the same order.
    #[inline]
    pub fn call(&self, inputs: &[T]) -> Result<T, CallError> {
        if inputs.len() != self.input_count {
            return Err(CallError::InputCount { expected: self.input_count, given: inputs.len() });
        }
        match self.code.call(inputs) {
            [value, 0] => Ok(T::from_low_bits(value)),
            _ => Err(CallError::ZeroDivisor),
        }
    }
}

impl<T: Integer> fmt::Debug for Formula<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Formula<{}> of {}", T::TYPE, count_of(self.input_count, "input"))
    }
}

/// Compiles a formula's module to machine code. The module is always optimised, because the code
/// will be called many times.
pub(super) fn callable(mut module: Module) -> Result<Callable, Error> {
    debug_assert_eq!(mir::verify(&module), Ok(()));
    opt::optimise(&mut module, Goal::Machine);
    Callable::compile(Input {
        module: &module,
        sources: &[],
        optimisation: Optimisation::Full,
        debug_folder: None,
    })
    .map_err(Error::from_cranelift)
}

/// The types that a [`Formula`] can compute in: `i8` to `i64`, and `u8` to `u64`.
pub trait Integer: Copy + Into<i128> + sealed::Sealed {}

mod sealed {
    /// A supertrait that other crates cannot name, which stops them from implementing `Integer`.
    pub trait Sealed {
        const TYPE: crate::lang::calc::IntegerType;

        fn from_low_bits(bits: i64) -> Self;
    }
}

macro_rules! integers {
    ($($primitive:ty = $variant:ident),*) => {$(
        impl Integer for $primitive {}

        impl sealed::Sealed for $primitive {
            const TYPE: IntegerType = IntegerType::$variant;

            #[inline]
            fn from_low_bits(bits: i64) -> Self {
                bits as Self
            }
        }
    )*};
}

integers!(i8 = I8, i16 = I16, i32 = I32, i64 = I64, u8 = U8, u16 = U16, u32 = U32, u64 = U64);

/// The reason why a [`Formula`] could not be compiled. Its `Display` output includes the full
/// diagnostics, with source snippets.
#[derive(Debug)]
#[non_exhaustive]
pub enum FormulaError {
    /// The text has errors.
    Faulty {
        /// The formula's text, which the diagnostics point into.
        source: Source,
        /// The errors, and any warnings.
        diagnostics: Vec<Diagnostic>,
    },
    /// An input name is invalid or repeated, the text is too large, or machine code cannot be
    /// generated on this machine.
    Other(Error),
}

impl fmt::Display for FormulaError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FormulaError::Faulty { source, diagnostics } => {
                diagnostics.iter().try_for_each(|each| {
                    formatter.write_str(&each.render(std::slice::from_ref(source), false))
                })
            }
            FormulaError::Other(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for FormulaError {}

/// The reason why a call of a [`Formula`] failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallError {
    /// The right operand of `/` or `%` was zero.
    ZeroDivisor,
    /// The call had too few or too many values.
    InputCount {
        /// The number of inputs that the formula has.
        expected: usize,
        /// The number of values that were passed.
        given: usize,
    },
}

impl fmt::Display for CallError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            CallError::ZeroDivisor => formatter.write_str("division by zero"),
            CallError::InputCount { expected, given } => {
                write!(formatter, "the formula takes {}, not {given}", count_of(expected, "input"))
            }
        }
    }
}

impl std::error::Error for CallError {}
