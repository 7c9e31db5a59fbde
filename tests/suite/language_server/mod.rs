//! `advcalc lsp`, through its streams.

mod damaged;
mod editor;
mod half_typed;
mod navigation;
mod neovim;
mod protocol;
mod queries;
mod renaming;
mod reports;
