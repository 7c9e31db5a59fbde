//! These tests talk to `advcalc lsp` through its standard streams.

mod diagnostics;
mod editor;
mod half_typed;
mod mutation;
mod navigation;
mod neovim;
mod protocol;
mod queries;
mod renaming;
