//! What is built on the driver. None of it touches a file or a terminal.

pub(crate) mod equiv;
pub(crate) mod explore;
pub(crate) mod format;
pub(crate) mod ide;
