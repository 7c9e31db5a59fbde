//! These tests talk to `advcalc lsp` through its standard streams.

mod damaged;
mod editor;
mod half_typed;
mod navigation;
mod neovim;
mod protocol;
mod queries;
mod renaming;
mod reports;
