//! `advcalc lsp`, through its streams.

mod editor;
mod navigation;
mod queries;
mod reports;
