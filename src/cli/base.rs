//! The bases in which calculator values can be asked for.

use clap::ValueEnum;

use crate::runtime::style::Base;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum BaseName {
    Dec,
    Hex,
    Oct,
    Bin,
    /// All four, with the bits numbered
    All,
}

impl From<BaseName> for Base {
    fn from(name: BaseName) -> Self {
        match name {
            BaseName::Dec => Base::Decimal,
            BaseName::Hex => Base::Hexadecimal,
            BaseName::Oct => Base::Octal,
            BaseName::Bin => Base::Binary,
            BaseName::All => Base::All,
        }
    }
}
