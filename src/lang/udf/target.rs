//! The targets that a UDF program can be compiled for, and the notations of the 32-bit target.

/// The machine that a program is checked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// The machine that advcalc runs on.
    Host,
    /// The UDF course's 32-bit x86 target. A UDF program is also checked against the limits of this
    /// target and of the course's library.
    I386,
}

/// A notation in which code for the Postfix stack machine can be printed.
#[derive(Clone, Copy)]
pub(crate) enum Notation {
    Postfix,
    Assembly,
    /// Assembly with the source lines and the Postfix instructions as comments.
    AnnotatedAssembly,
}
