//! What a UDF program can be compiled for, besides the host.

/// The machine that a program is checked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// The one that advcalc runs on.
    Host,
    /// For UDF, also its course's 32-bit x86 and library, which have limits of their own.
    I386,
}

/// A way to write code for the stack machine.
#[derive(Clone, Copy)]
pub(crate) enum Notation {
    Postfix,
    Assembly,
    /// With source lines and Postfix instructions as comments.
    AnnotatedAssembly,
}
