//! The tools that are built on the driver. None of them accesses a file or a terminal.

pub(crate) mod compare;
pub(crate) mod equiv;
pub(crate) mod explore;
pub(crate) mod format;
pub(crate) mod ide;
